import type { InsertableRelation, PrunedFilteredScan } from '../../sdk/index.js';
import { verdictOn } from './pushdown.js';
import { planPartitions, scanPartition, type RegionBounds } from './scan.js';
import type { HBaseTable } from './table.js';
import { writeJob } from './write.js';

export type HBaseRelation = PrunedFilteredScan<RegionBounds> & InsertableRelation;

export function hbaseRelation(table: HBaseTable, warn: (message: string) => void): HBaseRelation {
  const { name, mapping, options } = table;
  return {
    name,
    schema: mapping,
    keyColumns: mapping.key.map((part) => part.name),
    prunes: true,
    limits: true,
    verdict: (filter) => verdictOn(mapping, filter, options['hbase.spark.pushdown.columnfilter']),
    partitions: (request) => planPartitions(table, request),
    buildScan: (task) => scanPartition(table, task),
    operations: ['upsert', 'delete'],
    overwrites: true,
    insert: (request) => writeJob(table, request, warn),
  };
}
