// The kit's own statement of what an aggregation means.
import type { Aggregate, Aggregation } from '../relation.js';
import { Decimal } from '../values/decimal.js';
import type { Row, Scalar, Value } from '../values/value.js';
import { less } from './reference.js';
import { identity } from './rows.js';

/** -0 and 0 are one value to a group, a minimum and a maximum. */
const normal = (value: Value): Value => (value === 0 ? 0 : value);

const toDecimal = (value: Scalar): Decimal =>
  value instanceof Decimal ? value : new Decimal(BigInt(value as number | bigint), 0);

const COMBINE: Record<Aggregate['op'], (a: Scalar, b: Scalar) => Scalar> = {
  count: (a, b) => (a as bigint) + (b as bigint),
  sum: (a, b) => new Decimal((a as Decimal).unscaled + (b as Decimal).unscaled, (a as Decimal).scale),
  min: (a, b) => (less(b, a) ? b : a),
  max: (a, b) => (less(a, b) ? b : a),
};

/** The groups of these rows. */
export function aggregateRows(aggregation: Aggregation, rows: readonly Row[]): Row[] {
  const alone = (row: Row, { op, column }: Aggregate): Value => {
    const cell = column === undefined ? true : (row[column] as Scalar | null);
    if (op === 'count') return cell === null ? 0n : 1n;
    return op === 'sum' && cell !== null ? toDecimal(cell) : cell;
  };
  const groupOf = (row: Row): Row => ({
    ...row,
    ...Object.fromEntries(aggregation.aggregates.map((each) => [each.name, alone(row, each)])),
  });
  return mergeGroups(aggregation, rows.map(groupOf));
}

/** Combines groups as the engine does. With no key there is always one. */
export function mergeGroups({ groupBy, aggregates }: Aggregation, partials: readonly Row[]): Row[] {
  const groups = new Map<string, Row[]>(groupBy.length === 0 ? [[identity([]), []]] : []);
  for (const row of partials) {
    const key = identity(groupBy.map((column) => normal(row[column])));
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  const merged = ({ op, name }: Aggregate, members: readonly Row[]): Value => {
    const values = members.map((row) => row[name] as Scalar | null).filter((value) => value !== null);
    return values.length > 0 ? normal(values.reduce(COMBINE[op])) : op === 'count' ? 0n : null;
  };
  return [...groups.values()].map((members) =>
    Object.fromEntries([
      ...groupBy.map((column) => [column, normal(members[0][column])]),
      ...aggregates.map((each) => [each.name, merged(each, members)]),
    ]),
  );
}
