// The encoding of HBase's Java class `Bytes`.
import { Decimal, SqlDate, Timestamp, TimestampNtz, type Bound, type DecimalType } from '../../../sdk/index.js';
import { justAfter, type ByteRange } from '../client/byte-range.js';
import type { Codec } from './codec.js';

const MILLIS_PER_DAY = 86_400_000n;
/** No decimal of the engine needs a scale further from 0, and a huge one would take very long to apply. */
const LARGEST_SCALE = 1000;

function twosComplement(value: bigint, width: number): Buffer {
  return Buffer.from(
    BigInt.asUintN(width * 8, value)
      .toString(16)
      .padStart(width * 2, '0'),
    'hex',
  );
}

function filled<T>(width: number, write: (bytes: Buffer, value: T) => unknown): (value: T) => Buffer {
  return (value) => {
    const bytes = Buffer.allocUnsafe(width);
    write(bytes, value);
    return bytes;
  };
}

const writeLong = filled(8, (bytes, value: bigint) => bytes.writeBigInt64BE(value));
const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);

function between(first: bigint, last: bigint, width: number): ByteRange[] {
  return first > last ? [] : [{ start: twosComplement(first, width), stop: justAfter(twosComplement(last, width)) }];
}

/**
 * For values stored as a signed integer: `count(value) / per * times`. Negative ones sort after the others, so a range
 * across zero becomes two.
 */
function signedOrder(width: number, count: (value: never) => bigint, per = 1n, times = 1n): Codec['ranges'] {
  const limit = 1n << BigInt(width * 8 - 1);
  const floor = (value: bigint): bigint => value / per - (value % per < 0n ? 1n : 0n);
  const inner = ({ value, inclusive }: Bound, step: bigint): bigint => count(value as never) + (inclusive ? 0n : step);
  return ({ low, high }) => {
    const first = low ? -floor(-inner(low, 1n)) * times : -limit;
    const last = high ? floor(inner(high, -1n)) * times : limit - 1n;
    return [...between(max(first, 0n), last, width), ...between(first, min(last, -1n), width)];
  };
}

export function integer(width: 1 | 2 | 4): Codec {
  return {
    width,
    read: (block, start) => block.readIntBE(start, width),
    write: filled(width, (bytes, value: number) => bytes.writeIntBE(value, 0, width)),
    ranges: signedOrder(width, BigInt),
  };
}

export const long: Codec = {
  width: 8,
  read: (block, start) => block.readBigInt64BE(start),
  write: writeLong,
  ranges: signedOrder(8, BigInt),
};

export const boolean: Codec = {
  width: 1,
  read: (block, start) => block[start] !== 0,
  write: (value: boolean) => Buffer.of(value ? 0xff : 0),
  ranges({ low, high }) {
    const first = low ? Number(low.value) + Number(!low.inclusive) : 0;
    const last = high ? Number(high.value) - Number(!high.inclusive) : 1;
    return first > last ? [] : between(BigInt(first), last === 1 ? 0xffn : 0n, 1);
  },
};

/** The bits are a sign and a magnitude, so negative numbers sort last and backwards. NaN has many forms, of both signs. */
export function floatingPoint(width: 4 | 8): Codec {
  const write = filled(width, (bytes, value: number) =>
    width === 4 ? bytes.writeFloatBE(value) : bytes.writeDoubleBE(value),
  );
  const sign = 1n << BigInt(width * 8 - 1);
  const magnitude = (value: number): bigint => BigInt(`0x${write(Math.abs(value)).toString('hex')}`);
  const infinity = magnitude(Infinity);
  /** Consecutive numbers have consecutive ranks, both zeros have 0, and NaN has the highest. */
  const rank = (value: number): bigint =>
    Number.isNaN(value) ? infinity + 1n : magnitude(value) * (value < 0 ? -1n : 1n);
  return {
    width,
    read: (block, start) => (width === 4 ? block.readFloatBE(start) : block.readDoubleBE(start)),
    write,
    ranges({ low, high }) {
      const first = low ? rank(low.value as number) + (low.inclusive ? 0n : 1n) : -infinity;
      const last = high ? rank(high.value as number) - (high.inclusive ? 0n : 1n) : infinity + 1n;
      const hasNaN = first <= last && last > infinity;
      return [
        ...between(max(first, 0n), hasNaN ? sign - 1n : last, width),
        ...between(sign + max(-last, 0n), sign - first, width),
        ...(hasNaN ? between(sign + infinity + 1n, 2n * sign - 1n, width) : []),
      ];
    },
  };
}

export const date: Codec = {
  width: 8,
  read(block, start) {
    const millis = block.readBigInt64BE(start);
    if (millis % MILLIS_PER_DAY !== 0n) throw new Error('it is not a midnight in UTC. Map the column as timestamp');
    return new SqlDate(Number(millis / MILLIS_PER_DAY));
  },
  write: (value: SqlDate) => writeLong(BigInt(value.days) * MILLIS_PER_DAY),
  ranges: signedOrder(8, (value: SqlDate) => BigInt(value.days), 1n, MILLIS_PER_DAY),
};

export function milliseconds(Kind: typeof Timestamp | typeof TimestampNtz): Codec {
  return {
    width: 8,
    read: (block, start) => new Kind(block.readBigInt64BE(start) * 1000n),
    write(value: Timestamp) {
      if (value.micros % 1000n === 0n) return writeLong(value.micros / 1000n);
      const advice = 'Cut it to milliseconds, or set "hbase.encoding" to "text"';
      throw new Error(`${value.toJSON()} has microseconds, which the encoding "bytes" cannot hold. ${advice}`);
    },
    ranges: signedOrder(8, (value: Timestamp) => value.micros, 1000n),
  };
}

export const bigDecimal: Codec = {
  read(block, start, end) {
    const scale = end - start > 4 ? block.readInt32BE(start) : Infinity;
    if (Math.abs(scale) > LARGEST_SCALE) throw new Error('it is not a scale of 4 bytes followed by a number');
    const unscaled = BigInt.asIntN((end - start - 4) * 8, BigInt(`0x${block.toString('hex', start + 4, end)}`));
    return new Decimal(unscaled, scale);
  },
  write(value: Decimal, type) {
    const { unscaled, scale } = value.round((type as DecimalType).scale);
    const magnitude = unscaled < 0n ? ~unscaled : unscaled;
    const width = (magnitude.toString(2).length >> 3) + 1;
    const bytes = twosComplement(unscaled, 4 + width);
    bytes.writeInt32BE(scale);
    return bytes;
  },
};
