/**
 * SQL databases: `format("jdbc")` reads and writes MariaDB, MySQL and PostgreSQL, and {@link createJdbcSource} adds others.
 *
 * @packageDocumentation
 */
export { createJdbcSource, DefaultSource } from './default-source.js';
export type {
  BulkLoader,
  Endpoint,
  JdbcColumn,
  JdbcConnection,
  JdbcDialect,
  JdbcTable,
  JdbcType,
  KeyedChange,
  StatementResult,
  TlsSettings,
} from './dialect.js';
