import { defineTypeMapping, Timestamp, TimestampNtz, type DataType, type TypeMappingRow } from '../../sdk/index.js';
import * as bytes from './encodings/bytes.js';
import { binary, utf8, type Codec } from './encodings/codec.js';
import * as text from './encodings/text.js';

export type Encoding = 'bytes' | 'text';

export interface HBaseType extends TypeMappingRow {
  readonly asBytes: Codec;
  readonly asText: Codec;
}

const ordered = { equality: 'inexact', order: 'inexact' } as const;

// prettier-ignore
export const hbaseTypes = defineTypeMapping<HBaseType>('HBase', [
  { store: 'boolean',       type: 'boolean',       asBytes: bytes.boolean,                    asText: text.boolean,       ...ordered, note: 'One byte. True is written as FF, and any byte but 00 reads as true.' },
  { store: 'byte',          type: 'tinyint',       asBytes: bytes.integer(1),                 asText: text.integer,       ...ordered },
  { store: 'short',         type: 'smallint',      asBytes: bytes.integer(2),                 asText: text.integer,       ...ordered },
  { store: 'int',           type: 'int',           asBytes: bytes.integer(4),                 asText: text.integer,       ...ordered },
  { store: 'long',          type: 'bigint',        asBytes: bytes.long,                       asText: text.integer,       ...ordered },
  { store: 'float',         type: 'float',         asBytes: bytes.floatingPoint(4),           asText: text.floatingPoint, ...ordered },
  { store: 'double',        type: 'double',        asBytes: bytes.floatingPoint(8),           asText: text.floatingPoint, ...ordered },
  { store: 'BigDecimal',    type: 'decimal',       asBytes: bytes.bigDecimal,                 asText: text.decimal,                   note: 'A value that would need rounding is an error.' },
  { store: 'String',        type: 'string',        asBytes: utf8,                             asText: utf8,               ...ordered, note: 'UTF-8 in both encodings.' },
  { store: 'byte[]',        type: 'binary',        asBytes: binary,                           asText: binary,             ...ordered, note: 'Unchanged in both encodings.' },
  { store: 'long (day)',    type: 'date',          asBytes: bytes.date,                       asText: text.date,          ...ordered, note: 'Milliseconds since 1970 of midnight in UTC. Any other time is an error.' },
  { store: 'long (instant)', type: 'timestamp',    asBytes: bytes.milliseconds(Timestamp),    asText: text.timestamp,     ...ordered, note: 'Milliseconds since 1970. Writing microseconds is an error.' },
  { store: 'long (clock)',  type: 'timestamp_ntz', asBytes: bytes.milliseconds(TimestampNtz), asText: text.timestampNtz,  ...ordered, note: 'As timestamp, on a clock in UTC.' },
]);

/** Refuses a type that a cell cannot hold. */
export function codecOf(column: string, type: DataType, encoding: Encoding): Codec {
  const [{ mapping }] = hbaseTypes.toStore({ fields: [{ name: column, type, nullable: true }] }).fields;
  return encoding === 'bytes' ? mapping.asBytes : mapping.asText;
}
