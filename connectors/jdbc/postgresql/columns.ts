import type { FieldDef } from 'pg';
import { blanksPast, finerThan } from '../client/objections.js';
import type { JdbcColumn } from '../dialect.js';
import { postgresqlTypes, typeWithOid } from './type-mapping.js';

/** A type's modifier counts a header of this size. */
const HEADER = 4;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

function digitsOf(modifier: number): { precision: number; scale: number } {
  if (modifier < 0) return { precision: 38, scale: 18 };
  // The scale is a signed number of 11 bits, and may be above the precision.
  const [precision, scale] = [(modifier - HEADER) >> 16, ((modifier - HEADER) << 21) >> 21];
  return {
    precision: Math.min(38, scale < 0 ? precision - scale : Math.max(precision, scale)),
    scale: Math.min(38, Math.max(0, scale)),
  };
}

const always = (): boolean => true;
const time = (modifier: number): Partial<JdbcColumn> => (modifier < 0 ? {} : { objection: finerThan(modifier) });
const TRAITS: Readonly<Record<string, (modifier: number) => Partial<JdbcColumn>>> = {
  numeric: (modifier) => ({ anyDigits: modifier < 0 }),
  text: () => ({ seeks: always }),
  varchar: (modifier) => ({ seeks: always, objection: modifier < 0 ? undefined : blanksPast(modifier - HEADER) }),
  char: () => ({ seeks: always, objection: blanksPast(0) }),
  uuid: () => ({ seeks: (value) => UUID.test(value as string) }),
  timestamp: time,
  timestamptz: time,
  // A composite value whose members are all NULL passes IS NULL, but is read as text.
  'any other': () => ({ comparisons: null }),
};

export function columnOf(
  { name, dataTypeID, dataTypeModifier }: FieldDef,
  nullable: boolean,
  isUtf8: boolean,
): JdbcColumn {
  const store = typeWithOid(dataTypeID)?.store ?? 'any other';
  const [field] = postgresqlTypes.fromStore([{ name, store, nullable, ...digitsOf(dataTypeModifier) }]).fields;
  const inOtherBytes = !isUtf8 && field.type.kind === 'string' && { comparisons: {} };
  return { ...field, ...inOtherBytes, ...TRAITS[store]?.(dataTypeModifier) };
}
