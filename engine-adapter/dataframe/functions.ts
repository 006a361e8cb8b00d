/**
 * Columns made from names, constants and functions, under Spark's names. As in Spark, a string stands for a column
 * where the parameter's type is `ColumnOrName`, and for itself where it is `string`. Any function that SQL has can be
 * reached through {@link expr} and {@link call_function}.
 *
 * @packageDocumentation
 */
import type { Call } from '../plan/expression.js';
import { parseExpression } from '../sql/parser/index.js';
import { callWith, Column, columnOf, valueOf, type ColumnOrName, type ColumnOrValue } from './column.js';
import type { DataFrame } from './data-frame.js';

export { Window, type WindowSpec } from './window.js';

/** A column by name: `a`, `t.a`, `struct.member` or `*`. */
export function col(name: string): Column {
  return new Column(columnOf(name));
}

/** A constant. */
export function lit(value: ColumnOrValue): Column {
  return new Column(valueOf(value));
}

/** An expression in SQL. */
export function expr(text: string): Column {
  return new Column(parseExpression(text));
}

/** Calls any SQL function on columns. */
export function call_function(name: string, ...columns: ColumnOrName[]): Column {
  return callWith(name.toLowerCase(), columns.map(columnOf));
}

/** Starts a chain of `when` and `otherwise`. */
export function when(condition: Column, value: ColumnOrValue): Column {
  return callWith('case', [columnOf(condition), valueOf(value)]);
}

/** Gives the frame back: the engine chooses the side of a join that it holds in memory. */
export function broadcast(frame: DataFrame): DataFrame {
  return frame;
}

/**
 * A function of the SQL table. A string among its arguments is a column's name, except at the positions listed, where
 * it is a constant.
 */
function sql<Args extends unknown[]>(
  name: string,
  constants: readonly number[] = [],
  flags: Partial<Call> = {},
): (...args: Args) => Column {
  return (...args) => {
    const given = (args as (ColumnOrValue | undefined)[]).slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
    const operands = given.map((arg, i) =>
      typeof arg === 'string' && !constants.includes(i) ? columnOf(arg) : valueOf(arg!),
    );
    return new Column({ kind: 'call', name, args: operands, ...flags });
  };
}

// Aggregates
export const count = sql<[column: ColumnOrName]>('count');
export const sum = sql<[column: ColumnOrName]>('sum');
export const avg = sql<[column: ColumnOrName]>('avg');
export const mean = sql<[column: ColumnOrName]>('mean');
export const min = sql<[column: ColumnOrName]>('min');
export const max = sql<[column: ColumnOrName]>('max');
export const median = sql<[column: ColumnOrName]>('median');
export const stddev = sql<[column: ColumnOrName]>('stddev');
export const stddev_samp = sql<[column: ColumnOrName]>('stddev_samp');
export const stddev_pop = sql<[column: ColumnOrName]>('stddev_pop');
export const variance = sql<[column: ColumnOrName]>('variance');
export const var_samp = sql<[column: ColumnOrName]>('var_samp');
export const var_pop = sql<[column: ColumnOrName]>('var_pop');
export const collect_list = sql<[column: ColumnOrName]>('collect_list');
export const collect_set = sql<[column: ColumnOrName]>('collect_set');
export const count_if = sql<[column: ColumnOrName]>('count_if');
export const bool_and = sql<[column: ColumnOrName]>('bool_and');
export const bool_or = sql<[column: ColumnOrName]>('bool_or');
export const any_value = sql<[column: ColumnOrName]>('any_value');
export const first = sql<[column: ColumnOrName, ignoreNulls?: boolean]>('first');
export const last = sql<[column: ColumnOrName, ignoreNulls?: boolean]>('last');
export const corr = sql<[a: ColumnOrName, b: ColumnOrName]>('corr');
export const covar_pop = sql<[a: ColumnOrName, b: ColumnOrName]>('covar_pop');
export const covar_samp = sql<[a: ColumnOrName, b: ColumnOrName]>('covar_samp');
export const max_by = sql<[value: ColumnOrName, order: ColumnOrName]>('max_by');
export const min_by = sql<[value: ColumnOrName, order: ColumnOrName]>('min_by');
export const percentile = sql<[column: ColumnOrName, fraction: Column | number]>('percentile');
export const count_distinct = sql<ColumnOrName[]>('count', [], { distinct: true });
export const countDistinct = count_distinct;
export const sum_distinct = sql<[column: ColumnOrName]>('sum', [], { distinct: true });

// Window functions
export const row_number = sql<[]>('row_number');
export const rank = sql<[]>('rank');
export const dense_rank = sql<[]>('dense_rank');
export const percent_rank = sql<[]>('percent_rank');
export const cume_dist = sql<[]>('cume_dist');
export const ntile = sql<[buckets: number]>('ntile');
export const lag = sql<[column: ColumnOrName, offset?: number, otherwise?: ColumnOrValue]>('lag', [2]);
export const lead = sql<[column: ColumnOrName, offset?: number, otherwise?: ColumnOrValue]>('lead', [2]);
export const nth_value = sql<[column: ColumnOrName, offset: number]>('nth_value');

