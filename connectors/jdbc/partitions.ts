import { availableParallelism } from 'node:os';
import {
  Decimal,
  fieldNamed,
  rowsOf,
  SqlDate,
  Timestamp,
  TimestampNtz,
  types,
  type DataType,
  type Field,
  type Scalar,
  type ScanRequest,
  type Schema,
} from '../../sdk/index.js';
import { invalidOption } from './invalid-option.js';
import type { Pushdown } from './pushdown.js';
import type { Place } from './relation.js';
import { scan } from './scan.js';

/** How a column's values lie on the whole numbers, where ranges are cut. */
interface Axis {
  parse(text: string, timeZone: string): bigint | undefined;
  valueAt(position: bigint): Scalar;
  /** The type of the value, where it is not the column's. */
  readonly type?: DataType;
}

const numbers: Axis = {
  parse: (text) => Decimal.tryParse(text.trim())?.round(0, 'floor').unscaled,
  valueAt: (position) => position,
  type: types.bigint,
};
const AXES: Partial<Record<DataType['kind'], Axis>> = {
  ...Object.fromEntries(
    ['tinyint', 'smallint', 'int', 'bigint', 'decimal', 'float', 'double'].map((kind) => [kind, numbers]),
  ),
  date: {
    parse(text) {
      const date = SqlDate.tryParse(text);
      return date && BigInt(date.days);
    },
    valueAt: (position) => new SqlDate(Number(position)),
  },
  timestamp: { parse: (text, zone) => Timestamp.tryParse(text, zone)?.micros, valueAt: (at) => new Timestamp(at) },
  timestamp_ntz: { parse: (text) => TimestampNtz.tryParse(text)?.micros, valueAt: (at) => new TimestampNtz(at) },
};

/** Distinct rising points that cut the span into at most `count` even ranges. */
export function cutsBetween(lower: bigint, upper: bigint, count: number): bigint[] {
  const span = upper - lower;
  const ranges = span < count ? span : BigInt(count);
  return Array.from({ length: Number(ranges) - 1 }, (_, i) => lower + (span * BigInt(i + 1)) / ranges);
}

/** The first range is open below and takes the NULLs, and the last is open above. */
function rangesOf(column: string, cuts: readonly string[]): (string | null)[] {
  if (cuts.length === 0) return [null];
  const between = cuts.slice(1).map((cut, i) => `${column} >= ${cuts[i]} and ${column} < ${cut}`);
  return [`${column} < ${cuts[0]} or ${column} is null`, ...between, `${column} >= ${cuts.at(-1)}`];
}

function parsePredicates(text: string): string[] {
  try {
    const list: unknown = JSON.parse(text);
    if (Array.isArray(list) && list.length > 0 && list.every((each) => typeof each === 'string' && each.trim()))
      return list;
  } catch {
    // Reported below.
  }
  throw invalidOption('predicates', 'expected a JSON array of one or more conditions, such as ["id < 10", "id >= 10"]');
}

/** The least and greatest value, as text, among the rows that the request selects. */
async function extremes(place: Place, pushdown: Pushdown, field: Field, request: ScanRequest): Promise<string[]> {
  const aggregates = (['min', 'max'] as const).map((op) => ({ op, column: field.name, name: `relata ${op}` }));
  const columns = aggregates.map(({ name }) => name);
  const { type } = field;
  const schema = { fields: columns.map((name) => ({ name, type, nullable: true })) };
  const { filters, signal } = request;
  const found: string[] = [];
  for await (const batch of scan(
    place,
    pushdown,
    { columns, schema, filters, signal, aggregation: { groupBy: [], aggregates } },
    null,
  )) {
    found.push(...Object.values(rowsOf(batch, place.timeZone)[0]).map(String));
  }
  return found;
}

/** Checks the options that split a read, and gives what plans it. A partition is a condition in SQL, or `null` for all rows. */
export function partitioner(
  place: Place,
  pushdown: Pushdown,
  schema: Schema,
): (request: ScanRequest) => Promise<(string | null)[]> {
  const { options, timeZone, pool } = place;
  const { partitionColumn, predicates, numPartitions = availableParallelism() } = options;
  if (partitionColumn === undefined) {
    const bound = (['lowerBound', 'upperBound'] as const).find((name) => options[name] !== undefined);
    if (bound) throw invalidOption(bound, 'it needs "partitionColumn"');
    const partitions = predicates === undefined ? [null] : parsePredicates(predicates);
    return async () => partitions;
  }
  if (predicates !== undefined) throw invalidOption('predicates', 'give it or "partitionColumn", not both');

  const isExactName = schema.fields.some(({ name }) => name === partitionColumn);
  const { name } = fieldNamed(schema, isExactName ? partitionColumn : partitionColumn.replace(/^(["`])(.*)\1$/, '$2'));
  const field = pushdown.column(name)!;
  const type = field.custom?.stored ?? field.type;
  const axis = AXES[type.kind];
  if (!axis) throw invalidOption('partitionColumn', `"${name}" is ${type}, and not a number, date or timestamp`);
  const given = (['lowerBound', 'upperBound'] as const).map((option) => {
    const text = options[option];
    const position = text === undefined ? undefined : axis.parse(text, timeZone);
    if (text !== undefined && position === undefined) throw invalidOption(option, `"${text}" is not a ${type}`);
    return position;
  });
  if (given[0]! > given[1]!) throw invalidOption('lowerBound', 'it is above "upperBound"');

  return async (request) => {
    const looksUp = numPartitions > 1 && given.includes(undefined);
    const found = looksUp ? await extremes(place, pushdown, { ...field, type }, request) : [];
    const [lower, upper] = given.map((bound, i) => bound ?? axis.parse(found[i] ?? '', timeZone));
    const cuts = lower === undefined || upper === undefined ? [] : cutsBetween(lower, upper, numPartitions);
    const literals = cuts.flatMap((cut) => pool.dialect.literal(axis.valueAt(cut), axis.type ?? type) ?? []);
    return rangesOf(pool.dialect.quote(name), literals);
  };
}
