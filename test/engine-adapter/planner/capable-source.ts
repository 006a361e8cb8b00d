import { defineSource, matchesFilters, type Row, type ScanTask, type TableScan } from 'relata/sdk';
import { flawedGroups, flawedOrder } from '../../sdk/conformance/flawed-summaries.js';

const PARTITIONS = 3;
const noFault = () => false;

/** A source of three partitions that takes everything. It records its tasks, and counts the rows that leave it. */
export function capableSource(schema: string, rows: readonly Row[], overrides: Partial<TableScan> = {}) {
  const seen = { rows: 0, tasks: [] as ScanTask[] };
  const relation: TableScan = {
    schema,
    prunes: true,
    limits: true,
    verdict: () => 'exact',
    sorts: () => true,
    aggregates: () => true,
    statistics: () => ({ rows: rows.length }),
    partitions: () => Array.from({ length: PARTITIONS }, (_, i) => i),
    buildScan(task) {
      const { partition, filters, orderBy = [], limit, aggregation } = task;
      const own = rows.filter((row, i) => i % PARTITIONS === partition && matchesFilters(filters, row));
      const first = flawedOrder(noFault, orderBy, own).slice(0, limit);
      const given = aggregation ? flawedGroups(noFault, aggregation, own) : task.orderBy ? first.reverse() : first;
      seen.tasks.push(task);
      seen.rows += given.length;
      return given;
    },
    ...overrides,
  };
  return { source: defineSource({ createRelation: () => relation }), seen };
}
