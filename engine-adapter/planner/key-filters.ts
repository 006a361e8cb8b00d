import type { Filter } from '../../sdk/filters/filter.js';
import { quoteName } from '../../sdk/types/schema.js';
import type { Scalar } from '../../sdk/values/value.js';
import type { Typed, TypedCall } from '../plan/typed-expression.js';
import { displayName, literal } from '../sql/typing/index.js';
import type { KeyTarget } from './key-sources.js';
import { negotiate } from './offer-filters.js';
import { call } from './predicates.js';
import { toFilter } from './to-filter.js';

/** The distinct keys of a join's small side, NULL left out. */
export interface Keys {
  readonly count: number;
  /** In order: all of them, or if they are too many to send, the least and the greatest. */
  readonly values: readonly Scalar[];
}

/** The filters that a scan takes for these keys: their list, or else their range. The join itself checks the rows again. */
export function keyFilters({ scan, column, expression }: KeyTarget, { count, values }: Keys): Filter[] {
  if (count === 0) return [];
  const constants = values.map((value) => literal(value, expression.type));
  const offer = (name: string, operands: readonly Typed[]): Filter[] => {
    const predicate = { ...(call(name, expression, operands[0]) as TypedCall), args: [expression, ...operands] };
    const translation = toFilter(predicate, () => column.name);
    const taken = translation ? negotiate(scan.source, translation.filter) : [];
    return taken.filter(({ exact }) => exact || !scan.aggregation).map(({ filter }) => filter);
  };
  const listed = values.length === count ? offer('in', constants) : [];
  return listed.length > 0 ? listed : [...offer('>=', constants.slice(0, 1)), ...offer('<=', constants.slice(-1))];
}

/** A key filter as a plan shows it before the keys are known. */
export function describeKeyFilter({ column }: KeyTarget, key: Typed): string {
  return `${quoteName(column.name)} IN (the other side's ${displayName(key)}), if that side is small`;
}
