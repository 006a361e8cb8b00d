import {
  RelataError,
  TimestampNtz,
  type DataType,
  type SqlDate,
  type Timestamp,
  type Value,
} from '../../../sdk/index.js';

const LONGEST_NAME = 63;
/** The server's first day is in 4714 BC, and its last timestamp in 294276. */
const YEARS = [-4712, 294_275];

export function quote(name: string): string {
  if (Buffer.byteLength(name) > LONGEST_NAME || name.includes('\0')) {
    const message = `PostgreSQL would cut the name "${name}": it keeps ${LONGEST_NAME} bytes, and no NUL. Choose another.`;
    throw new RelataError('UNSUPPORTED_FEATURE', message);
  }
  return `"${name.replaceAll('"', '""')}"`;
}

/** The server has no year 0, and counts back from 1 BC. */
function withEra(time: SqlDate | TimestampNtz, zone: string = ''): string | undefined {
  const [, digits, rest] = /^([+-]?\d+)(.*)$/.exec(String(time))!;
  const year = Number(digits);
  if (year < YEARS[0] || year > YEARS[1]) return undefined;
  return `${String(year > 0 ? year : 1 - year).padStart(4, '0')}${rest}${zone}${year > 0 ? '' : ' BC'}`;
}

/** A value as the server parses it, whatever its DateStyle and TimeZone. */
export function spell(value: NonNullable<Value>, type: DataType): string | undefined {
  switch (type.kind) {
    case 'string':
      return /[\0\p{Surrogate}]/u.test(value as string) ? undefined : (value as string);
    case 'float':
    case 'double':
      return Object.is(value, -0) ? '-0' : String(value);
    case 'binary':
      return `\\x${Buffer.from(value as Uint8Array).toString('hex')}`;
    case 'date':
      return withEra(value as SqlDate);
    case 'timestamp':
    case 'timestamp_ntz':
      return withEra(new TimestampNtz((value as Timestamp).micros), type.kind === 'timestamp' ? '+00' : '');
    case 'array': {
      const texts = (value as Value[]).map((each) => (each === null ? null : spell(each, type.element)));
      if (texts.includes(undefined)) return undefined;
      return `{${texts.map((text) => (text === null ? 'NULL' : `"${text!.replace(/["\\]/g, '\\$&')}"`)).join(',')}}`;
    }
    default:
      return String(value);
  }
}

/** The E form means the same whatever standard_conforming_strings is. */
export const textLiteral = (text: string): string => `E'${text.replace(/['\\]/g, '$&$&')}'`;

const UNQUOTED: readonly DataType['kind'][] = ['boolean', 'tinyint', 'smallint', 'int', 'bigint', 'decimal'];

/** A quoted literal takes its column's type, so a `real` is compared as one. */
export function literal(value: NonNullable<Value>, type: DataType): string | undefined {
  const text = spell(value, type);
  return text === undefined || UNQUOTED.includes(type.kind) ? text : textLiteral(text);
}
