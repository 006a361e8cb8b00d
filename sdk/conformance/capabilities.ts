import type { Capability } from './check.js';
import { aggregates } from './checks/aggregates.js';
import { catalog } from './checks/catalog.js';
import { failedWrites } from './checks/failed-writes.js';
import { files } from './checks/files.js';
import { filters } from './checks/filters.js';
import { limit } from './checks/limit.js';
import { names } from './checks/names.js';
import { operations } from './checks/operations.js';
import { options } from './checks/options.js';
import { partitions } from './checks/partitions.js';
import { pruning } from './checks/pruning.js';
import { reads } from './checks/reads.js';
import { saveModes } from './checks/save-modes.js';
import { secrets } from './checks/secrets.js';
import { statistics } from './checks/statistics.js';
import { stopping } from './checks/stopping.js';
import { topN } from './checks/top-n.js';
import { types } from './checks/types.js';

/** In the report's order. A new capability of the SDK gets a file in checks/ and a place here. */
export const CAPABILITIES: readonly Capability[] = [
  reads,
  types,
  names,
  pruning,
  filters,
  limit,
  topN,
  aggregates,
  statistics,
  partitions,
  files,
  stopping,
  saveModes,
  failedWrites,
  operations,
  catalog,
  options,
  secrets,
];
