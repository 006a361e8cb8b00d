import { matchesFilters, verdictFor } from 'relata/sdk';
import type { Filter, Row, ScanTask, Verdict } from 'relata/sdk';
import { flawedGroups, flawedOrder } from './flawed-summaries.js';
import type { Has, StoredTable } from './flawed-store.js';

interface Connection {
  readonly pageSize: number;
  readonly login: string;
  readonly cursors: { open(): void; close(): void };
}
type Part = { index: number; login?: string };

const PARTS = 3;

/** The store's own reading of a filter, in three-valued logic. */
function truth(has: Has, filter: Filter, row: Row): boolean | null {
  if (filter.op === 'not') {
    const inner = truth(has, filter.filter, row);
    return inner === null && !has('negates NULL to true') ? null : !inner;
  }
  if ('filters' in filter) {
    const forgets = has('forgets half of an AND under an OR') && filter.op === 'and';
    const results = filter.filters.slice(0, forgets ? 1 : undefined).map((each) => truth(has, each, row));
    const decisive = filter.op === 'or';
    return results.includes(decisive) ? decisive : results.includes(null) ? null : !decisive;
  }
  const cell = row[filter.column];
  if (cell === null && !['isNull', 'isNotNull', '<=>'].includes(filter.op)) return null;
  if (cell === null && filter.op === '<=>' && has('takes <=> for =')) return null;
  const value = 'value' in filter ? filter.value : undefined;
  const isOrder = ['<', '<=', '>', '>='].includes(filter.op);
  const compared = (left: unknown, right: unknown) =>
    matchesFilters([{ ...filter, value: right } as Filter], { [filter.column]: left as never });

  if (typeof cell === 'string' && typeof value === 'string') {
    const isBlind = has('compares text without letter case') || has('counts on a recheck to mend a case-blind <>');
    if (isBlind && filter.op === '=') {
      return compared(cell.toLowerCase(), value.toLowerCase());
    }
    if (has('orders text by locale') && isOrder) return compared(cell.localeCompare(value, 'en'), 0);
    if (has('orders text by UTF-16') && isOrder) return compared(cell < value ? -1 : +(cell > value), 0);
    if (has('leaves LIKE wildcards unescaped') && filter.op === 'startsWith') {
      const pattern = value
        .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
        .replaceAll('%', '.*')
        .replaceAll('_', '.');
      return new RegExp(`^${pattern}`, 's').test(cell);
    }
    if (has('leaves a quote unescaped') && value.includes("'")) throw new Error('You have an error in your syntax');
  }
  if (typeof cell === 'number' && typeof value === 'number') {
    if (has('drops NaN from a range') && isOrder && Number.isNaN(cell)) return false;
    if (has('compares a float as a double') && filter.op === '=' && filter.column.endsWith('float')) {
      return compared(cell, Number.isFinite(value) && !Number.isInteger(value) ? Number(value.toPrecision(7)) : value);
    }
    if (has('orders negative keys last') && isOrder && filter.column === 'id') return compared(cell >>> 0, value >>> 0);
  }
  if (has('includes an open bound') && filter.op === '<') return matchesFilters([{ ...filter, op: '<=' }], row);
  if (filter.op === 'in' && has('cuts a list at 1,000 values'))
    return matchesFilters([{ ...filter, values: filter.values.slice(0, 1000) }], row);
  if (filter.op === 'in' && has('binds a parameter for each value') && filter.values.length > 2100)
    throw new Error('Too many parameters');
  return matchesFilters([filter], row);
}

