import { types as nodeTypes } from 'node:util';
import { describeScalar } from '../filters/filter.js';
import { SqlDate, Timestamp, TimestampNtz } from '../values/date-time.js';
import { Decimal } from '../values/decimal.js';
import type { Row, Scalar, Value } from '../values/value.js';
import { Failure } from './check.js';

const MOST_ROWS_SHOWN = 3;
const MOST_CHARACTERS_SHOWN = 240;

function render(value: Value, scalar: (value: Scalar) => string): string {
  if (value === null) return 'NULL';
  if (typeof value !== 'object' || ArrayBuffer.isView(value)) return scalar(value);
  if (value instanceof Decimal || value instanceof SqlDate) return scalar(value);
  if (value instanceof Timestamp || value instanceof TimestampNtz) return scalar(value);
  const inner = (member: Value): string => render(member, scalar);
  if (Array.isArray(value)) return `[${value.map(inner).join(', ')}]`;
  const members = nodeTypes.isMap(value)
    ? [...(value as Map<Value, Value>)].map(([key, entry]) => `${inner(key)} -> ${inner(entry)}`).sort()
    : Object.entries(value).map(([name, member]) => `${name}: ${inner(member)}`);
  return `{${members.join(', ')}}`;
}

/** Text that is equal only for the same value: -0 is not 0, and NaN is NaN. A map's order does not count. */
export function identity(value: Value): string {
  return render(value, (scalar) => {
    if (typeof scalar !== 'object') return describeScalar(scalar);
    return 'micros' in scalar ? `${scalar.micros}` : 'days' in scalar ? `${scalar.days}` : describeScalar(scalar);
  });
}

/** Spells out the characters that a terminal would hide or merge. */
export function visible(text: string): string {
  return text.replace(/[\p{Cf}\p{M}]/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);
}

/** A value or a row for a message. */
export function show(value: Value): string {
  const text = visible(render(value, describeScalar));
  return text.length > MOST_CHARACTERS_SHOWN ? `${text.slice(0, 80)}... (${text.length} characters)` : text;
}

export function showRows(rows: readonly Row[]): string {
  const more = rows.length > MOST_ROWS_SHOWN ? `, and ${rows.length - MOST_ROWS_SHOWN} more` : '';
  return `${rows.slice(0, MOST_ROWS_SHOWN).map(show).join(', ')}${more}`;
}

export function project(rows: readonly Row[], columns: readonly string[]): Row[] {
  return rows.map((row) => Object.fromEntries(columns.map((column) => [column, row[column]])));
}

/** The rows left when each of `others` has taken away one row equal to it. */
export function without(rows: readonly Row[], others: readonly Row[]): Row[] {
  const counts = new Map<string, number>();
  for (const text of others.map(rowIdentity)) counts.set(text, (counts.get(text) ?? 0) + 1);
  return rows.filter((row) => {
    const text = rowIdentity(row);
    const count = counts.get(text) ?? 0;
    counts.set(text, count - 1);
    return count <= 0;
  });
}

const identities = new WeakMap<Row, string>();

export function rowIdentity(row: Row): string {
  if (!identities.has(row)) identities.set(row, identity(row));
  return identities.get(row)!;
}

/** What is wrong with `actual`, which must hold all of `least` and nothing beyond `most`, in any order. */
export function difference(actual: readonly Row[], least: readonly Row[], most = least): string | undefined {
  const found = { missing: without(least, actual), unexpected: without(actual, most) };
  const lines = Object.entries(found)
    .filter(([, rows]) => rows.length > 0)
    .map(([kind, rows]) => `${rows.length} ${kind}: ${showRows(rows)}`);
  return lines.length > 0 ? lines.join('\n') : undefined;
}

export function ensureRows(doing: string, actual: readonly Row[], least: readonly Row[], most = least): void {
  const problem = difference(actual, least, most);
  if (problem) throw new Failure(`${doing}, the rows are wrong.\n${problem}`);
}
