import { readdirSync } from 'node:fs';
import { toRequest } from '../../../apps/copy/request.js';
import { copier } from './copies.js';

async function withOrders() {
  const made = await copier();
  await made.run("create table m.orders as select * from values (1, 'a', 5), (2, 'b', 6) t(id, `x.y, z`, `*`)");
  return made;
}

test('columns and a filter choose what is copied, and their names stay text', async () => {
  const { copy, run } = await withOrders();
  expect(await copy({ from: 'm.orders', to: 'm.select 1; --', columns: '`x.y, z` , *', where: 'id = 2' })).toEqual([1]);
  expect(await run('table m.`select 1; --`')).toEqual(['b,6']);
  await expect(copy({ from: 'm.orders', to: 'm.t', columns: 'id + 1' })).rejects.toThrow('no column "id + 1"');
});

test('a target that exists is kept unless a mode or --upsert says otherwise', async () => {
  const { copy, run } = await withOrders();
  const flags = { query: 'select id, `*` n from m.orders', to: 'm.t', key: 'id' };
  expect(await copy(flags)).toEqual([2]);
  await expect(copy(flags)).rejects.toMatchObject({ code: 'TABLE_OR_VIEW_ALREADY_EXISTS' });
  expect(await copy({ ...flags, mode: 'ignore' })).toEqual([0]);
  expect(await copy({ ...flags, query: 'select 2 id, 60 n', upsert: true })).toEqual([1]);
  expect(await run('table m.t')).toEqual(['1,5', '2,60']);
  expect(await copy({ ...flags, where: 'id = 1', mode: 'overwrite' })).toEqual([1]);
  expect(await run('table m.t')).toEqual(['1,5']);
});

test('all tables go to folders that no name can lead out of', async () => {
  const { copy, run, folder, session } = await withOrders();
  for (const name of ['../up', '..', '_a*']) await run(`create table m.\`${name}\` as select 7 n`);
  const flags = { fromFormat: 'memory', allTables: true, to: `${folder}/out`, toFormat: 'json' };
  await expect(copy({ ...flags, exclude: 'order' })).rejects.toThrow('Did you mean "orders"?');
  expect(await copy({ ...flags, exclude: 'ORDERS' })).toEqual([1, 1, 1]);
  expect(readdirSync(folder)).toEqual(['out']);
  expect(readdirSync(`${folder}/out`)).toEqual(['%2E%2E', '%2E%2E%2Fup', '_a%2A']);
  expect(await session.read.json(`${folder}/out/_a%2A`).collect()).toEqual([{ n: 7n }]);
});

test('--split-by is refused for a source that has no use for it', async () => {
  const { copy } = await withOrders();
  await expect(copy({ from: 'm.orders', to: 'm.t', splitBy: 'id' })).rejects.toThrow('--split-by for m.orders is not');
});

test.each([
  [{ from: undefined }, 'Give --from or --from-format, or --query.'],
  [{ from: 'orders' }, '--from takes catalog.table'],
  [{ query: 'select 1' }, '--query cannot be used with --from.'],
  [{ from: undefined, query: 'drop table m.a' }, '--query takes a query, not a command.'],
  [{ where: '' }, '--where is empty.'],
  [{ where: '1 = 1; drop table m.a' }, 'Syntax error'],
  [{ columns: 'a,,b' }, '--columns takes names'],
  [{ incremental: 'id' }, '--incremental needs --state.'],
  [{ incremental: 'id', state: 's', mode: 'overwrite' }, '--mode cannot be overwrite'],
  [{ allTables: true, where: 'true' }, '--all-tables cannot be used with --where.'],
])('%j is a wrong call', (flags, message) => {
  expect(() => toRequest({ from: 'm.a', to: 'm.b', ...flags })).toThrow(message);
});
