import { Decimal, defineTypeMapping, RelataError, SqlDate, Timestamp, type TypeMappingRow } from 'relata/sdk';
import type { Has } from './flawed-store.js';

type Codec = (value: never) => unknown;

const refuseNul = (error: Error) => (text: string) => {
  if (text.includes('\0')) throw error;
  return text;
};

/** Each fault replaces the `encode` of one type. */
const FAULTS: Record<string, [type: string, encode: Codec]> = {
  'passes a bigint through a double': ['bigint', (value: bigint) => BigInt.asIntN(64, BigInt(Number(value)))],
  'passes a decimal through a double': [
    'decimal',
    (value: Decimal) => new Decimal(BigInt(Math.trunc(Number(value.unscaled) * (1 - 2 ** -53) + 0.5)), value.scale),
  ],
  'passes a timestamp through a Date': ['timestamp', (value: Timestamp) => value.toDate()],
  'moves a two-digit year into the 1900s': [
    'date',
    (value: SqlDate) => {
      const { year, month, day } = value.toCalendar();
      return new SqlDate(Date.UTC(year, month - 1, day) / 86_400_000);
    },
  ],
  'passes a double through JSON': ['double', (value: number) => JSON.parse(JSON.stringify(value))],
  'passes bytes through a string': ['binary', (value: Uint8Array) => Buffer.from(Buffer.from(value).toString())],
  'stores empty text as NULL': ['string', (value: string) => value || null],
  'trims trailing blanks': ['string', (value: string) => value.trimEnd()],
  'cuts text at a NUL': ['string', (value: string) => value.split('\0')[0]],
  'cuts long text': ['string', (value: string) => value.slice(0, 255)],
  'refuses a value without saying which': ['string', refuseNul(new Error('Error 22021'))],
  'stores a value that it cannot read': ['int', (value: number) => (value < 0 ? value >>> 0 : value)],
};

export function flawedTypes(has: Has) {
  const rows: TypeMappingRow[] = [
    ...['boolean', 'int', 'bigint', 'float', 'double', 'decimal', 'binary', 'date', 'timestamp'].map((type) => ({
      store: type.toUpperCase(),
      type,
    })),
    { store: 'TEXT', type: 'string', encode: refuseNul(new RelataError('INVALID_VALUE', 'Text cannot hold NUL.')) },
  ];
  const [type, encode] = Object.entries(FAULTS).find(([name]) => has(name))?.[1] ?? [];
  return defineTypeMapping(
    'the flawed store',
    rows.map((row) => (row.type === type ? { ...row, encode } : row)),
  );
}
