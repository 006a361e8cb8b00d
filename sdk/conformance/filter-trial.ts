import { leavesOf, type Filter } from '../filters/filter.js';
import type { OpenRelation } from '../host/open-relation.js';
import { fieldNamed } from '../types/schema.js';
import type { Row } from '../values/value.js';
import type { Sample } from './fixtures.js';
import { passes } from './reference.js';
import { describeError, errorOf } from './refusal.js';
import { difference, project, rowIdentity, without } from './rows.js';

/** What came of offering filters to a scan. */
export interface FilterTrial {
  /** Those that the connector took. */
  readonly pushed: readonly Filter[];
  readonly inexact: boolean;
  /** Whether fewer rows left the source than the exact filters alone would let through. */
  readonly narrowed: boolean;
  readonly problem?: string;
  /** The table's rows that were lost or wrongly kept. */
  readonly witnesses: readonly Row[];
}

export function columnsOf(filters: readonly Filter[]): string[] {
  return [...new Set(filters.flatMap(leavesOf).map((leaf) => leaf.column))];
}

/** As the engine does, it asks for a filter's columns only if it would have to check that filter again. */
export async function tryFilters(
  { table, rows }: Sample,
  opened: OpenRelation,
  filters: readonly Filter[],
): Promise<FilterTrial> {
  const pushed = filters.filter((filter) => opened.verdict(filter) !== 'unsupported');
  const exact = pushed.filter((filter) => opened.verdict(filter) === 'exact');
  const trial = { pushed, inexact: exact.length < pushed.length, narrowed: false, witnesses: [] };
  if (pushed.length === 0) return trial;

  const rechecked = pushed.filter((filter) => !exact.includes(filter));
  const key = table.spec.keyColumns.map((name) => fieldNamed(table.schema, name).name);
  const identifying = key.length > 0 ? key : table.columns;
  const columns = [...new Set([...identifying, ...columnsOf(rechecked)])];
  let actual!: Row[];
  const error = await errorOf(async () => (actual = await table.read({ columns, filters: pushed }, opened)));
  if (error) return { ...trial, problem: `The scan failed: ${describeError(error)}` };

  const shown = project(rows, columns);
  const [least, most] = [pushed, exact].map((each) => shown.filter((_, i) => passes(rows[i], each)));
  const problem = difference(actual, least, most);
  const wrong = new Set(problem && [...without(least, actual), ...without(actual, most)].map(rowIdentity));
  const witnesses = problem ? rows.filter((_, i) => wrong.has(rowIdentity(shown[i]))) : [];
  return { ...trial, narrowed: actual.length < most.length, problem, witnesses };
}