// Conditions and NULLs
export const not = sql<[column: ColumnOrName]>('not');
export const isnull = sql<[column: ColumnOrName]>('isnull');
export const isnotnull = sql<[column: ColumnOrName]>('isnotnull');
export const isnan = sql<[column: ColumnOrName]>('isnan');
export const coalesce = sql<ColumnOrName[]>('coalesce');
export const greatest = sql<ColumnOrName[]>('greatest');
export const least = sql<ColumnOrName[]>('least');
export const nvl = sql<[a: ColumnOrName, b: ColumnOrName]>('nvl');
export const ifnull = sql<[a: ColumnOrName, b: ColumnOrName]>('ifnull');
export const nullif = sql<[a: ColumnOrName, b: ColumnOrName]>('nullif');
export const nanvl = sql<[a: ColumnOrName, b: ColumnOrName]>('nanvl');

// Numbers
export const abs = sql<[column: ColumnOrName]>('abs');
export const negative = sql<[column: ColumnOrName]>('negative');
export const sqrt = sql<[column: ColumnOrName]>('sqrt');
export const cbrt = sql<[column: ColumnOrName]>('cbrt');
export const exp = sql<[column: ColumnOrName]>('exp');
export const ln = sql<[column: ColumnOrName]>('ln');
export const log10 = sql<[column: ColumnOrName]>('log10');
export const log2 = sql<[column: ColumnOrName]>('log2');
export const sign = sql<[column: ColumnOrName]>('sign');
export const signum = sql<[column: ColumnOrName]>('signum');
export const sin = sql<[column: ColumnOrName]>('sin');
export const cos = sql<[column: ColumnOrName]>('cos');
export const tan = sql<[column: ColumnOrName]>('tan');
export const asin = sql<[column: ColumnOrName]>('asin');
export const acos = sql<[column: ColumnOrName]>('acos');
export const atan = sql<[column: ColumnOrName]>('atan');
export const degrees = sql<[column: ColumnOrName]>('degrees');
export const radians = sql<[column: ColumnOrName]>('radians');
export const hex = sql<[column: ColumnOrName]>('hex');
export const round = sql<[column: ColumnOrName, scale?: number]>('round');
export const bround = sql<[column: ColumnOrName, scale?: number]>('bround');
export const floor = sql<[column: ColumnOrName, scale?: number]>('floor');
export const ceil = sql<[column: ColumnOrName, scale?: number]>('ceil');
export const pow = sql<[a: ColumnOrName | number, b: ColumnOrName | number]>('pow');
export const pmod = sql<[a: ColumnOrName | number, b: ColumnOrName | number]>('pmod');
export const atan2 = sql<[a: ColumnOrName | number, b: ColumnOrName | number]>('atan2');
export const log = sql<[columnOrBase: ColumnOrName | number, column?: ColumnOrName]>('log');
export const rand = sql<[]>('rand');

// Strings
export const upper = sql<[column: ColumnOrName]>('upper');
export const lower = sql<[column: ColumnOrName]>('lower');
export const initcap = sql<[column: ColumnOrName]>('initcap');
export const length = sql<[column: ColumnOrName]>('length');
export const trim = sql<[column: ColumnOrName]>('trim');
export const ltrim = sql<[column: ColumnOrName]>('ltrim');
export const rtrim = sql<[column: ColumnOrName]>('rtrim');
export const reverse = sql<[column: ColumnOrName]>('reverse');
export const ascii = sql<[column: ColumnOrName]>('ascii');
export const base64 = sql<[column: ColumnOrName]>('base64');
export const unbase64 = sql<[column: ColumnOrName]>('unbase64');
export const unhex = sql<[column: ColumnOrName]>('unhex');
export const md5 = sql<[column: ColumnOrName]>('md5');
export const sha1 = sql<[column: ColumnOrName]>('sha1');
export const sha2 = sql<[column: ColumnOrName, bits: number]>('sha2');
export const concat = sql<ColumnOrName[]>('concat');
export const concat_ws = sql<[separator: string, ...columns: ColumnOrName[]]>('concat_ws', [0]);
export const format_string = sql<[format: string, ...columns: ColumnOrName[]]>('format_string', [0]);
export const format_number = sql<[column: ColumnOrName, decimals: number]>('format_number');
export const substring =
  sql<[column: ColumnOrName, start: ColumnOrName | number, length: ColumnOrName | number]>('substring');
