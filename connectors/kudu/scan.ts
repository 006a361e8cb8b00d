import { createBatch, type Batch, type ScanRequest, type ScanTask } from '../../sdk/index.js';
import { toArrow } from './cells.js';
import type { KuduTable, ScanSpec } from './driver.js';
import type { KuduOptions } from './options.js';
import { toPredicates } from './pushdown.js';

/** A scan token for each tablet that may hold a row that passes. */
export async function planScan(table: KuduTable, options: KuduOptions, request: ScanRequest): Promise<string[]> {
  const spec = toScanSpec(table, options, request);
  return spec ? table.planScan(spec) : [];
}

export async function* scanTablet(
  table: KuduTable,
  options: KuduOptions,
  task: ScanTask<string>,
): AsyncGenerator<Batch> {
  const spec = toScanSpec(table, options, task);
  if (!spec) return;
  const { schema } = task;
  const columns = schema.fields.map((field) => table.columns.find(({ name }) => name === field.name)!);
  for await (const { rows, columns: cells } of table.scan(task.partition, spec)) {
    const arrow = schema.fields.map(({ type }, i) => toArrow(cells[i], rows, columns[i], type));
    yield createBatch(schema, arrow, rows);
  }
}

function toScanSpec(table: KuduTable, options: KuduOptions, request: ScanRequest): ScanSpec | undefined {
  const { columns, filters, limit, signal } = request;
  const predicates = toPredicates(filters, table.columns);
  if (!predicates || limit === 0) return undefined;
  const snapshotMs = options['kudu.snapshotTimestampMs'];
  return {
    columns,
    predicates,
    limit,
    signal,
    batchBytes: options['kudu.batchSize'],
    faultTolerant: options['kudu.faultTolerantScan'],
    leaderOnly: options['kudu.scanLocality'] === 'leader_only',
    keepAliveMs: options['kudu.keepAlivePeriodMs'],
    requestTimeoutMs: options['kudu.scanRequestTimeoutMs'],
    snapshotMicros: snapshotMs === undefined ? undefined : BigInt(snapshotMs) * 1000n,
  };
}
