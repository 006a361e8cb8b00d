import { join } from 'node:path';
import fc from 'fast-check';
import { batchFromRows, Decimal, rowsOf, SqlDate, Timestamp, TimestampNtz, toSchema } from 'relata/sdk';
import { fileOf, folderOf, read, save } from './drive.js';

const text = fc.string({ unit: fc.constantFrom(...'a"\\,;|#\n\r\t \0é😀\ufeff'), maxLength: 6 });
const micros = fc.bigInt(-(10n ** 17n), 10n ** 18n);
const FLAT = {
  s: ['string', text],
  t: ['string', text],
  b: ['boolean', fc.boolean()],
  bytes: ['binary', fc.uint8Array()],
  i: ['int', fc.integer()],
  l: ['bigint', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  f: ['float', fc.float()],
  d: [
    'double',
    fc.oneof(
      fc.double(),
      fc.constantFrom(NaN, -0, Infinity),
      fc.integer().map((n) => n / 1000),
    ),
  ],
  m: ['decimal(38,9)', fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n).map((n) => new Decimal(n, 9))],
  day: ['date', fc.integer({ min: -1e6, max: 4e6 }).map((n) => new SqlDate(n))],
  at: ['timestamp', micros.map((n) => new Timestamp(n))],
  local: ['timestamp_ntz', micros.map((n) => new TimestampNtz(n))],
};
const NESTED = {
  ...FLAT,

  list: [
    'array<struct<`x y`:string,at:timestamp>>',
    fc.array(fc.option(fc.record({ 'x y': fc.option(text), at: FLAT.at[1] })), { maxLength: 3 }),
  ],
  map: [
    'map<string,array<int>>',
    fc.array(fc.tuple(text, fc.option(fc.array(fc.integer()))), { maxLength: 3 }).map((entries) => new Map(entries)),
  ],
};

test.each([
  ['csv', FLAT, { multiLine: true, header: true }],
  ['csv', FLAT, { multiLine: true, escape: '"', sep: '||', comment: '#', timeZone: 'America/New_York' }],
  ['csv', FLAT, { multiLine: true, escape: '\\', sep: '\t', quoteAll: true, encoding: 'UTF-16', compression: 'gzip' }],
  ['json', NESTED, { timeZone: 'Asia/Kolkata' }],
  ['parquet', NESTED, {}],
])('%s reads back what it wrote (%#)', async (format, columns, options) => {
  const entries = Object.entries(columns);
  const schema = entries.map(([name, [type]]) => `${name} ${type}`).join(', ');
  const row = fc.record(Object.fromEntries(entries.map(([name, [, values]]) => [name, fc.option(values)])));
  const rows = fc.sample(row, { seed: 3, numRuns: 250 });
  const out = join(folderOf(), 'out');
  await save(format, out, schema, [rows], options);
  const back = await read(format, out, { ...options, ...(format !== 'parquet' && { schema }) });
  expect(back.warnings).toEqual([]);
  expect(back.rows).toEqual(rowsOf(batchFromRows(toSchema(schema), rows)));
});

test('an inferred type keeps every digit of every number', async () => {
  const number = fc.stringMatching(/^-?[1-9]\d{0,24}(\.\d{1,20})?$/);
  const property = fc.asyncProperty(fc.array(number, { minLength: 1, maxLength: 3 }), async (numbers) => {
    const { rows } = await read('csv', fileOf(numbers.join('\n')), { inferSchema: true });
    rows.forEach(({ _c0: value }, i) => {
      const digits = numbers[i].replace(/\D/g, '').replace(/0+$/, '').length;
      const spellings = typeof value === 'number' ? [String(value), value.toPrecision(digits)] : [String(value)];
      expect(spellings.map((each) => Decimal.parse(each).compare(Decimal.parse(numbers[i])))).toContain(0);
    });
  });
  await fc.assert(property, { seed: 4, numRuns: 80 });
});

test('the JSON reader agrees with JSON.parse on what is valid', async () => {
  const whole = fc.json({ stringUnit: 'grapheme' }).map((value) => `{"a":${value}}`);
  const damaged = fc
    .tuple(whole, fc.nat())
    .map(([line, n]) => [...line].filter((_, i, all) => i !== 1 + (n % (all.length - 1))).join(''));
  const lines = fc.sample(fc.oneof(whole, damaged), { seed: 5, numRuns: 400 });
  const isValid = (line) => {
    try {
      return Boolean(JSON.parse(line));
    } catch {
      return false;
    }
  };
  const { rows } = await read('json', fileOf(lines.join('\n')), {
    schema: '_corrupt_record string',
    allowSingleQuotes: false,
  });
  expect(rows.map((row) => row._corrupt_record)).toEqual(lines.map((line) => (isValid(line) ? null : line)));
});
