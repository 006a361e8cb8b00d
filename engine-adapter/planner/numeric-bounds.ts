import { INTEGER_BITS, type DataType } from '../../sdk/types/data-type.js';
import { Decimal, powerOfTen } from '../../sdk/values/decimal.js';
import type { Scalar } from '../../sdk/values/value.js';

/** The values of an integer or decimal type: the multiples of 10^-scale from `min` to `max`. */
interface ExactType {
  readonly scale: number;
  readonly min: Decimal;
  readonly max: Decimal;
}

/** The values of a column's type that lie around a number. One is missing when the number is outside the type's range. */
export interface Neighbours {
  /** The greatest that is not above it. */
  readonly floor?: Scalar;
  /** The least that is not below it. */
  readonly ceiling?: Scalar;
  /** Set when the cast may round, so that these only enclose the values that compare equal. */
  readonly approximate?: boolean;
}

function exactType(type: DataType): ExactType | undefined {
  const bits = INTEGER_BITS[type.kind];
  if (bits)
    return {
      scale: 0,
      min: new Decimal(-(2n ** BigInt(bits - 1)), 0),
      max: new Decimal(2n ** BigInt(bits - 1) - 1n, 0),
    };
  if (type.kind !== 'decimal') return undefined;
  const most = powerOfTen(type.precision) - 1n;
  return { scale: type.scale, min: new Decimal(-most, type.scale), max: new Decimal(most, type.scale) };
}

/** Whether every value of one integer or decimal type is a value of another. */
export function widensExactly(from: DataType, to: DataType): boolean {
  const [a, b] = [exactType(from), exactType(to)];
  return !!a && !!b && a.scale <= b.scale && a.min.compare(b.min) >= 0 && a.max.compare(b.max) <= 0;
}

function toDecimal(value: Scalar): Decimal {
  return value instanceof Decimal ? value : Decimal.parse(String(value));
}

/** A value of an integer or decimal type as one of another, which must be able to hold it. */
export function convertExact(value: Scalar, type: DataType): Scalar {
  const decimal = toDecimal(value).round(type.kind === 'decimal' ? type.scale : 0);
  return type.kind === 'decimal' ? decimal : type.kind === 'bigint' ? decimal.unscaled : Number(decimal.unscaled);
}

/** Several times the rounding error of a cast to double. */
const MARGIN = 1e-15;

/**
 * For comparing `cast(column as wide)` with a value of type `wide` in a store that knows only the column's own type.
 * Gives `undefined` for a cast that may fail or does not keep the order.
 */
export function neighbours(value: Scalar, wide: DataType, column: DataType): Neighbours | undefined {
  if (column.kind === 'float' && wide.kind === 'double') return floatNeighbours(value as number);
  const range = exactType(column);
  if (!range) return undefined;
  const around = (low: Scalar, high: Scalar): Neighbours => {
    const floor = toDecimal(low).round(range.scale, 'floor');
    const ceiling = toDecimal(high).round(range.scale, 'ceiling');
    return {
      floor:
        floor.compare(range.min) < 0
          ? undefined
          : convertExact(floor.compare(range.max) > 0 ? range.max : floor, column),
      ceiling:
        ceiling.compare(range.max) > 0
          ? undefined
          : convertExact(ceiling.compare(range.min) < 0 ? range.min : ceiling, column),
    };
  };
  if (widensExactly(column, wide)) return around(value, value);
  if (wide.kind !== 'double' || !(Math.abs(value as number) < 1e300)) return undefined;
  // A double's shortest text lies between the same two integers as the double, and 32-bit integers are all doubles.
  if ((INTEGER_BITS[column.kind] ?? Infinity) <= 32) return around(value, value);
  const margin = Math.abs(value as number) * MARGIN;
  return { ...around((value as number) - margin, (value as number) + margin), approximate: true };
}

function floatNeighbours(value: number): Neighbours {
  const nearest = Math.fround(value);
  if (nearest === value || Number.isNaN(value)) return { floor: nearest, ceiling: nearest };
  // Floats of one sign are in the order of their bits.
  const cell = Float32Array.of(nearest);
  new Int32Array(cell.buffer)[0] += Math.abs(nearest) < Math.abs(value) ? 1 : -1;
  return { floor: Math.min(nearest, cell[0]), ceiling: Math.max(nearest, cell[0]) };
}
