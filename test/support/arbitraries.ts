import fc from 'fast-check';
import { Decimal, SqlDate, Timestamp, TimestampNtz, type DataType, type Schema } from 'relata/sdk';

const integer = (bits: number) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });

/** Any value of a type, or NULL. */
export function valueOf(type: DataType): fc.Arbitrary<unknown> {
  return type.kind === 'void' ? fc.constant(null) : fc.option(presentValueOf(type), { freq: 5 });
}

function presentValueOf(type: DataType): fc.Arbitrary<unknown> {
  switch (type.kind) {
    case 'boolean':
      return fc.boolean();
    case 'tinyint':
      return integer(8);
    case 'smallint':
      return integer(16);
    case 'int':
      return integer(32);
    case 'bigint':
      return int64;
    case 'float':
      return fc.float();
    case 'double':
      return fc.double();
    case 'string':
      return fc.oneof(fc.string({ unit: 'binary', maxLength: 8 }), fc.string({ maxLength: 40, size: 'max' }));
    case 'binary':
      return fc.uint8Array({ maxLength: 30, size: 'max' });
    case 'date':
      return integer(24).map((days) => new SqlDate(days));
    case 'timestamp':
      return int64.map((micros) => new Timestamp(micros / 2n));
    case 'timestamp_ntz':
      return int64.map((micros) => new TimestampNtz(micros / 2n));
    case 'decimal': {
      const most = 10n ** BigInt(type.precision) - 1n;
      return fc.bigInt({ min: -most, max: most }).map((unscaled) => new Decimal(unscaled, type.scale));
    }
    case 'array':
      return fc.array(valueOf(type.element), { maxLength: 3 });
    case 'map':
      return fc
        .array(fc.tuple(presentValueOf(type.key), valueOf(type.value)), { maxLength: 3 })
        .map((pairs) => new Map(pairs));
    case 'struct':
      return rowOf(type);
    default:
      return fc.constant(null);
  }
}

export function rowOf(schema: Schema): fc.Arbitrary<Record<string, unknown>> {
  const members = Object.fromEntries(schema.fields.map(({ name, type }) => [name, valueOf(type)]));
  return fc.record(members, { noNullPrototype: true });
}

export const EVERY_TYPE = `v void, b boolean, y tinyint, h smallint, i int, l bigint, f float, d double, s string, x binary,
  day date, ts timestamp, ntz timestamp_ntz, d4 decimal(4,2), d9 decimal(9,0), d18 decimal(18,6), d38 decimal(38,10),
  a array<string>, aa array<array<decimal(5,1)>>, m map<string,array<boolean>>, st struct<n:int,inner:struct<s:string,a:array<int>>>`;
