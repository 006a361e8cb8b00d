import { fieldNamed, unsupported, type Row, type Schema, type Value } from '../../sdk/index.js';

/** A table never changes: a write replaces it with a new one, so a scan sees all of a write or none of it. */
export interface Table {
  readonly schema: Schema;
  readonly keyColumns: readonly string[];
  /** By {@link keyText}, or by row number if there is no key. */
  readonly rows: ReadonlyMap<string, Row>;
}

/** The session's tables, by lower-case name. */
export type Tables = Map<string, Table>;

export function emptyTable(schema: Schema, keyNames: readonly string[] = []): Table {
  const keys = keyNames.map((name) => fieldNamed(schema, name));
  const nested = keys.find(({ type }) => ['array', 'map', 'struct'].includes(type.kind));
  if (nested) throw unsupported(`The key column "${nested.name}" of type ${nested.type}`);
  const fields = schema.fields.map((field) => ({ ...field, nullable: !keys.includes(field) }));
  return { schema: { fields }, keyColumns: keys.map((field) => field.name), rows: new Map() };
}

/** Equal for keys that SQL holds equal. JSON alone would refuse a bigint and turn NaN into null. */
export function keyText(values: readonly Value[]): string {
  const plain = (value: Value): unknown =>
    ArrayBuffer.isView(value) ? [...value] : typeof value === 'object' ? value : String(value);
  return JSON.stringify(values.map(plain));
}
