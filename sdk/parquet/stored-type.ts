import { types, type DataType, type Field } from '../types/data-type.js';
import { sameName } from '../types/schema.js';

/**
 * The SQL type of something in a file. `nanos` marks a timestamp with more digits than ours, and `julian` a date or
 * timestamp in the calendar of Spark 2.
 */
export type Stored = DataType & { readonly quirk?: 'nanos' | 'julian' };

/** One node of a file's schema. A column is its node followed by those of its descendants. */
export interface SchemaNode {
  readonly name: string;
  readonly children: number;
  readonly physical: string;
  readonly logical: string;
  readonly precision: number;
}

/** By DuckDB's name for the type. */
const SCALARS: Readonly<Record<string, DataType>> = {
  BOOLEAN: types.boolean,
  TINYINT: types.tinyint,
  SMALLINT: types.smallint,
  INTEGER: types.int,
  BIGINT: types.bigint,
  UTINYINT: types.smallint,
  USMALLINT: types.int,
  UINTEGER: types.bigint,
  UBIGINT: types.decimal(20, 0),
  FLOAT: types.float,
  DOUBLE: types.double,
  VARCHAR: types.string,
  JSON: types.string,
  UUID: types.string,
  BLOB: types.binary,
  DATE: types.date,
  TIMESTAMP: types.timestamp_ntz,
  TIMESTAMP_NS: types.timestamp_ntz,
  'TIMESTAMP WITH TIME ZONE': types.timestamp,
};

const TOKEN = /"(?:[^"]|"")*"|TIME\w* WITH TIME ZONE|\[\]|[(),]|[^\s(),[]+/g;

/**
 * The type of a column, or what keeps it from having one. DuckDB's type says how the values will be nested, and the
 * file's own nodes tell apart what DuckDB does not, such as a double from a decimal of 50 digits.
 */
export function storedType(duckType: string, nodes: readonly SchemaNode[], julian: boolean): Stored | string {
  const tokens = duckType.match(TOKEN)!;
  const leaves = nodes.filter((node) => node.children === 0);
  let problem: string | undefined;
  const refuse = (what: string): DataType => ((problem ??= what), types.void);

  const list = <T>(read: () => T): T[] => {
    const items: T[] = [];
    while (tokens.shift() !== ')') items.push(read());
    return items;
  };
  const member = (): Field => {
    const name = tokens
      .shift()!
      .replace(/^"(.*)"$/s, '$1')
      .replaceAll('""', '"');
    // DuckDB makes up a name for such a member.
    if (!nodes.some((node) => node.name === name)) refuse('a member whose name is empty or repeated');
    return { name, type: type(), nullable: true };
  };
  const scalar = (name: string): Stored => {
    const [precision, scale] = tokens[0] === '(' ? list(() => Number(tokens.shift())) : [];
    const leaf = leaves.shift()!;
    if (leaf.logical.startsWith('NullType')) return types.void;
    if (name === 'DECIMAL') return types.decimal(precision, scale);
    if (name === 'DOUBLE' && leaf.physical !== 'DOUBLE') return refuse(`the Parquet type DECIMAL(${leaf.precision})`);
    const found = leaf.physical === 'INT96' ? types.timestamp : (SCALARS[name] ?? refuse(`the Parquet type ${name}`));
    if (leaf.logical.includes('NanoSeconds')) return withQuirk(found, 'nanos');
    return julian && (found.kind === 'date' || found.kind === 'timestamp') ? withQuirk(found, 'julian') : found;
  };
  const type = (): DataType => {
    const name = tokens.shift()!;
    let result: DataType;
    if (name === 'STRUCT') result = types.struct(list(member));
    else if (name === 'MAP') result = types.map(...(list(type) as [DataType, DataType]));
    else result = scalar(name);
    for (; tokens[0] === '[]'; tokens.shift()) result = types.array(result);
    return result;
  };
  const result = type();
  return problem ?? result;
}

function withQuirk(type: DataType, quirk: Stored['quirk']): Stored {
  return Object.defineProperties({}, { ...Object.getOwnPropertyDescriptors(type), quirk: { value: quirk } }) as Stored;
}

/** The quirks of a type and of all that it holds. */
export function quirksOf(type: Stored): NonNullable<Stored['quirk']>[] {
  if (type.kind === 'array') return quirksOf(type.element);
  if (type.kind === 'map') return [type.key, type.value].flatMap(quirksOf);
  if (type.kind === 'struct') return type.fields.flatMap((field) => quirksOf(field.type));
  return type.quirk ? [type.quirk] : [];
}

/** The decimal digits that hold every value of an integer type. */
const DIGITS: Partial<Record<DataType['kind'], number>> = { tinyint: 3, smallint: 5, int: 10, bigint: 19 };

const WIDER: Partial<Record<DataType['kind'], readonly DataType['kind'][]>> = {
  tinyint: ['smallint', 'int', 'bigint', 'double'],
  smallint: ['int', 'bigint', 'double'],
  int: ['bigint', 'double'],
  float: ['double'],
  binary: ['string'],
};

/** Whether every stored value is the same value in the other type. Struct members go by name, and may be missing. */
export function readsAs(from: DataType, to: DataType): boolean {
  if (from.kind === 'void') return true;
  switch (to.kind) {
    case 'array':
      return from.kind === 'array' && readsAs(from.element, to.element);
    case 'map':
      return from.kind === 'map' && readsAs(from.key, to.key) && readsAs(from.value, to.value);
    case 'struct': {
      const fits = ({ name, type }: Field): boolean =>
        to.fields.every((member) => !sameName(member.name, name) || readsAs(type, member.type));
      return from.kind === 'struct' && from.fields.every(fits);
    }
    case 'decimal': {
      const { precision, scale } =
        from.kind === 'decimal' ? from : { precision: DIGITS[from.kind] ?? Infinity, scale: 0 };
      return scale <= to.scale && precision - scale <= to.precision - to.scale;
    }
    default:
      return from.kind === to.kind || (WIDER[from.kind]?.includes(to.kind) ?? false);
  }
}
