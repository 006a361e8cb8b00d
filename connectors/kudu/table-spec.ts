import { batchFromRows, fieldNamed, RelataError, z, type Schema } from '../../sdk/index.js';
import { toCells } from './cells.js';
import type { Block, KuduColumn, KuduDriver, TableSpec } from './driver.js';
import { kuduTypeOf, kuduTypes } from './type-mapping.js';

/** One level of hash partitioning, on key columns. */
export interface HashPartitioning {
  readonly columns: readonly string[];
  /** At least 2. */
  readonly buckets: number;
  readonly seed?: number;
}

/** Range partitioning, on key columns. A row outside every partition cannot be written. */
export interface RangePartitioning {
  readonly columns: readonly string[];
  /** `from` is taken in and `to` left out. Each has a value for every range column, and one that is absent is open. */
  readonly partitions: readonly {
    readonly from?: Readonly<Record<string, unknown>>;
    readonly to?: Readonly<Record<string, unknown>>;
  }[];
}

/** The layout of a new table. With neither `hash` nor `range` it has one tablet. */
export interface KuduTableOptions {
  readonly primaryKey: readonly string[];
  readonly hash?: readonly HashPartitioning[];
  readonly range?: RangePartitioning;
  /** The string columns that are to be VARCHAR, each with its most characters. */
  readonly varchar?: Readonly<Record<string, number>>;
  /** Default: the cluster's. */
  readonly replicas?: number;
}

const names = z.array(z.string()).min(1);
const bound = z.record(z.string(), z.unknown()).optional();
const tableOptions = z.strictObject({
  primaryKey: names,
  hash: z.array(z.strictObject({ columns: names, buckets: z.int32().min(2), seed: z.uint32().optional() })).default([]),
  range: z
    .strictObject({ columns: names, partitions: z.array(z.strictObject({ from: bound, to: bound })).min(1) })
    .optional(),
  varchar: z.record(z.string(), z.int().min(1).max(65_535)).default({}),
  replicas: z.int32().min(1).optional(),
});

export async function createTable(
  driver: KuduDriver,
  name: string,
  schema: Schema,
  options: KuduTableOptions,
): Promise<void> {
  if (await driver.createTable(toTableSpec(name, schema, options))) return;
  throw new RelataError('TABLE_OR_VIEW_ALREADY_EXISTS', `The Kudu table "${name}" already exists.`, { table: name });
}

export function toTableSpec(name: string, schema: Schema, options: KuduTableOptions): TableSpec {
  const refuse = (problem: string): never => {
    throw new RelataError('INVALID_ARGUMENT', `Cannot create the Kudu table "${name}": ${problem}.`, { table: name });
  };
  const { data, error } = tableOptions.safeParse(options);
  if (error) return refuse(`${error.issues[0].path.join('.') || 'its options'}: ${error.issues[0].message}`);
  const spell = (column: string): string => fieldNamed(schema, column).name;
  const keys = data.primaryKey.map((key) => fieldNamed(schema, key));
  const lengths = new Map(Object.entries(data.varchar).map(([column, length]) => [spell(column), length]));

  const { fields } = kuduTypes.toStore({
    fields: [...keys, ...schema.fields.filter((field) => !keys.includes(field))],
  });
  const columns = fields.map(({ name, type, nullable, mapping }, i): KuduColumn => {
    const length = lengths.get(name);
    if (length && type.kind !== 'string') refuse(`"${name}" is ${type}, so it cannot be VARCHAR`);
    const { store, width } = length ? kuduTypeOf(name, 'VARCHAR') : mapping;
    const digits = type.kind === 'decimal' && { precision: type.precision, scale: type.scale };
    return { name, store, width, length, ...digits, key: i < keys.length, nullable: nullable && i >= keys.length };
  });

  const rangeColumns = data.range?.columns.map(spell) ?? [];
  const bounded = fields.filter((field) => rangeColumns.includes(field.name));
  const toBound = (given: Record<string, unknown> | undefined): Block | undefined => {
    if (!given) return undefined;
    const row = Object.fromEntries(Object.entries(given).map(([column, value]) => [spell(column), value]));
    if (Object.keys(row).length !== bounded.length || bounded.some((field) => row[field.name] == null)) {
      refuse(`a range bound needs a value for each of ${rangeColumns.join(', ')}, and no other`);
    }
    const { children } = batchFromRows({ fields: bounded }, [row]).data;
    return {
      rows: 1,
      columns: bounded.map((field, i) => toCells(children[i], columns[fields.indexOf(field)], field.type)),
    };
  };
  return {
    name,
    columns,
    rangeColumns,
    hash: data.hash.map((level) => ({ ...level, columns: level.columns.map(spell) })),
    ranges: data.range?.partitions.map(({ from, to }) => ({ lower: toBound(from), upper: toBound(to) })) ?? [],
    replicas: data.replicas,
  };
}
