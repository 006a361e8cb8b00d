/**
 * Apache Kudu: `format("kudu")` reads and writes tables, and {@link KuduContext} creates and drops them.
 *
 * @packageDocumentation
 */
export { DefaultSource } from './default-source.js';
export { KuduContext } from './kudu-context.js';
export type { HashPartitioning, KuduTableOptions, RangePartitioning } from './table-spec.js';
