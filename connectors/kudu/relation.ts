import type { InsertableRelation, PrunedFilteredScan } from '../../sdk/index.js';
import type { KuduTable } from './driver.js';
import type { KuduOptions } from './options.js';
import { verdictOf } from './pushdown.js';
import { planScan, scanTablet } from './scan.js';
import { kuduTypes } from './type-mapping.js';
import { operationsOf, planWrite, type PartitionReport } from './write.js';

export function kuduRelation(
  table: KuduTable,
  options: KuduOptions,
): PrunedFilteredScan<string> & InsertableRelation<PartitionReport> {
  // Under ignoreNull a NULL means "leave this cell alone", which a NOT NULL column allows too.
  const accepted = table.columns.map((column) => ({
    ...column,
    nullable: column.nullable || (options['kudu.ignoreNull'] && !column.key),
  }));
  return {
    name: table.name,
    schema: kuduTypes.fromStore(accepted),
    keyColumns: table.columns.filter(({ key }) => key).map(({ name }) => name),
    prunes: true,
    limits: true,
    verdict: (filter) => verdictOf(filter, table.columns),
    partitions: (request) => planScan(table, options, request),
    buildScan: (task) => scanTablet(table, options, task),
    operations: operationsOf(options),
    insert: (request) => planWrite(table, options, request),
  };
}
