import {
  columnDomain,
  filterDomain,
  type Bound,
  type Decimal,
  type Domain,
  type Filter,
  type Range,
  type Scalar,
  type SqlDate,
  type Timestamp,
  type Verdict,
} from '../../sdk/index.js';
import type { KuduColumn, Predicate } from './driver.js';
import { DATE_LIMITS, kuduTypeOf } from './type-mapping.js';

/** A column takes one predicate: NULL, not NULL, a list or a range. Several ranges are pushed as the one that spans them. */
export function verdictOf(filter: Filter, columns: readonly KuduColumn[]): Verdict {
  const domain = filterDomain(filter);
  const column = columns.find(({ name }) => name === domain?.column);
  if (!domain || !column) return 'unsupported';
  const { ranges, span, values } = domain;
  if (!span) return 'exact';
  if (domain.nullAllowed && column.nullable) return 'unsupported';
  if (!span.low && !span.high) return ranges.length === 1 ? 'exact' : 'unsupported';
  if (isFloat(column) && (!span.high || Number.isNaN(span.high.value))) return 'unsupported';
  const { equality, order } = kuduTypeOf(column.name, column.store);
  return values ? equality! : ranges.length === 1 ? order! : 'inexact';
}

/** The predicates for filters that {@link verdictOf} accepted, or `undefined` if no row can pass. */
export function toPredicates(filters: readonly Filter[], columns: readonly KuduColumn[]): Predicate[] | undefined {
  const filtered = new Set(filters.map((filter) => filterDomain(filter)?.column));
  const predicates = columns
    .filter(({ name }) => filtered.has(name))
    .map((column) => toPredicate(columnDomain(filters, column.name), column));
  return predicates.every((predicate) => predicate !== undefined) ? predicates : undefined;
}

function toPredicate({ span, values, nullAllowed }: Domain, column: KuduColumn): Predicate | undefined {
  const { name } = column;
  if (!span) return nullAllowed && column.nullable ? { column: name, kind: 'isNull' } : undefined;
  const order = column.width === 0 ? BYTES : isFloat(column) ? floats(column) : integers(column);
  if (values) {
    const cells = values.flatMap((value) => order.cell(value) ?? []);
    return cells.length > 0 ? { column: name, kind: 'in', values: cells } : undefined;
  }
  const bounds = order.bounds(span);
  if (!bounds) return undefined;
  return bounds.lower || bounds.upper
    ? { column: name, kind: 'range', ...bounds }
    : { column: name, kind: 'isNotNull' };
}

function isFloat({ store }: KuduColumn): boolean {
  return store === 'FLOAT' || store === 'DOUBLE';
}

/** Turns values into cells. Each method gives `undefined` when the column can hold no such value. */
interface Order {
  cell(value: Scalar): Uint8Array | undefined;
  /** Kudu's ranges take in their lower bound and leave out their upper one. */
  bounds(range: Range): { lower?: Uint8Array; upper?: Uint8Array } | undefined;
}

const bytesOf = (value: Scalar): Buffer => Buffer.from(value as string);
const bytesAfter = (value: Scalar): Buffer => Buffer.concat([bytesOf(value), Buffer.of(0)]);

const BYTES: Order = {
  cell: bytesOf,
  bounds({ low, high }) {
    const lower = low && (low.inclusive ? bytesOf : bytesAfter)(low.value);
    const upper = high && (high.inclusive ? bytesAfter : bytesOf)(high.value);
    return upper && Buffer.compare(lower ?? Buffer.of(), upper) >= 0 ? undefined : { lower, upper };
  },
};

function integerCell(value: bigint, width: number): Uint8Array {
  return new Uint8Array(width).map((_, i) => Number((value >> BigInt(i * 8)) & 0xffn));
}

function limitsOf({ store, width, precision }: KuduColumn): readonly bigint[] {
  if (store === 'BOOL') return [0n, 1n];
  if (store === 'DATE') return DATE_LIMITS.map(BigInt);
  if (precision) return [1n - 10n ** BigInt(precision), 10n ** BigInt(precision) - 1n];
  return [-(1n << BigInt(width * 8 - 1)), (1n << BigInt(width * 8 - 1)) - 1n];
}

function integers(column: KuduColumn): Order {
  const [min, max] = limitsOf(column);
  const whole = (value: Scalar, rounding: 'floor' | 'ceiling'): bigint => {
    if (column.precision) return (value as Decimal).round(column.scale ?? 0, rounding).unscaled;
    if (column.store === 'DATE') return BigInt((value as SqlDate).days);
    return typeof value === 'object' ? (value as Timestamp).micros : BigInt(value);
  };
  const first = ({ value, inclusive }: Bound): bigint =>
    inclusive ? whole(value, 'ceiling') : whole(value, 'floor') + 1n;
  const last = ({ value, inclusive }: Bound): bigint =>
    inclusive ? whole(value, 'floor') : whole(value, 'ceiling') - 1n;
  return {
    cell(value) {
      const exact = whole(value, 'floor');
      const held = exact === whole(value, 'ceiling') && exact >= min && exact <= max;
      return held ? integerCell(exact, column.width) : undefined;
    },
    bounds({ low, high }) {
      const [from, to] = [low ? first(low) : min, high ? last(high) : max];
      if (from > to || from > max || to < min) return undefined;
      return {
        lower: from > min ? integerCell(from, column.width) : undefined,
        upper: to < max ? integerCell(to + 1n, column.width) : undefined,
      };
    },
  };
}

/** Gives a superset, which the engine checks again: a lower bound is always taken in. */
function floats({ width }: KuduColumn): Order {
  const cell = (value: Scalar): Uint8Array =>
    new Uint8Array((width === 4 ? Float32Array : Float64Array).of(value as number).buffer);
  const cellAfter = (value: number): Uint8Array | undefined => {
    if (value === Infinity) return undefined;
    const bits = cell(value === 0 ? 0 : value).reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
    return integerCell(value < 0 ? bits - 1n : bits + 1n, width);
  };
  return {
    cell,
    bounds: ({ low, high }) => ({
      lower: low && cell(low.value),
      upper: high && (high.inclusive ? cellAfter(high.value as number) : cell(high.value)),
    }),
  };
}
