import { defineTypeMapping } from '../../../sdk/index.js';
import type { JdbcType } from '../dialect.js';

export interface PostgresqlType extends JdbcType {
  /** The type's number in every server. */
  readonly oid?: number;
}

const exact = { equality: 'exact', order: 'exact' } as const;
const asText = (column: string): string => `${column}::text`;
/** The database's own collation would order text as a dictionary does. */
const bytes = { ...exact, text: 'exact', comparable: (column: string) => `(${column}::text collate "C")` } as const;
const printed = { select: asText, readOnly: true };

// prettier-ignore
export const postgresqlTypes = defineTypeMapping<PostgresqlType>('PostgreSQL', [
  { store: 'boolean',       oid: 16,   type: 'boolean',              ...exact },
  { store: 'smallint',      oid: 21,   type: 'smallint',             ...exact },
  { store: 'int2',                     type: 'tinyint',              ...exact, note: 'For new tables. It is read as smallint.' },
  { store: 'integer',       oid: 23,   type: 'int',                  ...exact },
  { store: 'bigint',        oid: 20,   type: 'bigint',               ...exact },
  { store: 'real',          oid: 700,  type: 'float',                ...exact, note: 'NaN is above every number, as in Spark.' },
  { store: 'float8',        oid: 701,  type: 'double',               ...exact, note: 'As real.' },
  { store: 'numeric',       oid: 1700, type: 'decimal',              ...exact, note: 'With no precision, decimal(38,18). A value that does not fit is an error.' },
  { store: 'text',          oid: 25,   type: 'string',               ...bytes, note: 'There is no NUL character. Text is pushed only to a UTF-8 database.' },
  { store: 'varchar',       oid: 1043, type: 'string',               ...bytes },
  { store: 'char',          oid: 1042, type: 'string',               ...bytes, ...printed, note: 'Read without its padding. Writing a trailing blank is an error.' },
  { store: 'uuid',          oid: 2950, type: 'string',               ...bytes, ...printed },
  { store: 'bytea',         oid: 17,   type: 'binary',               ...exact },
  { store: 'date',          oid: 1082, type: 'date',                 ...exact, note: '`infinity` is an error, in timestamps too.' },
  { store: 'timestamp',     oid: 1114, type: 'timestamp_ntz',        ...exact },
  { store: 'timestamptz',   oid: 1184, type: 'timestamp',            ...exact },
  { store: 'boolean[]',     oid: 1000, type: 'array<boolean>',       note: 'An array of two or more dimensions is an error.' },
  { store: 'smallint[]',    oid: 1005, type: 'array<smallint>' },
  { store: 'integer[]',     oid: 1007, type: 'array<int>' },
  { store: 'bigint[]',      oid: 1016, type: 'array<bigint>' },
  { store: 'real[]',        oid: 1021, type: 'array<float>' },
  { store: 'float8[]',      oid: 1022, type: 'array<double>' },
  { store: 'text[]',        oid: 1009, type: 'array<string>' },
  { store: 'varchar[]',     oid: 1015, type: 'array<string>' },
  { store: 'bytea[]',       oid: 1001, type: 'array<binary>' },
  { store: 'date[]',        oid: 1182, type: 'array<date>' },
  { store: 'timestamp[]',   oid: 1115, type: 'array<timestamp_ntz>' },
  { store: 'timestamptz[]', oid: 1185, type: 'array<timestamp>' },
  { store: 'any other',                type: 'string',               ...printed, note: 'As the server prints and parses it: json, jsonb, enums, time, interval, inet, bit, money, ranges, other arrays.' },
]);

export const typeWithOid = (oid: number): PostgresqlType | undefined =>
  postgresqlTypes.rows.find((row) => row.oid === oid);
