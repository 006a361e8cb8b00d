import { columnDomain, defineSource, filterDomain, RelataError, z } from 'relata/sdk';
import type { Filter, ScanTask, Verdict } from 'relata/sdk';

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

const [MIN_ID, MAX_ID] = [-(2 ** 31), 2 ** 31 - 1];

async function call<T>({ url, project, token }: Options, path: string, init: RequestInit): Promise<T> {
  const headers = token ? { authorization: `Bearer ${token}` } : undefined;
  const response = await fetch(`${url}/projects/${project}${path}`, { ...init, headers });
  if (response.ok) return (await response.json()) as T;
  const code = response.status === 404 ? 'TABLE_OR_VIEW_NOT_FOUND' : 'CONNECTION_FAILED';
  const message = `The tracker answered ${response.status} for the project ${project}: ${await response.text()}`;
  throw new RelataError(code, message, { table: project, retryable: response.status >= 500 });
}

function verdict(filter: Filter): Verdict {
  const domain = filterDomain(filter);
  if (domain?.column === 'id') return domain.ranges.length <= 1 ? 'exact' : 'inexact';
  const isShortList = domain?.values && domain.values.length <= 20 && !domain.nullAllowed;
  // The tracker ignores letter case, so it may send more than was asked for, but never less.
  return domain?.column === 'status' && isShortList ? 'inexact' : 'unsupported';
}

async function* scan(options: Options, task: ScanTask): AsyncGenerator<object[]> {
  const { span } = columnDomain(task.filters, 'id');
  if (!span) return;
  const { low, high } = span;
  const first = low ? Number(low.value) + (low.inclusive ? 0 : 1) : MIN_ID;
  const last = high ? Number(high.value) - (high.inclusive ? 0 : 1) : MAX_ID;
  const query = new URLSearchParams({ fields: task.columns.join(), to: `${last}` });
  for (const status of columnDomain(task.filters, 'status').values ?? []) query.append('status', `${status}`);

  let wanted = task.limit ?? Infinity;
  for (let from: number | null = first; from !== null && wanted > 0;) {
    const size = Math.min(options.pageSize, wanted);
    const page: Page = await call(options, `/tickets?${query}&from=${from}&size=${size}`, { signal: task.signal });
    yield page.tickets;
    wanted -= page.tickets.length;
    from = page.next;
  }
}

export const DefaultSource = defineSource({
  options,
  createRelation: (options) => ({
    name: options.project,
    schema: 'id int not null, title string, status string, opened timestamp',
    prunes: true,
    limits: true,
    verdict,
    buildScan: (task) => scan(options, task),
  }),
});
