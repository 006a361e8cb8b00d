import { compareValues } from '../values/compare.js';
import type { Scalar } from '../values/value.js';
import { leavesOf, matchesFilters, type ColumnFilter, type Filter } from './filter.js';
import { complement, intersect, prefixRange, unite, type Range } from './ranges.js';

/** The values that a column may have in the rows that pass. */
export interface Domain {
  readonly column: string;
  /** Whether NULL passes. */
  readonly nullAllowed: boolean;
  /** Ascending and apart. Empty when no value passes; `[{}]` when all do. */
  readonly ranges: readonly Range[];
  /** The ranges as a list, when each is a single value: the keys to look up. */
  readonly values: readonly Scalar[] | undefined;
  /** The one range that covers them all; `undefined` when no value passes. */
  readonly span: Range | undefined;
}

/**
 * The domain that says exactly what a filter says, or `undefined` if the filter tests several columns or uses
 * `endsWith` or `contains`. Use it to give a verdict without walking the tree.
 */
export function filterDomain(filter: Filter): Domain | undefined {
  const leaves = leavesOf(filter);
  const { column } = leaves[0];
  if (leaves.some((leaf) => leaf.column !== column || leaf.op === 'endsWith' || leaf.op === 'contains'))
    return undefined;
  return createDomain(column, matchesFilters([filter], { [column]: null }), rangesOf(filter));
}

/**
 * What all the filters together allow in one column. It takes in exactly those filters for which {@link filterDomain}
 * gives a domain on that column, so a scan that applies it has applied each of them.
 */
export function columnDomain(filters: readonly Filter[], column: string): Domain {
  const domains = filters.flatMap((filter) => filterDomain(filter) ?? []).filter((domain) => domain.column === column);
  const nullAllowed = domains.every((domain) => domain.nullAllowed);
  return createDomain(column, nullAllowed, intersect(domains.map((domain) => domain.ranges)));
}

function createDomain(column: string, nullAllowed: boolean, ranges: readonly Range[]): Domain {
  const isPoint = ({ low, high }: Range): boolean => !!low && !!high && compareValues(low.value, high.value) === 0;
  const values = ranges.every(isPoint) ? ranges.map((range) => range.low!.value) : undefined;
  const span = ranges.length > 0 ? { low: ranges[0].low, high: ranges.at(-1)!.high } : undefined;
  return { column, nullAllowed, ranges, values, span };
}

/** Where the cell is not NULL the logic has two values, so NOT is the complement. */
function rangesOf(filter: Filter): Range[] {
  if ('column' in filter) return leafRanges(filter);
  if (filter.op === 'not') return complement(rangesOf(filter.filter));
  return filter.op === 'and' ? intersect(filter.filters.map(rangesOf)) : unite(filter.filters.flatMap(rangesOf));
}

function leafRanges(filter: ColumnFilter): Range[] {
  const point = (value: Scalar): Range => ({ low: { value, inclusive: true }, high: { value, inclusive: true } });
  switch (filter.op) {
    case '=':
    case '<=>':
      return [point(filter.value)];
    case 'in':
      return unite(filter.values.map(point));
    case '<':
    case '<=':
      return [{ high: { value: filter.value, inclusive: filter.op === '<=' } }];
    case '>':
    case '>=':
      return [{ low: { value: filter.value, inclusive: filter.op === '>=' } }];
    case 'startsWith':
      return [prefixRange(filter.value)];
    case 'isNull':
      return [];
    default:
      return [{}];
  }
}
