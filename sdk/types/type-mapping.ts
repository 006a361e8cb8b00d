import { RelataError } from '../errors.js';
import type { Comparisons } from '../filters/verdict.js';
import { markdownTable } from '../markdown-table.js';
import type { Value } from '../values/value.js';
import { sameType, types, type DataType, type Field, type Schema } from './data-type.js';
import { parseType } from './parse-type.js';

/** One type of a store. A connector may add properties of its own, such as a wire code or a width. */
export interface TypeMappingRow extends Comparisons {
  /** The store's name for the type. */
  readonly store: string;
  /** The engine's type. A bare `decimal` takes its precision and scale from the column. */
  readonly type: string;
  /** From the store's value, never NULL, to the engine's. Default: unchanged. */
  decode?(stored: never, type: DataType): unknown;
  /** From the engine's value, never NULL, to the store's. Default: unchanged. */
  encode?(value: never, type: DataType): unknown;
  /** Set on a row that new tables never use. Otherwise the first row of an engine type is the one they get. */
  readonly readOnly?: boolean;
  /** The most digits that a `decimal` row holds. Default 38. */
  readonly maxPrecision?: number;
  /** A limit worth a mention in the docs. */
  readonly note?: string;
}

/** A column as a store describes it. */
export interface StoreColumn {
  readonly name: string;
  /** The `store` of a row, in any letter case. */
  readonly store: string;
  readonly nullable?: boolean;
  readonly precision?: number;
  readonly scale?: number;
}

/** A field together with its row of the table. */
export interface MappedField<R extends TypeMappingRow = TypeMappingRow> extends Field {
  readonly mapping: R;
  /** The row's `decode`, with NULL passed through. */
  decode(stored: unknown): unknown;
  /** The row's `encode`, with NULL passed through. */
  encode(value: Value): unknown;
}

/** A store's types. Schemas, codecs, filter verdicts, the docs table and the kit's round trips all come from it. */
export interface TypeMapping<R extends TypeMappingRow = TypeMappingRow> {
  readonly rows: readonly R[];
  /** The schema of a table that the store describes. Refuses a type with no row. */
  fromStore(columns: readonly StoreColumn[]): { readonly fields: readonly MappedField<R>[] };
  /** The columns that a new table of this schema gets. Refuses a type with no row. */
  toStore(schema: Schema): { readonly fields: readonly MappedField<R>[] };
  /** The table for the docs, in Markdown. */
  toMarkdown(): string;
}

/** Makes the type-mapping table of the store called `storeName`. */
export function defineTypeMapping<R extends TypeMappingRow>(storeName: string, rows: readonly R[]): TypeMapping<R> {
  const refuse = (column: string, problem: string): never => {
    throw new RelataError('UNSUPPORTED_DATATYPE', `Column "${column}" ${problem}.`, { column });
  };
  const fromStore = ({ name, store, nullable = true, precision = 10, scale = 0 }: StoreColumn): MappedField<R> => {
    const row =
      rows.find((candidate) => candidate.store.toLowerCase() === store.toLowerCase()) ??
      refuse(name, `has the ${storeName} type ${store}, which is not supported`);
    const type = row.type === 'decimal' ? types.decimal(precision, scale) : parseType(row.type);
    return mapField({ name, type, nullable }, row);
  };
  const toStore = (field: Field): MappedField<R> =>
    mapField(
      field,
      rows.find((row) => !row.readOnly && holds(row, field.type)) ??
        refuse(field.name, `has the type ${field.type}, which ${storeName} cannot store. Cast it to another type`),
    );
  return {
    rows,
    fromStore: (columns) => ({ fields: columns.map(fromStore) }),
    toStore: (schema) => ({ fields: schema.fields.map(toStore) }),
    toMarkdown: () =>
      markdownTable(
        [`${storeName} type`, 'SQL type', '`=`, `in`', '`<`, `>`', 'Note'],
        rows.map((row) => [row.store, row.type, pushed(row.equality), pushed(row.order), row.note ?? '']),
      ),
  };
}

function pushed(verdict: Comparisons['equality']): string {
  return verdict === 'exact' ? 'pushed' : verdict === 'inexact' ? 'pushed, rechecked' : 'not pushed';
}

function holds(row: TypeMappingRow, type: DataType): boolean {
  if (row.type !== 'decimal') return sameType(parseType(row.type), type);
  return type.kind === 'decimal' && type.precision <= (row.maxPrecision ?? Infinity);
}

function mapField<R extends TypeMappingRow>({ name, type, nullable }: Field, mapping: R): MappedField<R> {
  const { decode, encode } = mapping;
  return {
    name,
    type,
    nullable,
    mapping,
    decode: (stored) => (stored == null ? null : decode ? decode(stored as never, type) : stored),
    encode: (value) => (value === null || !encode ? value : encode(value as never, type)),
  };
}
