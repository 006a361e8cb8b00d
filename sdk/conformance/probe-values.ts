import type { Row, Value } from '../values/value.js';
import type { TestColumn } from './harness.js';
import { problemOf, rowProblem, type Problem } from './probe-columns.js';
import { describeError, errorOf } from './refusal.js';
import { difference, without } from './rows.js';
import { Table } from './table.js';
import { awkwardValues } from './values.js';

/** One awkward value in one column, and what went wrong with it, if anything. */
export interface Trial {
  readonly column: TestColumn;
  readonly value: Value;
  readonly problem?: Problem;
}

/**
 * Stores each awkward value in a row of its own and reads it back. All go in one write, which is halved until each
 * refused or changed value stands alone. One table serves throughout, unless a value makes it unreadable.
 */
export async function probeValues(
  first: Table,
  columns: readonly TestColumn[],
  put: (table: Table, rows: readonly Row[]) => Promise<unknown>,
): Promise<Trial[]> {
  let table = first;
  let held = await table.read();

  const attempt = async (trials: readonly Trial[]): Promise<Problem | undefined> => {
    const rows = table.newRows(trials.length).map((row, i) => ({ ...row, [trials[i].column.name]: trials[i].value }));
    const before = held;
    const refusal = await errorOf(() => put(table, rows));
    const unreadable = await errorOf(async () => (held = await table.read()));
    if (unreadable) {
      table = await Table.empty(table.store, table.spec.fields);
      held = [];
      return { kind: 'broken', message: `The table can no longer be read: ${describeError(unreadable)}` };
    }
    if (refusal) return problemOf(refusal, describeError(refusal), trials[0].column.name);
    const [written, added] = [table.asRead(rows), without(held, before)];
    if (!difference(added, written)) return undefined;
    const message = rowProblem(written[0], added)?.message ?? '';
    const limit = table.store.harness.knownLimits?.find((each) => each.applies(trials[0].value, trials[0].column));
    if (limit) return { kind: 'limit', message: limit.reason };
    return { kind: 'broken', message, lost: added.length === 0 };
  };

  const sift = async (trials: readonly Trial[]): Promise<Trial[]> => {
    const problem = trials.length > 0 ? await attempt(trials) : undefined;
    if (!problem) return [...trials];
    if (trials.length === 1) return [{ ...trials[0], problem }];
    const half = trials.length >> 1;
    return [...(await sift(trials.slice(0, half))), ...(await sift(trials.slice(half)))];
  };

  return sift(
    columns.flatMap((column) =>
      [...(column.nullable ? [null] : []), ...awkwardValues(column.type)].map((value) => ({ column, value })),
    ),
  );
}
