import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { batchFromRows, openParquet, rowsOf, toSchema } from 'relata/sdk';
import { Database } from '../../../sdk/duckdb/database.js';
import { duckString } from '../../../sdk/duckdb/sql-text.js';
import { parquetScanSql } from '../../../sdk/parquet/scan-sql.js';
import { contextOf, folderOf, read } from '../../connectors/files/drive.js';

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}.parquet`, import.meta.url));
const { signal } = contextOf();
const parquet = await openParquet(contextOf());
const database = await Database.open();
const engine = await database.connect();
await engine.run("SET TimeZone = 'Asia/Tokyo'");
afterAll(() => (engine.close(), database.close()));

const scanSql = (paths, schema) =>
  parquetScanSql(
    paths,
    schema,
    schema.fields.map((_, i) => `c${i}`),
  );
const query = async (sql, schema) => (await engine.query(sql, schema)).flatMap((batch) => rowsOf(batch));

async function write(ddl, rows, path = join(folderOf(), 'a.parquet')) {
  const file = await parquet.create(path, toSchema(ddl), 'snappy', signal);
  file.write(batchFromRows(toSchema(ddl), rows));
  await file.close();
  return path;
}

test("pyarrow's types are read with every digit", async () => {
  const { columns, texts } = await read('parquet', fixture('types'));
  expect(columns.map((column, i) => `${column} = ${texts[0][i]}`)).toEqual([
    'u8:smallint = 200',
    'u32:bigint = 4000000000',
    'u64:decimal(20,0) = 18446744073709551615',
    'millis:timestamp_ntz = 1970-01-01 00:00:00.001',
    'instant:timestamp = 1970-01-02 00:00:00.000001',
    'nothing:void = null',
    'fixed:binary = ab',
    'id:string = 00000000-0000-0000-0000-000000000001',
    `it's "odd":array<struct<a, b:bigint,select:array<bigint>>> = [{1, [2]}, null]`,
    'map:map<string,struct<x:timestamp>> = {k -> {1970-01-01 00:00:00}}',
  ]);
  expect(texts[1]).toEqual(columns.map(() => null));
});

test('INT96 is an instant of any year', async () => {
  expect(await read('parquet', fixture('int96'))).toMatchObject({
    columns: ['t:timestamp'],
    texts: [['1500-01-01 00:00:00'], ['9999-01-01 00:00:00.000007']],
  });
});

test('nanoseconds are cut to the microsecond, with a warning', async () => {
  const { texts, warnings, files } = await read('parquet', fixture('nanos'));
  expect(texts).toEqual([
    ['1969-12-31 23:59:59.999999', '1970-01-01 00:00:00'],
    ['1970-01-01 00:00:00.000001', '1970-01-01 00:00:00.000001'],
  ]);
  expect(warnings).toEqual([expect.stringContaining('"local"'), expect.stringContaining('"instant"')]);
  expect(await files()).toBeUndefined();
});

test.each(['types', 'int96', 'nan'])("the engine's scan of %s gives the same rows, in any time zone", async (name) => {
  const { rows, files } = await read('parquet', fixture(name));
  const [schema] = await parquet.schemas([fixture(name)], signal);
  const { paths } = await files();
  expect(await query(scanSql(paths, schema), schema)).toEqual(rows);
  expect(await query(scanSql(paths, { fields: [] }), { fields: [] })).toEqual([{}, {}]);
});

