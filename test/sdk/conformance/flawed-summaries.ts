import { compareValues, Decimal } from 'relata/sdk';
import type { Aggregate, Aggregation, Row, Scalar, SortOrder } from 'relata/sdk';
import type { Has } from './flawed-store.js';

const byLocale = (a: Scalar, b: Scalar) =>
  typeof a === 'string' ? a.localeCompare(b as string, 'en') : compareValues(a, b);

/** The rows in the store's own order. With no fault it is Spark's. */
export function flawedOrder(has: Has, orderBy: readonly SortOrder[], rows: readonly Row[]): Row[] {
  const compare = has('sorts text by locale') ? byLocale : compareValues;
  const cell = (value: unknown) => (has('sorts NaN first') && Number.isNaN(value) ? -Infinity : value) as Scalar | null;
  const byKey = ({ column, descending, nullsFirst }: SortOrder, a: Row, b: Row) => {
    const [x, y] = [cell(a[column]), cell(b[column])];
    if (x !== null && y !== null) return compare(x, y) * (descending ? -1 : 1);
    return (Number(y === null) - Number(x === null)) * (nullsFirst && !has('always sorts NULL last') ? 1 : -1);
  };
  const keys = has('sorts by the first key only') ? orderBy.slice(0, 1) : orderBy;
  return rows.toSorted((a, b) => keys.reduce((order, key) => order || byKey(key, a, b), 0));
}

function aggregated(has: Has, { op, column }: Aggregate, rows: readonly Row[]) {
  const values = rows.map((row) => (column ? row[column] : 1)).filter((value) => value !== null) as Scalar[];
  if (op === 'count') return BigInt(has('counts NULLs') ? rows.length : values.length);
  if (values.length === 0) return op === 'sum' && has('gives 0 as the sum of no rows') ? 0 : null;
  const compare = has('takes the extremes of text by locale') ? byLocale : compareValues;
  if (op !== 'sum') return values.sort(compare).at(op === 'min' ? 0 : -1);
  const decimals = values.map((value) => Decimal.parse(String(value)));
  const total = decimals.reduce((sum, each) => sum + each.unscaled, 0n);
  return new Decimal(has('adds up in 64 bits') ? BigInt.asIntN(64, total) : total, decimals[0].scale);
}

/** The store's own groups. With no fault they are Spark's. */
export function flawedGroups(has: Has, { groupBy, aggregates }: Aggregation, rows: readonly Row[]): Row[] {
  const text = (value: unknown) => {
    if (value === null) return null;
    if (has('groups text without letter case')) return String(value).toLowerCase();
    return has('groups text without trailing blanks') ? String(value).trimEnd() : String(value);
  };
  const groups = new Map<string, Row[]>(groupBy.length === 0 ? [['[]', []]] : []);
  rows.forEach((row, i) => {
    const cells = groupBy.map((column) => text(row[column]));
    if (has('has no group for NULL') && cells.includes(null)) return;
    const key = JSON.stringify(has('gives a group for each row') && i > 0 ? i : cells);
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  });
  return [...groups.values()].map((members) => ({
    ...members[0],
    ...Object.fromEntries(aggregates.map((aggregate) => [aggregate.name, aggregated(has, aggregate, members)])),
  })) as Row[];
}
