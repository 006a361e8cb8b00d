import type { KuduColumn } from '../driver.js';
import { kuduTypeOf } from '../type-mapping.js';
import type { Message } from './codec.js';
import type { Partitioning } from './partitioning.js';

/** A table's columns and partitioning, from the master's description. */
export function fromTableSchema(reply: Message<'GetTableSchemaResponsePB'>): {
  columns: KuduColumn[];
  partitioning: Partitioning;
} {
  const described = reply.schema?.columns ?? [];
  const columns = described.map(fromColumnSchema);
  const { hashSchema = [], rangeSchema, customHashSchemaRanges } = reply.partitionSchema ?? {};
  const resolve = (identifiers: readonly Message<'ColumnIdentifierPB'>[] = []): KuduColumn[] =>
    identifiers.map(({ id }) => columns[described.findIndex((column) => column.id === id)]);
  const hash = hashSchema.map(({ columns, numBuckets, seed = 0 }) => ({
    columns: resolve(columns),
    buckets: numBuckets!,
    seed,
  }));
  return {
    columns,
    partitioning: { hash: customHashSchemaRanges ? undefined : hash, range: resolve(rangeSchema?.columns) },
  };
}

function fromColumnSchema(column: Message<'ColumnSchemaPB'>): KuduColumn {
  const { name = '', isKey = false, isNullable = false, typeAttributes, immutable, isAutoIncrementing } = column;
  const { store, width, type } = kuduTypeOf(name, column.type);
  const { precision, scale = 0, length } = typeAttributes ?? {};
  const attributes = type === 'decimal' ? { precision, scale } : store === 'VARCHAR' ? { length } : {};
  return {
    name,
    store,
    width,
    ...attributes,
    key: isKey,
    nullable: isNullable,
    immutable,
    autoIncrementing: isAutoIncrementing,
  };
}

export function toColumnSchema(column: KuduColumn): Message<'ColumnSchemaPB'> {
  const { name, store, key, nullable, precision, scale, length, immutable, autoIncrementing } = column;
  return {
    name,
    type: store as Message<'ColumnSchemaPB'>['type'],
    isKey: key,
    isNullable: nullable,
    typeAttributes: precision || length ? { precision, scale, length } : undefined,
    immutable,
    isAutoIncrementing: autoIncrementing,
  };
}
