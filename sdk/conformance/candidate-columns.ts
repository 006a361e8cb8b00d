import { parseType } from '../types/parse-type.js';
import { toSchema } from '../types/schema.js';
import type { TypeMappingRow } from '../types/type-mapping.js';
import type { TestColumn } from './harness.js';
import type { Store } from './store.js';

/** A type to try, as a column. */
export interface Candidate extends TestColumn {
  /** For the report. */
  readonly label: string;
  /** Set when the connector or the harness says that it works, so that a refusal is a failure. */
  readonly promised: boolean;
  /** Why it cannot be tried. */
  readonly untried?: string;
}

const STANDARD = [
  ...['string', 'int', 'boolean', 'tinyint', 'smallint', 'bigint', 'float', 'double'],
  ...['decimal(9,2)', 'decimal(18,0)', 'decimal(38,10)'],
  ...['binary', 'date', 'timestamp', 'timestamp_ntz', 'array<string>', 'map<string,int>', 'struct<a:int,b:string>'],
];

/** The store's name for the type that a new table's column would get. */
function storeTypeOf({ source }: Store, type: string): string | undefined {
  try {
    return source.types?.toStore({ fields: [{ name: '', type: parseType(type), nullable: true }] }).fields[0].mapping
      .store;
  } catch {
    return undefined;
  }
}

function widestTypeOf({ type, maxPrecision = 38 }: TypeMappingRow): string {
  return type === 'decimal' ? `decimal(${maxPrecision},${Math.min(10, maxPrecision >> 1)})` : String(parseType(type));
}

/** The key of the kit's tables, of the first of these types that the store has. None, if the harness's schema has none. */
export function keyColumn(store: Store, choices = ['int', 'bigint', 'string']): TestColumn[] {
  const { schema } = store.harness;
  if (schema) return toSchema(schema).fields.filter((field, i) => i === 0 && !field.nullable);
  const type = choices.find((each) => storeTypeOf(store, each)) ?? choices[0];
  return [{ name: 'id', type: parseType(type), nullable: false, store: storeTypeOf(store, type) }];
}

/** Each row of the type-mapping table, and then each standard type that it lacks. */
export function candidateColumns(store: Store): Candidate[] {
  const { harness, source } = store;
  if (harness.rows) return [];
  if (harness.schema) {
    const fields = toSchema(harness.schema).fields.slice(keyColumn(store).length);
    return fields.map((field) => ({ ...field, label: `${field.type} (${field.name})`, promised: true }));
  }
  const mapped = (source.types?.rows ?? []).map((row) => {
    const type = widestTypeOf(row);
    const reachable = harness.create || storeTypeOf(store, type) === row.store;
    const untried = reachable ? undefined : 'no new table gets this type, and the harness has no create';
    return { type, store: row.store, label: `${type} (${row.store})`, promised: true, untried };
  });
  const others = STANDARD.filter((type) => !mapped.some((each) => each.type === type)).map((type) => {
    const storeType = storeTypeOf(store, type);
    const untried = source.types && harness.create && !storeType ? 'not in the type-mapping table' : undefined;
    return { type, store: storeType, label: type, promised: storeType !== undefined, untried };
  });
  return [...mapped, ...others].map((each, i) => {
    const type = parseType(each.type);
    return { ...each, type, name: `c${i}_${type.kind}`, nullable: true };
  });
}
