import { defineHarness } from 'relata/conformance';
import { DefaultSource } from './5-upserts.js';
import { startServer } from './server.js';

const token = 'token-of-the-test';
const server = await startServer(token);

async function send(method: string, path: string, body?: unknown): Promise<void> {
  const init = { method, headers: { authorization: `Bearer ${token}` }, body: JSON.stringify(body) };
  const response = await fetch(`${server.url}/projects/${path}`, init);
  const text = await response.text();
  if (!response.ok) throw new Error(text);
}

export default defineHarness({
  name: 'tickets',
  source: DefaultSource,
  schema: 'id int not null, title string, status string, opened timestamp',
  options: (table) => ({ url: server.url, token, project: table.name, pageSize: 250, numPartitions: 2 }),
  create: (table) => send('PUT', table.name),
  load: (table, rows) => send('POST', `${table.name}/tickets`, rows),
  close: () => server.close(),
});
