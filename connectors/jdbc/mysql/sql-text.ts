import { TimestampNtz, type DataType, type SqlDate, type Timestamp, type Value } from '../../../sdk/index.js';

export const quote = (name: string): string => `\`${name.replaceAll('`', '``')}\``;
const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');
const inYears = (time: SqlDate | TimestampNtz): string | undefined => /^(?!0000)\d{4}-.*/.exec(String(time))?.[0];

/** A value as LOAD DATA reads it, with bytes in hexadecimal. Instants are in UTC, as the connection is. */
export function spell(value: NonNullable<Value>, type: DataType): string | undefined {
  switch (type.kind) {
    case 'boolean':
      return value ? '1' : '0';
    case 'float':
    case 'double':
      return Number.isFinite(value) ? (value as number).toExponential() : undefined;
    case 'binary':
      return hex(value as Uint8Array);
    case 'date':
      return inYears(value as SqlDate);
    case 'timestamp':
    case 'timestamp_ntz':
      return inYears(new TimestampNtz((value as Timestamp).micros));
    default:
      return String(value);
  }
}

/** Hexadecimal means the same with and without NO_BACKSLASH_ESCAPES and EMPTY_STRING_IS_NULL. */
export const textLiteral = (text: string): string => `_utf8mb4 X'${hex(Buffer.from(text))}'`;

const PREFIXES: Partial<Record<DataType['kind'], string>> = {
  binary: 'X',
  date: 'date ',
  timestamp: 'timestamp ',
  timestamp_ntz: 'timestamp ',
};

export function literal(value: NonNullable<Value>, type: DataType): string | undefined {
  if (typeof value === 'string') return /\p{Surrogate}/u.test(value) ? undefined : textLiteral(value);
  const [text, prefix] = [spell(value, type), PREFIXES[type.kind]];
  return text !== undefined && prefix ? `${prefix}'${text}'` : text;
}
