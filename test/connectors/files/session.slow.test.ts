import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSession } from 'relata';
import { folderOf } from './drive.js';

const open = async (conf = {}) => {
  const warnings = [];
  const session = await createSession({ conf, onWarning: (message) => warnings.push(message) });
  sessions.push(session);
  return { session, warnings };
};
const sessions = [];
afterAll(() => Promise.all(sessions.map((session) => session.close())));

test('the example of the docs turns CSV files into Parquet', async () => {
  const { session } = await open();
  const folder = folderOf({ 'sales/1.csv': 'zip,n\n00501,1\n', 'sales/2.csv': 'zip,n\n10001,2\n' });
  const page = readFileSync(new URL('../../../docs/files.md', import.meta.url), 'utf8');
  const code = /```ts\n(.*?)```/s.exec(page)[1].replace(/'(?=(sales|out)\/)/g, `folder + '/`);
  await new Function('session', 'folder', `return (async () => { ${code} })()`)(session, folder);
  expect(await session.read.parquet(join(folder, 'out/sales')).orderBy('n').collect()).toEqual([
    { zip: '00501', n: 1 },
    { zip: '10001', n: 2 },
  ]);
});

test.each(['csv', 'json', 'parquet'])('a %s view takes inserts, also from a read of itself', async (format) => {
  const { session } = await open();
  await session.sql(`create temporary view t (id int, s string) using ${format} options (path '${folderOf()}')`);
  await session.sql("insert into t values (1, ''), (2, null)");
  await session.sql('insert into t select id + 2, s from t');
  await session.sql('insert overwrite t select * from t where id > 1');
  expect(await (await session.sql('select * from t order by id')).collect()).toEqual([
    { id: 2, s: null },
    { id: 3, s: '' },
    { id: 4, s: null },
  ]);
});

test.each(['true', 'false'])('a count drops malformed rows and warns once, with pushdown %s', async (pushdown) => {
  const { session, warnings } = await open({ 'relata.pushdown.enabled': pushdown });
  const folder = folderOf({ a: '1\nx\n', b: 'y\n2\n' });
  expect(await session.read.schema('n int').option('mode', 'DROPMALFORMED').csv(folder).count()).toBe(2);
  expect(warnings).toEqual([expect.stringMatching(/^2 malformed rows were dropped/)]);
});

test('an empty file is a table of no rows', async () => {
  const { session } = await open();
  expect(await session.read.json(folderOf({ a: '' })).collect()).toEqual([]);
});
