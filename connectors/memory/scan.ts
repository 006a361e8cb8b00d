import { crc32 } from 'node:zlib';
import { matchesFilters, type Row, type ScanTask } from '../../sdk/index.js';
import { candidates } from './pushdown.js';
import type { Table } from './table.js';

/** A row's partition depends on its key alone, so a write between two partitions' reads cannot move it. */
export function* scan(table: Table, numPartitions: number, task: ScanTask<number>): Generator<Row> {
  let wanted = task.limit ?? Infinity;
  for (const [key, row] of candidates(table, task.filters)) {
    if (numPartitions > 1 && crc32(key) % numPartitions !== task.partition) continue;
    if (!matchesFilters(task.filters, row)) continue;
    if (wanted-- === 0) return;
    yield Object.fromEntries(task.columns.map((column) => [column, row[column]]));
  }
}
