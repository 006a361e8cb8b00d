import { RelataError } from '../errors.js';

const SIMPLE_KINDS = [
  'void',
  'boolean',
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'string',
  'binary',
  'date',
  'timestamp',
  'timestamp_ntz',
] as const;

/** A type without parameters. `void` is the type of a bare NULL. */
export interface SimpleType {
  readonly kind:
    | 'void'
    | 'boolean'
    | 'tinyint'
    | 'smallint'
    | 'int'
    | 'bigint'
    | 'float'
    | 'double'
    | 'string'
    | 'binary'
    | 'date'
    | 'timestamp'
    | 'timestamp_ntz';
}

/** `decimal(precision, scale)`, of at most 38 digits. */
export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

/** `array<element>`. Elements may be NULL. */
export interface ArrayType {
  readonly kind: 'array';
  readonly element: DataType;
}

/** `map<key, value>`. Values may be NULL; keys may not. */
export interface MapType {
  readonly kind: 'map';
  readonly key: DataType;
  readonly value: DataType;
}

/** `struct<name: type, ...>`. */
export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly Field[];
}

/** A SQL type. `String(type)` is Spark's spelling. Make one with {@link types} or {@link parseType}. */
export type DataType = SimpleType | DecimalType | ArrayType | MapType | StructType;

/** A column, or a member of a struct. */
export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
}

/** The columns of a table, in order. */
export interface Schema {
  readonly fields: readonly Field[];
}

export const MAX_PRECISION = 38;

function spell(type: DataType): string {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'array':
      return `array<${spell(type.element)}>`;
    case 'map':
      return `map<${spell(type.key)},${spell(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${field.name}:${spell(field.type)}`).join(',')}>`;
    default:
      return type.kind;
  }
}

function make<T extends DataType>(type: T): T {
  const value = (): string => spell(type);
  return Object.freeze(Object.defineProperties(type, { toString: { value }, toJSON: { value } }));
}

function decimal(precision: number, scale: number): DecimalType {
  const valid = Number.isInteger(precision) && Number.isInteger(scale) && scale >= 0 && scale <= precision;
  if (!valid || precision < 1 || precision > MAX_PRECISION) {
    const rule = `the precision is 1 to ${MAX_PRECISION}, and the scale 0 to the precision`;
    throw new RelataError('UNSUPPORTED_DATATYPE', `There is no type decimal(${precision},${scale}): ${rule}.`);
  }
  return make({ kind: 'decimal', precision, scale });
}

/** Every type: `types.int`, `types.decimal(10, 2)`, `types.array(types.string)`. */
export const types = {
  ...(Object.fromEntries(SIMPLE_KINDS.map((kind) => [kind, make({ kind })])) as Record<SimpleType['kind'], SimpleType>),
  decimal,
  array: (element: DataType): ArrayType => make({ kind: 'array', element }),
  map: (key: DataType, value: DataType): MapType => make({ kind: 'map', key, value }),
  struct: (fields: readonly Field[]): StructType => make({ kind: 'struct', fields }),
} as const;

export function isSimpleKind(name: string): name is SimpleType['kind'] {
  return (SIMPLE_KINDS as readonly string[]).includes(name);
}

/** Whether two types are the same, whatever the nullability of their struct members. */
export function sameType(a: DataType, b: DataType): boolean {
  return a === b || spell(a) === spell(b);
}

/** The width in bits of each integer type. */
export const INTEGER_BITS: Readonly<Partial<Record<DataType['kind'], number>>> = {
  tinyint: 8,
  smallint: 16,
  int: 32,
  bigint: 64,
};

export function isNested(type: DataType): type is ArrayType | MapType | StructType {
  return type.kind === 'array' || type.kind === 'map' || type.kind === 'struct';
}
