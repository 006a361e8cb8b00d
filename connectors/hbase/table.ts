import type { Cluster } from './client/cluster.js';
import type { TableRegions } from './client/regions.js';
import type { Mapping } from './mapping.js';
import type { HBaseOptions } from './options.js';

/** A table that exists, as the user's options describe it. */
export interface HBaseTable {
  readonly name: string;
  readonly cluster: Cluster;
  readonly regions: TableRegions;
  /** All that it has, mapped or not. */
  readonly families: readonly string[];
  readonly mapping: Mapping;
  readonly options: HBaseOptions;
}
