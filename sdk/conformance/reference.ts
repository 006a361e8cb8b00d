// The kit's own statement of what a filter means. It shares no code with the SDK's evaluator, domains or comparison,
// which connectors use: a fault there must not hide by standing on both sides.
import type { ColumnFilter, Filter } from '../filters/filter.js';
import type { SortOrder } from '../relation.js';
import type { Row, Scalar } from '../values/value.js';

/** SQL's truth values, ordered so that AND is the least, OR the greatest and NOT the opposite. */
const [FALSE, UNKNOWN, TRUE] = [-1, 0, 1];

export function passes(row: Row, filters: readonly Filter[]): boolean {
  return filters.every((filter) => truth(filter, row) === TRUE);
}

function truth(filter: Filter, row: Row): number {
  if (filter.op === 'not') return -truth(filter.filter, row);
  if ('filters' in filter) {
    const operands = filter.filters.map((operand) => truth(operand, row));
    return filter.op === 'and' ? Math.min(...operands) : Math.max(...operands);
  }
  const cell = row[filter.column] as Scalar | null;
  if (cell !== null) return holds(filter, cell) ? TRUE : FALSE;
  if (filter.op === 'isNull') return TRUE;
  return filter.op === 'isNotNull' || filter.op === '<=>' ? FALSE : UNKNOWN;
}

function holds(filter: ColumnFilter, cell: Scalar): boolean {
  switch (filter.op) {
    case 'isNull':
      return false;
    case 'isNotNull':
      return true;
    case '=':
    case '<=>':
      return equal(cell, filter.value);
    case 'in':
      return filter.values.some((value) => equal(cell, value));
    case '<':
      return less(cell, filter.value);
    case '<=':
      return !less(filter.value, cell);
    case '>':
      return less(filter.value, cell);
    case '>=':
      return !less(cell, filter.value);
    case 'startsWith':
      return (cell as string).startsWith(filter.value);
    case 'endsWith':
      return (cell as string).endsWith(filter.value);
    case 'contains':
      return (cell as string).includes(filter.value);
  }
}

/** Compares rows as ORDER BY does. */
export function compareRows(orderBy: readonly SortOrder[], a: Row, b: Row): number {
  for (const { column, descending, nullsFirst } of orderBy) {
    const [x, y] = [a[column], b[column]] as (Scalar | null)[];
    if (x === null && y === null) continue;
    if (x === null || y === null) return (x === null) === nullsFirst ? -1 : 1;
    if (!equal(x, y)) return less(x, y) === descending ? 1 : -1;
  }
  return 0;
}

function equal(a: Scalar, b: Scalar): boolean {
  return !less(a, b) && !less(b, a);
}

export function less(a: Scalar, b: Scalar): boolean {
  const [left, right] = [sortKey(a), sortKey(b)];
  return Number.isNaN(right) ? !Number.isNaN(left) : left < right;
}

/** Something that JavaScript's `<` orders rightly. Decimals of one column share a scale. */
function sortKey(value: Scalar): boolean | number | bigint | string {
  if (typeof value === 'string') return Buffer.from(value, 'utf8').toString('hex');
  if (typeof value !== 'object') return value;
  if (ArrayBuffer.isView(value)) return Buffer.from(value).toString('hex');
  return 'unscaled' in value ? value.unscaled : 'days' in value ? value.days : value.micros;
}
