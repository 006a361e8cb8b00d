import { defineSource, RelataError, z } from 'relata/sdk';

const options = z.object({
  url: z.url().describe('The address of the tracker.'),
  project: z
    .string()
    .regex(/^[\w-]+$/)
    .describe('The project whose tickets are the table.'),
  token: z.string().optional().meta({ secret: true }).describe('The API token.'),
  pageSize: z.number().int().min(1).default(1000).describe('Tickets in each request.'),
});
type Options = z.infer<typeof options>;
type Page = { tickets: object[]; next: number | null };

async function call<T>({ url, project, token }: Options, path: string, init: RequestInit): Promise<T> {
  const headers = token ? { authorization: `Bearer ${token}` } : undefined;
  const response = await fetch(`${url}/projects/${project}${path}`, { ...init, headers });
  if (response.ok) return (await response.json()) as T;
  const code = response.status === 404 ? 'TABLE_OR_VIEW_NOT_FOUND' : 'CONNECTION_FAILED';
  const message = `The tracker answered ${response.status} for the project ${project}: ${await response.text()}`;
  throw new RelataError(code, message, { table: project, retryable: response.status >= 500 });
}

export const DefaultSource = defineSource({
  options,
  createRelation: (options) => ({
    name: options.project,
    schema: 'id int not null, title string, status string, opened timestamp',
    async *buildScan({ signal }) {
      for (let from: number | null = -(2 ** 31); from !== null;) {
        const page: Page = await call(options, `/tickets?from=${from}&size=${options.pageSize}`, { signal });
        yield page.tickets;
        from = page.next;
      }
    },
  }),
});
