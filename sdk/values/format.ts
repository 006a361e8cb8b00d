import type { DataType } from '../types/data-type.js';
import type { Row, Value } from './value.js';

/** A value as Spark's `cast(value as string)` gives it. NULL inside an array, map or struct is `null`. */
export function formatValue(value: Value, type: DataType): string {
  return render(value, type, 'null', (bytes) => Buffer.from(bytes).toString());
}

/** A value as Spark's `show` prints it: NULL as `NULL` and bytes as `[0A FF]`. */
export function displayValue(value: Value, type: DataType): string {
  const hex = (byte: number): string => byte.toString(16).toUpperCase().padStart(2, '0');
  return render(value, type, 'NULL', (bytes) => `[${Array.from(bytes, hex).join(' ')}]`);
}

function render(value: Value, type: DataType, nullText: string, binary: (bytes: Uint8Array) => string): string {
  if (value === null) return nullText;
  const inner = (member: Value, memberType: DataType): string => render(member, memberType, nullText, binary);
  switch (type.kind) {
    case 'float':
    case 'double':
      return formatFloatingPoint(value as number, type.kind);
    case 'binary':
      return binary(value as Uint8Array);
    case 'array':
      return `[${(value as Value[]).map((element) => inner(element, type.element)).join(', ')}]`;
    case 'map': {
      const entries = [...(value as Map<Value, Value>)];
      return `{${entries.map(([key, entry]) => `${inner(key, type.key)} -> ${inner(entry, type.value)}`).join(', ')}}`;
    }
    case 'struct':
      return `{${type.fields.map((field) => inner((value as Row)[field.name], field.type)).join(', ')}}`;
    default:
      return String(value);
  }
}

/** Java's spelling: the fewest digits that identify the number, with an exponent outside [0.001, 10^7). */
function formatFloatingPoint(value: number, kind: 'float' | 'double'): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const shortest = kind === 'float' ? shortestFloat(value) : value;
  const withPoint = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (Math.abs(shortest) >= 1e-3 && Math.abs(shortest) < 1e7) return withPoint(String(shortest));
  // Java always prints two digits, and picks the nearest pair: the least double is 4.9E-324, not 5.0E-324.
  const [digits, exponent] = (
    Math.abs(value) === Number.MIN_VALUE ? value.toExponential(1) : shortest.toExponential()
  ).split('e');
  return `${withPoint(digits)}E${Number(exponent)}`;
}

function shortestFloat(value: number): number {
  for (let digits = 2; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}
