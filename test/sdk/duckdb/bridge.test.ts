import fc from 'fast-check';
import { batchFromRows, rowsOf, toSchema } from 'relata/sdk';
import { Database } from '../../../sdk/duckdb/database.js';
import { duckString, duckType } from '../../../sdk/duckdb/sql-text.js';
import { EVERY_TYPE, rowOf } from '../../support/arbitraries.js';

let database: Database;
beforeAll(async () => void (database = await Database.open()));
afterAll(() => database.close());

async function streamed(sql: string, columns: string, signal?: AbortSignal) {
  return database.using(signal, async (connection) => {
    const rows = [];
    for await (const batch of connection.stream(sql, toSchema(columns))) rows.push(...rowsOf(batch));
    return rows;
  });
}

test('rows of every type survive DuckDB, sliced on the way in and reordered or filtered on the way out', async () => {
  const schema = toSchema(`n int, ${EVERY_TYPE}`);
  const samples = fc.sample(rowOf(schema), { seed: 4, numRuns: 150 });
  const rows = Array.from({ length: 2500 }, (_, n) => ({ ...samples[n % samples.length], n }));
  await database.using(undefined, async (connection) => {
    await connection.run(`CREATE TABLE t (${schema.fields.map(({ type }, i) => `c${i} ${duckType(type)}`)})`);
    connection.append('t', schema, [batchFromRows(schema, rows).slice(3)]);
  });
  const columns = `n int, ${EVERY_TYPE}`;
  expect(await streamed('FROM t ORDER BY c0 DESC', columns)).toEqual(rows.slice(3).reverse());
  expect(await streamed('FROM t WHERE c0 % 7 = 0', columns)).toEqual(rows.slice(3).filter(({ n }) => n % 7 === 0));
});

test('any text is a safe and exact DuckDB string', async () => {
  const texts = ["it's", '\\', "\0'; --\0", '', ...fc.sample(fc.string({ unit: 'binary' }), { seed: 5, numRuns: 50 })];
  expect(await streamed(`SELECT [${texts.map(duckString)}]`, 'texts array<string>')).toEqual([{ texts }]);
});

test('a query that fails after its first rows rejects, and does not end as if complete', async () => {
  const sql = "SELECT CASE WHEN i = 299999 THEN error('late') END::BOOLEAN, repeat('x', 20) FROM range(300000) t(i)";
  let batches = 0;
  const read = database.using(undefined, async (connection) => {
    for await (const batch of connection.stream(sql, toSchema('b boolean'))) batches += Math.sign(batch.numRows);
  });
  await expect(read).rejects.toThrow('late');
  expect(batches).toBeGreaterThan(0);
});

test('an abort interrupts a running query', async () => {
  const endless = 'SELECT count(*) FROM range(1000000000000) t(i) WHERE i % 7 = 9';
  await expect(streamed(endless, 'n bigint', AbortSignal.timeout(30))).rejects.toMatchObject({ code: 'CANCELLED' });
});