export function flawedScan(has: Has, table: StoredTable, connection: Connection) {
  const { pageSize, login, cursors } = connection;
  const names = table.schema.fields.map((field) => field.name);
  const isInexact = (column: string) => column.endsWith('binary');
  const done = new Set<number>();
  let listed = false;
  let sharedAt = 0;

  function rowsIn({ partition, filters, columns, limit, orderBy, aggregation }: ScanTask<Part>): Row[] {
    if (has('keeps partitions in the relation') && !listed) return [];
    if (has('can be read only once') && done.size === done.add(partition.index).size) return [];
    if (has('needs a first row') && table.rows.size === 0) throw new TypeError('Cannot read properties of undefined');
    if (has('gives no rows for no columns') && columns.length === 0) return [];
    let rows = [...table.rows.values()].filter((row, i) => {
      if (has('loses rows past the fiftieth') && i >= 50) return false;
      if (has('has no partition for NULL') && row[names[1]] === null) return false;
      return i % PARTS === partition.index || (has('has partitions that overlap') && i === 5);
    });
    if (has('limits before it filters')) rows = rows.slice(0, limit);
    if (has('aggregates before it filters') && aggregation) return flawedGroups(has, aggregation, rows);
    const applied = has('filters only on the columns that it fetches')
      ? filters.filter((filter) => !('column' in filter) || columns.includes(filter.column))
      : filters;
    const skipsInexact = has('never uses an inexact filter');
    rows = rows.filter((row) =>
      applied.every((filter) => (skipsInexact && verdict(filter) === 'inexact') || truth(has, filter, row) === true),
    );
    const [only] = filters;
    if (has('looks up a repeated key twice') && only?.op === 'in') {
      rows = rows.flatMap((row) =>
        only.values
          .filter((value) => value === row[only.column])
          .slice(1)
          .map(() => row)
          .concat(row),
      );
    }
    if (aggregation) return flawedGroups(has, aggregation, rows);
    if (orderBy) rows = flawedOrder(has, orderBy, rows);
    if (has('drops a row whose chosen cells are NULL') && columns.length > 0) {
      rows = rows.filter((row) => columns.some((column) => row[column] !== null));
    }
    if (has('shares the limit between partitions') && limit) return rows.slice(0, Math.floor(limit / PARTS));
    return has('ignores the limit') ? rows : rows.slice(0, limit);
  }

  function verdict(filter: Filter): Verdict {
    if (has('counts on a recheck to mend a case-blind <>')) return 'inexact';
    return verdictFor(filter, (column) => {
      const each = isInexact(column) ? 'inexact' : 'exact';
      return { equality: each, order: each, text: each };
    });
  }

  function shape(row: Row, columns: readonly string[]): object {
    if (has('fetches every column')) return row;
    const sources = has('gives columns in the order of the table') ? names.filter((n) => columns.includes(n)) : columns;
    return Object.fromEntries(columns.map((column, i) => [column, row[sources[i]]]));
  }

  return {
    prunes: true,
    limits: true,
    verdict,
    sorts: () => true,
    aggregates: () => true,
    statistics: () => ({
      rows: has('gives -1 for an unknown size') ? -1 : table.rows.size * (has('gives bytes as rows') ? 512 : 1),
    }),
    files: () => (has('lists none of its files') ? { format: 'parquet' as const, paths: [] } : undefined),
    partitions(): Part[] {
      listed = true;
      const extra = has('puts its password in a partition') ? { login } : {};
      const index = (i: number) => (has('puts a bigint in a partition') ? (BigInt(i) as never) : i);
      return Array.from({ length: PARTS }, (_, i) => ({ index: index(i), ...extra }));
    },
    async *buildScan(task: ScanTask<Part>) {
      const rows = rowsIn(task);
      let finished = false;
      cursors.open();
      try {
        sharedAt = 0;
        for (let at = 0; at < rows.length;) {
          await new Promise(setImmediate);
          if (has('shares a cursor between scans')) at = sharedAt;
          yield rows.slice(at, at + pageSize).map((row) => shape(row, task.columns));
          sharedAt = at += pageSize + (has('skips a row between pages') ? 1 : 0);
          if (has('takes a short page for the last') && at >= 2 * pageSize) break;
          if (has('hangs on its second page') && at < rows.length) await new Promise(() => {});
        }
        finished = true;
      } finally {
        if (finished || !has('closes its cursor only at the end')) cursors.close();
      }
    },
  };
}
