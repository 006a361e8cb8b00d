import type { ColumnFilter, Filter } from './filter.js';

/**
 * What a scan does with a filter.
 *
 * - `exact`: it returns just the rows for which the filter is true by Spark's rules, and the engine trusts it.
 * - `inexact`: it returns at least those rows, and the engine checks them again.
 * - `unsupported`: the scan never sees the filter.
 *
 * Checking again cannot bring back a row, so a store that might drop one (another collation, NaN below the numbers)
 * must answer `unsupported`, not `inexact`.
 */
export type Verdict = 'exact' | 'inexact' | 'unsupported';

/** Which comparisons a store gets right on a column. What is left out is `unsupported`. */
export interface Comparisons {
  /** For `=`, `<=>` and `in`. */
  readonly equality?: Verdict;
  /** For `<`, `<=`, `>` and `>=`. */
  readonly order?: Verdict;
  /** For `startsWith`, `endsWith` and `contains`. */
  readonly text?: Verdict;
}

/**
 * The verdict on a whole filter for a store that has AND, OR and NOT, given the comparisons of each column
 * (`undefined` for a column that it cannot test at all). A negated superset would lose rows, so NOT needs `exact`.
 */
export function verdictFor(filter: Filter, comparisonsOf: (column: string) => Comparisons | undefined): Verdict {
  if ('column' in filter) return leafVerdict(filter, comparisonsOf(filter.column));
  if (filter.op === 'not') return verdictFor(filter.filter, comparisonsOf) === 'exact' ? 'exact' : 'unsupported';
  const verdicts = filter.filters.map((operand) => verdictFor(operand, comparisonsOf));
  return verdicts.includes('unsupported') ? 'unsupported' : verdicts.includes('inexact') ? 'inexact' : 'exact';
}

const KIND: Partial<Record<ColumnFilter['op'], keyof Comparisons>> = {
  '=': 'equality',
  '<=>': 'equality',
  in: 'equality',
  '<': 'order',
  '<=': 'order',
  '>': 'order',
  '>=': 'order',
  startsWith: 'text',
  endsWith: 'text',
  contains: 'text',
};

function leafVerdict(filter: ColumnFilter, comparisons: Comparisons | undefined): Verdict {
  if (!comparisons) return 'unsupported';
  const kind = KIND[filter.op];
  return kind ? (comparisons[kind] ?? 'unsupported') : 'exact';
}
