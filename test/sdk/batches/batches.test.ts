import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { batchFromRows, createBatch, createColumn, rowsOf, showTable, toSchema, types } from 'relata/sdk';
import { EVERY_TYPE, rowOf } from '../../support/arbitraries.js';

const schema = toSchema(EVERY_TYPE);
const convert = (type: string, value: unknown) => rowsOf(batchFromRows(toSchema(`c ${type}`), [{ c: value }]))[0].c;

test('rows of every type survive a batch, a slice of it, and Arrow’s own writer and reader', () => {
  const property = (rows: object[], start: number) => {
    const batch = batchFromRows(schema, rows);
    expect(rowsOf(batch)).toEqual(rows);
    expect(rowsOf(batch.slice(Math.min(start, rows.length)))).toEqual(rows.slice(start));
    expect(
      arrow.tableFromIPC(arrow.tableToIPC(new arrow.Table([batch]))).batches.flatMap((each) => rowsOf(each)),
    ).toEqual(rows);
  };
  fc.assert(fc.property(fc.array(rowOf(schema), { maxLength: 80, size: 'max' }), fc.nat(12), property), {
    seed: 2,
    numRuns: 8,
  });
});

test.each([
  ['bigint', 7, '7'],
  ['int', 7n, '7'],
  ['decimal(5,2)', '1.500', '1.50'],
  ['decimal(5,2)', 0.1, '0.10'],
  ['date', '2024-02-29', '2024-02-29'],
  ['timestamp', new Date(1), '1970-01-01 00:00:00.001'],
  ['timestamp', '2024-01-01T01:00:00+01:00', '2024-01-01 00:00:00'],
  ['string', undefined, 'null'],
])('a %s column takes %p', (type, value, text) => expect(String(convert(type, value))).toBe(text));

test.each([
  ['int', 1.5],
  ['int', 2 ** 31],
  ['int', '1'],
  ['tinyint', 128],
  ['bigint', 2 ** 53],
  ['bigint', 2n ** 63n],
  ['float', 1e39],
  ['decimal(5,2)', '1.005'],
  ['decimal(5,2)', 1000],
  ['string', 1],
  ['string', '\ud800'],
  ['date', new Date(0)],
  ['date', '2024-01-01 10:00:00'],
  ['timestamp', '2024-01-01 00:00:00'],
  ['timestamp', '2024-01-01T00:00:00.0000001Z'],
  ['timestamp_ntz', '2024-01-01T00:00:00Z'],
  ['array<int>', 'abc'],
  ['map<string,int>', new Map([[null, 1]])],
  ['struct<a:int>', [1]],
])('a %s column refuses %p, which it would alter', (type, value) => {
  expect(() => convert(type, value)).toThrow(
    expect.objectContaining({ code: 'INVALID_VALUE', location: { column: 'c' } }),
  );
});

test('columns may be named like the properties of every object', () => {
  const [row] = rowsOf(batchFromRows(toSchema('__proto__ int, constructor int'), [JSON.parse('{"__proto__": 1}')]));
  expect(Object.entries(row)).toEqual([
    ['__proto__', 1],
    ['constructor', null],
  ]);
});

test('unaligned buffers are read right, and short ones are refused', () => {
  const values = Uint8Array.of(9, 1, 0, 0, 0, 2, 0, 0, 0).subarray(1);
  const column = createColumn(types.int, { length: 2, values });
  expect(rowsOf(createBatch(toSchema('n int'), [column], 2))).toEqual([{ n: 1 }, { n: 2 }]);
  expect(() => createColumn(types.int, { length: 3, values })).toThrow('needs 12 bytes');
  expect(() => createBatch(toSchema('n int'), [column], 3)).toThrow('"n"');
});

test('a table is laid out as Spark does, with control characters made visible', () => {
  const shown = toSchema('n int, s string');
  const batch = batchFromRows(shown, [
    { n: null, s: '李雷\n' },
    { n: 1, s: 'x'.repeat(30) },
    { n: 2, s: '' },
  ]);
  expect(showTable(shown, [batch], { numRows: 2, truncate: 8, timeZone: 'UTC' }).split('\n')).toEqual([
    '+----+--------+',
    '|   n|       s|',
    '+----+--------+',
    '|NULL|  李雷\\n|',
    '|   1|xxxxx...|',
    '+----+--------+',
    'only showing top 2 rows',
    '',
  ]);
});
