// A small ticket tracker with a paged HTTP API, for the tutorial's connector to talk to. It keeps its data in memory.
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

type Ticket = { id: number } & Record<string, unknown>;
type Project = Map<number, Ticket>;
type Reply = [status: number, body: unknown];

const DEMO: Ticket[] = [
  { id: 1, title: 'Login page is blank', status: 'open', opened: '2026-01-05T09:00:00Z' },
  { id: 2, title: 'Export drops a row', status: 'closed', opened: '2026-01-06T14:30:00Z' },
  { id: 3, title: 'Search is slow', status: 'OPEN', opened: '2026-02-11T08:15:00Z' },
  { id: 4, title: 'Add a dark theme', status: null, opened: '2026-03-01T17:45:00Z' },
  { id: 5, title: 'Typo in the footer', status: 'open', opened: '2026-03-02T10:00:00Z' },
];

function page(project: Project, query: URLSearchParams): unknown {
  const [from, to] = [Number(query.get('from') ?? -Infinity), Number(query.get('to') ?? Infinity)];
  const size = Number(query.get('size') ?? 2);
  const statuses = query.getAll('status').map((status) => status.toLowerCase());
  const fields = query.get('fields')?.split(',');
  const found = [...project.values()]
    .filter(({ id }) => id >= from && id <= to)
    .filter(({ status }) => statuses.length === 0 || statuses.includes((status as string)?.toLowerCase()))
    .sort((a, b) => a.id - b.id);
  const tickets = found
    .slice(0, size)
    .map((ticket) => Object.fromEntries(Object.entries(ticket).filter(([name]) => fields?.includes(name) ?? true)));
  return { tickets, next: found[size]?.id ?? null };
}

/** Listens on a free loopback port, with a project called `demo`. Given a token, it demands it of every request. */
export async function startServer(token?: string): Promise<{ url: string; close(): Promise<void> }> {
  const projects = new Map<string, Project>([['demo', new Map(DEMO.map((ticket) => [ticket.id, ticket]))]]);

  async function answer(request: IncomingMessage): Promise<Reply> {
    if (token && request.headers.authorization !== `Bearer ${token}`) return [401, { error: 'Wrong token' }];
    const { pathname, searchParams } = new URL(request.url!, 'http://127.0.0.1');
    const [, name = '', rest = ''] = /^\/projects\/([^/]+)(.*)$/.exec(pathname) ?? [];
    if (request.method === 'PUT' && name && !projects.has(name)) projects.set(name, new Map());
    const project = projects.get(name);
    if (!project) return [404, { error: 'No such project' }];
    switch (`${request.method} ${rest}`) {
      case 'PUT ':
      case 'GET ':
        return [200, { lastId: [...project.keys()].reduce((last, id) => Math.max(last, id), 0) }];
      case 'GET /tickets':
        return [200, page(project, searchParams)];
      case 'POST /tickets': {
        const tickets = (await json(request)) as Ticket[];
        for (const ticket of tickets) project.set(ticket.id, { ...project.get(ticket.id), ...ticket });
        return [200, { saved: tickets.length }];
      }
      default:
        return [404, { error: 'No such path' }];
    }
  }

  const server = createServer(async (request, response) => {
    const [status, body] = await answer(request).catch((error): Reply => [400, { error: String(error) }]);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