test("the engine's scan takes filters and columns into the reader, and keeps NaN", async () => {
  const [types] = await parquet.schemas([fixture('types')], signal);
  const sql = `EXPLAIN (FORMAT json) SELECT c0 FROM (${scanSql([fixture('types')], types)}) WHERE c3 > TIMESTAMP '1970-01-01'`;
  const [{ plan }] = await query(sql, toSchema('key string, plan string'));
  expect(plan).toMatch(/"Projections": "u8",\s+"Filters": "millis>/);
  const schema = toSchema('x double');
  for (const filter of ['c0 <> 8.5', 'c0 > 9']) {
    expect(await query(`FROM (${scanSql([fixture('nan')], schema)}) WHERE ${filter}`, schema)).toEqual([{ x: NaN }]);
  }
});

test('files whose statistics or Bloom filters would lose rows are kept from the engine', async () => {
  const zeros = join(folderOf(), 'zeros.parquet');
  await engine.run(
    `COPY (SELECT x::DOUBLE AS x FROM (VALUES ('-0.0'), ('5')) t(x), range(100)) TO ${duckString(zeros)}`,
  );
  for (const [path, row] of [
    [zeros, { x: -0 }],
    [fixture('old-statistics'), { s: 'm' }],
  ]) {
    const { rows, files } = await read('parquet', path);
    expect(rows).toContainEqual(row);
    expect(await files()).toBeUndefined();
  }
});

test('a path is text, not a glob or a partition', async () => {
  const folder = join(folderOf({ 'n=7/other': '' }), 'n=7');
  await write('n int', [{ n: 2 }], join(folder, "it's 1.parquet"));
  const path = await write('n int', [{ n: 1 }], join(folder, "it's [1]*.parquet"));
  expect((await read('parquet', path)).rows).toEqual([{ n: 1 }]);
  expect(await query(scanSql([path], toSchema('n int')), toSchema('n int'))).toEqual([{ n: 1 }]);
});

test.each([
  ['time', /Column "t" .* the Parquet type TIME/],
  ['decimal50', /the Parquet type DECIMAL\(50\)/],
  ['repeated-name', /name is empty or repeated/],
  ['spark2', /date before 1582-10-15 in the calendar of Spark 2/],
])('%s is refused by name', async (name, message) => {
  await expect(read('parquet', fixture(name))).rejects.toThrow(message);
});

test('a schema may leave out what cannot be read', async () => {
  expect((await read('parquet', fixture('time'), { schema: 'n bigint' })).texts).toEqual([['1']]);
  expect((await read('parquet', fixture('spark2'), { schema: 'new date' })).texts).toEqual([['2020-01-01']]);
});

test('files that differ are widened or refused, never narrowed', async () => {
  const folder = folderOf();
  await write('n int, s struct<a:int>', [{ n: 1, s: { a: 1 } }], join(folder, '1'));
  await write('S struct<b:int,A:int>, N bigint', [{ N: 2n ** 40n, S: { b: 3, A: 2 } }], join(folder, '2'));
  await expect(read('parquet', folder, { select: [] })).rejects.toThrow(
    /"N" of .*2 has the type bigint, which cannot be read as int/,
  );
  const { texts, files } = await read('parquet', folder, { schema: 'n bigint, s struct<a:double,b:int>, z date' });
  expect(texts).toEqual([
    ['1', '{1.0, null}', null],
    ['1099511627776', '{2.0, 3}', null],
  ]);
  expect(await files()).toBeUndefined();
});

test('a damaged file is an error that names it', async () => {
  const path = await write(
    's string',
    Array.from({ length: 5000 }, (_, n) => ({ s: `value ${n}` })),
  );
  const bytes = readFileSync(path);
  for (const damaged of [bytes.subarray(0, -20), Buffer.alloc(0), Buffer.from(bytes).fill(0xff, 4, 200)]) {
    writeFileSync(path, damaged);
    await expect(read('parquet', path)).rejects.toMatchObject({ code: 'READ_FAILED', location: { file: path } });
  }
});

test('a writer says when it is full, counting only the rows of a slice', async () => {
  const schema = toSchema('s string');
  const batch = batchFromRows(schema, new Array(17).fill({ s: 'x'.repeat(1 << 20) }));
  const file = await parquet.create(join(folderOf(), 'a'), schema, 'snappy', signal);
  file.write(batch.slice(0, 1));
  expect(file.isFull).toBe(false);
  file.write(batch);
  expect(file.isFull).toBe(true);
  await file.abort();
});

test('a column of bare NULLs is refused, not stored as another type', async () => {
  await expect(write('a array<void>', [])).rejects.toMatchObject({ code: 'UNSUPPORTED_DATATYPE' });
});
