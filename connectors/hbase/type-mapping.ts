import { defineTypeMapping, Timestamp, TimestampNtz, type DataType, type TypeMappingRow } from '../../sdk/index.js';
import * as bytes from './encodings/bytes.js';
import { binary, utf8, type Codec } from './encodings/codec.js';
import * as text from './encodings/text.js';

export type Encoding = 'bytes' | 'text';

export interface HBaseType extends TypeMappingRow, Record<Encoding, Codec> {}

const ordered = { equality: 'inexact', order: 'inexact' } as const;

// prettier-ignore
export const hbaseTypes = defineTypeMapping<HBaseType>('HBase', [
  { store: 'boolean',       type: 'boolean',       bytes: bytes.boolean,                    text: text.boolean,       ...ordered, note: 'One byte. True is written as FF, and any byte but 00 reads as true.' },
  { store: 'byte',          type: 'tinyint',       bytes: bytes.integer(1),                 text: text.integer,       ...ordered },
  { store: 'short',         type: 'smallint',      bytes: bytes.integer(2),                 text: text.integer,       ...ordered },
  { store: 'int',           type: 'int',           bytes: bytes.integer(4),                 text: text.integer,       ...ordered },
  { store: 'long',          type: 'bigint',        bytes: bytes.long,                       text: text.integer,       ...ordered },
  { store: 'float',         type: 'float',         bytes: bytes.floatingPoint(4),           text: text.floatingPoint, ...ordered },
  { store: 'double',        type: 'double',        bytes: bytes.floatingPoint(8),           text: text.floatingPoint, ...ordered },
  { store: 'BigDecimal',    type: 'decimal',       bytes: bytes.bigDecimal,                 text: text.decimal,                   note: 'A value that would need rounding is an error.' },
  { store: 'String',        type: 'string',        bytes: utf8,                             text: utf8,               ...ordered, note: 'UTF-8 in both encodings.' },
  { store: 'byte[]',        type: 'binary',        bytes: binary,                           text: binary,             ...ordered, note: 'Unchanged in both encodings.' },
  { store: 'long (day)',    type: 'date',          bytes: bytes.date,                       text: text.date,          ...ordered, note: 'Milliseconds since 1970 of midnight in UTC. Any other time is an error.' },
  { store: 'long (instant)', type: 'timestamp',    bytes: bytes.milliseconds(Timestamp),    text: text.timestamp,     ...ordered, note: 'Milliseconds since 1970. Writing microseconds is an error.' },
  { store: 'long (clock)',  type: 'timestamp_ntz', bytes: bytes.milliseconds(TimestampNtz), text: text.timestampNtz,  ...ordered, note: 'As timestamp, on a clock in UTC.' },
]);

/** Refuses a type that a cell cannot hold. */
export function codecOf(column: string, type: DataType, encoding: Encoding): Codec {
  return hbaseTypes.toStore({ fields: [{ name: column, type, nullable: true }] }).fields[0].mapping[encoding];
}
