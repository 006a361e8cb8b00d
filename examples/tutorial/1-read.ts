import { defineSource } from 'relata/sdk';

export const DefaultSource = defineSource({
  createRelation: ({ url, project }) => ({
    schema: 'id int not null, title string, status string, opened timestamp',
    async *buildScan({ signal }) {
      for (let from: number | null = -(2 ** 31); from !== null;) {
        const response = await fetch(`${url}/projects/${encodeURIComponent(project!)}/tickets?from=${from}`, {
          signal,
        });
        if (!response.ok) throw new Error(await response.text());
        const page = (await response.json()) as { tickets: object[]; next: number | null };
        yield page.tickets;
        from = page.next;
      }
    },
  }),
});
