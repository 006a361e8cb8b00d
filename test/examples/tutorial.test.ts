import { readFileSync } from 'node:fs';
import { createSession } from 'relata';
import { startServer } from '../../examples/tutorial/server.js';

const STEPS = ['1-read', '2-options', '3-pushdown', '4-partitions', '5-upserts'];

let server: Awaited<ReturnType<typeof startServer>>;
let session: Awaited<ReturnType<typeof createSession>>;
beforeAll(async () => {
  server = await startServer();
  session = await createSession();
  for (const step of STEPS) {
    session.registerSource(step, (await import(`../../examples/tutorial/${step}.js`)).DefaultSource);
  }
});
afterAll(() => Promise.all([session.close(), server.close()]));

const read = (step: string, options: object = {}) =>
  session.read
    .format(step)
    .options({ url: server.url, project: 'demo', ...options })
    .load();
const query = async (text: string) => (await session.sql(text)).collect();

test.each(STEPS)('step %s answers queries', async (step) => {
  read(step).createOrReplaceTempView('tickets');
  expect(await query("select id from tickets where status = 'open' order by id")).toEqual([{ id: 1 }, { id: 5 }]);
  expect(await query('select title from tickets where id > 2 and id < 4')).toEqual([{ title: 'Search is slow' }]);
  expect(await query('select count(*) as n from tickets')).toEqual([{ n: 5n }]);
});

test('from step 2, a misspelt option is answered with the nearest name', async () => {
  await expect(read('2-options', { pagesiz: '1' }).collect()).rejects.toThrow(/pageSize/);
});

test('step 5 upserts', async () => {
  await fetch(`${server.url}/projects/copy`, { method: 'PUT' });
  const save = () =>
    read('5-upserts').write.format('5-upserts').options({ url: server.url, project: 'copy' }).mode('append').save();
  expect([await save(), await save()]).toEqual([{ rows: 5 }, { rows: 5 }]);
  expect(await read('1-read', { project: 'copy' }).collect()).toEqual(await read('1-read').collect());
});

test("the tutorial's code is the examples' code", () => {
  const unindented = (text: string) => text.replace(/^ +/gm, '');
  const blocks = [...readFileSync('docs/writing-a-connector.md', 'utf8').matchAll(/```ts\n(.*)\n([^]*?)```/g)];
  for (const [, header, code] of blocks) {
    expect(header).toMatch(/^\/\/ examples\/tutorial\//);
    expect(unindented(readFileSync(header.slice(3), 'utf8'))).toContain(unindented(code));
  }
  expect(STEPS.filter((step) => !blocks.some(([, header]) => header.includes(step)))).toEqual([]);
});

test('the whole connector is under 100 lines, as the tutorial says', () => {
  expect(readFileSync('examples/tutorial/5-upserts.ts', 'utf8').split('\n').length).toBeLessThan(100);
});
