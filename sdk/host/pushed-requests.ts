import type { Aggregation, SortOrder } from '../relation.js';
import { INTEGER_BITS, MAX_PRECISION, type DataType } from '../types/data-type.js';
import { quoteName } from '../types/schema.js';

/** Spark gives a sum this many more digits. With fewer to spare, a partition's sum could overflow where the total does not. */
const SUM_DIGITS = 10;

/** Whether a store may be asked for the sum of such a column. */
export function canSum(type: DataType): boolean {
  return type.kind === 'decimal' ? type.precision + SUM_DIGITS <= MAX_PRECISION : type.kind in INTEGER_BITS;
}

export function describeOrder(orderBy: readonly SortOrder[]): string {
  const key = ({ column, descending, nullsFirst }: SortOrder): string =>
    `${quoteName(column)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
  return `[${orderBy.map(key).join(', ')}]`;
}

export function describeAggregation({ groupBy, aggregates }: Aggregation): string {
  const calls = aggregates.map(
    ({ op, column, name }) => `${op}(${column === undefined ? '*' : quoteName(column)}) AS ${name}`,
  );
  return `[${calls.join(', ')}]${groupBy.length > 0 ? ` by [${groupBy.map(quoteName).join(', ')}]` : ''}`;
}