export const substring_index = sql<[column: ColumnOrName, delimiter: string, count: number]>('substring_index', [1]);
export const lpad = sql<[column: ColumnOrName, length: number, pad: Column | string]>('lpad', [2]);
export const rpad = sql<[column: ColumnOrName, length: number, pad: Column | string]>('rpad', [2]);
export const repeat = sql<[column: ColumnOrName, times: ColumnOrName | number]>('repeat');
export const instr = sql<[column: ColumnOrName, text: Column | string]>('instr', [1]);
export const locate = sql<[text: string, column: ColumnOrName, start?: number]>('locate', [0]);
export const split = sql<[column: ColumnOrName, pattern: string, limit?: number]>('split', [1]);
export const translate = sql<[column: ColumnOrName, from: string, to: string]>('translate', [1, 2]);
export const regexp_extract = sql<[column: ColumnOrName, pattern: string, group: number]>('regexp_extract', [1]);
export const regexp_replace = sql<[column: ColumnOrName, pattern: string, replacement: string]>(
  'regexp_replace',
  [1, 2],
);
export const get_json_object = sql<[column: ColumnOrName, path: string]>('get_json_object', [1]);

// Dates and times
export const current_date = sql<[]>('current_date');
export const current_timestamp = sql<[]>('current_timestamp');
export const year = sql<[column: ColumnOrName]>('year');
export const quarter = sql<[column: ColumnOrName]>('quarter');
export const month = sql<[column: ColumnOrName]>('month');
export const dayofmonth = sql<[column: ColumnOrName]>('dayofmonth');
export const dayofweek = sql<[column: ColumnOrName]>('dayofweek');
export const dayofyear = sql<[column: ColumnOrName]>('dayofyear');
export const weekofyear = sql<[column: ColumnOrName]>('weekofyear');
export const hour = sql<[column: ColumnOrName]>('hour');
export const minute = sql<[column: ColumnOrName]>('minute');
export const second = sql<[column: ColumnOrName]>('second');
export const last_day = sql<[column: ColumnOrName]>('last_day');
export const timestamp_seconds = sql<[column: ColumnOrName]>('timestamp_seconds');
export const to_date = sql<[column: ColumnOrName, format?: string]>('to_date', [1]);
export const to_timestamp = sql<[column: ColumnOrName, format?: string]>('to_timestamp', [1]);
export const from_unixtime = sql<[column: ColumnOrName, format?: string]>('from_unixtime', [1]);
export const unix_timestamp = sql<[column?: ColumnOrName, format?: string]>('unix_timestamp', [1]);
export const date_format = sql<[column: ColumnOrName, format: string]>('date_format', [1]);
export const trunc = sql<[column: ColumnOrName, format: string]>('trunc', [1]);
export const date_trunc = sql<[unit: string, column: ColumnOrName]>('date_trunc', [0]);
export const date_add = sql<[column: ColumnOrName, amount: ColumnOrName | number]>('date_add');
export const date_sub = sql<[column: ColumnOrName, amount: ColumnOrName | number]>('date_sub');
export const add_months = sql<[column: ColumnOrName, amount: ColumnOrName | number]>('add_months');
export const datediff = sql<[end: ColumnOrName, start: ColumnOrName]>('datediff');
export const months_between = sql<[end: ColumnOrName, start: ColumnOrName]>('months_between');
export const make_date =
  sql<[year: ColumnOrName | number, month: ColumnOrName | number, day: ColumnOrName | number]>('make_date');
export const from_utc_timestamp = sql<[column: ColumnOrName, zone: string]>('from_utc_timestamp', [1]);
export const to_utc_timestamp = sql<[column: ColumnOrName, zone: string]>('to_utc_timestamp', [1]);

// Arrays, maps and structs
export const array = sql<ColumnOrName[]>('array');
export const struct = sql<ColumnOrName[]>('struct');
export const size = sql<[column: ColumnOrName]>('size');
export const array_distinct = sql<[column: ColumnOrName]>('array_distinct');
export const array_max = sql<[column: ColumnOrName]>('array_max');
export const array_min = sql<[column: ColumnOrName]>('array_min');
export const flatten = sql<[column: ColumnOrName]>('flatten');
export const map_keys = sql<[column: ColumnOrName]>('map_keys');
export const map_values = sql<[column: ColumnOrName]>('map_values');
export const array_contains = sql<[column: ColumnOrName, value: ColumnOrValue]>('array_contains', [1]);
export const element_at = sql<[column: ColumnOrName, value: ColumnOrValue]>('element_at', [1]);
export const array_join = sql<[column: ColumnOrName, separator: string, nullText?: string]>('array_join', [1, 2]);
export const sort_array = sql<[column: ColumnOrName, ascending?: boolean]>('sort_array');
export const slice = sql<[column: ColumnOrName, start: ColumnOrName | number, length: ColumnOrName | number]>('slice');
export const create_map = sql<ColumnOrName[]>('map');

// Sort orders
export const asc = (column: ColumnOrName): Column => new Column(columnOf(column)).asc();
export const desc = (column: ColumnOrName): Column => new Column(columnOf(column)).desc();
