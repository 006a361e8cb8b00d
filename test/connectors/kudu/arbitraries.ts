import fc from 'fast-check';
import { Decimal, SqlDate, Timestamp } from 'relata/sdk';

/** Mostly values near an edge, so that filters and keys often meet a stored one. */
const around = (min, max) =>
  fc.oneof(fc.constantFrom(min, min + 1n, max - 1n, max), fc.bigInt({ min: -3n, max: 3n }), fc.bigInt({ min, max }));
const integer = (bits) => around(-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n);
const decimal = (precision, scale) =>
  around(1n - 10n ** precision, 10n ** precision - 1n).map((unscaled) => new Decimal(unscaled, scale));
const text = (maxLength) =>
  fc.string({ unit: fc.constantFrom('\0', '\x01', 'a', 'b', ' ', 'é', '\uffff', '😀'), maxLength });
const FLOATS = [NaN, 0, -0, Infinity, -Infinity, 1, -1];

/** A column of each Kudu type: its SQL type and its values. `vc` is a VARCHAR(2). */
export const COLUMNS = {
  bool: ['boolean', fc.boolean()],
  i8: ['tinyint', integer(8n).map(Number)],
  i16: ['smallint', integer(16n).map(Number)],
  i32: ['int', integer(32n).map(Number)],
  i64: ['bigint', integer(64n)],
  f32: ['float', fc.oneof(fc.constantFrom(...FLOATS, 2 ** -149, -(2 ** -149), Math.fround(0.1)), fc.float())],
  f64: [
    'double',
    fc.oneof(fc.constantFrom(...FLOATS, Number.MIN_VALUE, Number.MAX_VALUE, -Number.MAX_VALUE), fc.double()),
  ],
  d32: ['decimal(9,2)', decimal(9n, 2)],
  d64: ['decimal(18,0)', decimal(18n, 0)],
  d128: ['decimal(38,10)', decimal(38n, 10)],
  str: ['string', text(3)],
  vc: ['string', text(2)],
  bin: ['binary', fc.array(fc.constantFrom(0, 1, 0x7f, 0xff), { maxLength: 3 }).map((bytes) => Uint8Array.from(bytes))],
  day: ['date', around(-719_162n, 2_932_896n).map((days) => new SqlDate(Number(days)))],
  ts: ['timestamp', integer(64n).map((micros) => new Timestamp(micros))],
};

export const KEY_COLUMNS = Object.keys(COLUMNS).filter((name) => !['bool', 'f32', 'f64'].includes(name));
export const EVERY_TYPE = `id int, ${Object.entries(COLUMNS)
  .map(([name, [type]]) => `${name} ${type}`)
  .join(', ')}`;
export const VARCHAR = { varchar: { vc: 2 } };

/** Rows without their `id`, with NULLs in all columns but `keys`. */
export function rowOf(keys = []) {
  const cell = ([name, [, values]]) => [name, keys.includes(name) ? values : fc.option(values, { freq: 6 })];
  return fc.record(Object.fromEntries(Object.entries(COLUMNS).map(cell)), { noNullPrototype: true });
}

export const numbered = (rows) => rows.map((row, id) => ({ id, ...row }));

/** Filters on one column, with values both stored and not. */
export function filterOn(column, rows) {
  const stored = fc.constantFrom(...rows.map((row) => row[column]).filter((value) => value !== null));
  const value = fc.oneof(stored, column === 'vc' ? text(4) : COLUMNS[column][1]);
  const leaf = fc
    .oneof(
      { weight: 6, arbitrary: fc.record({ op: fc.constantFrom('=', '=', '<', '<=', '>', '>=', '<=>'), value }) },
      {
        weight: 2,
        arbitrary: fc.record({ op: fc.constant('in'), values: fc.array(value, { minLength: 1, maxLength: 5 }) }),
      },
      fc.record({ op: fc.constantFrom('isNull', 'isNotNull') }),
      ...(COLUMNS[column][0] === 'string' ? [fc.record({ op: fc.constant('startsWith'), value })] : []),
    )
    .map((filter) => ({ ...filter, column }));
  return fc.oneof(
    { weight: 4, arbitrary: leaf },
    fc.record({ op: fc.constant('not'), filter: leaf }),
    fc.record({ op: fc.constantFrom('and', 'or'), filters: fc.tuple(leaf, leaf) }),
  );
}
