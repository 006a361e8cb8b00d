import type { DataType } from '../../sdk/types/data-type.js';
import { SqlDate, Timestamp, TimestampNtz } from '../../sdk/values/date-time.js';
import { Decimal } from '../../sdk/values/decimal.js';

/** A value of a growing column. */
export type Mark = bigint | Decimal | SqlDate | Timestamp | TimestampNtz;

/** The kinds of column that can hold a mark. A column may widen within its kind and keep its mark. */
export const MARK_KINDS = ['integer', 'decimal', 'date', 'timestamp', 'timestamp_ntz'] as const;
export type MarkKind = (typeof MARK_KINDS)[number];

const READERS: Record<MarkKind, (text: string) => Mark | undefined> = {
  integer: (text) => (/^-?\d+$/.test(text) ? BigInt.asIntN(64, BigInt(text)) : undefined),
  decimal: (text) => Decimal.tryParse(text),
  date: (text) => SqlDate.tryParse(text),
  timestamp: (text) => Timestamp.tryParse(text),
  timestamp_ntz: (text) => TimestampNtz.tryParse(text),
};

export function markKindOf({ kind }: DataType): MarkKind | undefined {
  return ['tinyint', 'smallint', 'int', 'bigint'].includes(kind) ? 'integer' : MARK_KINDS.find((each) => each === kind);
}

/** Every digit of a value. An instant is in UTC. */
export function markText(mark: Mark): string {
  return typeof mark === 'bigint' ? String(mark) : mark.toJSON();
}

/** Reads only what {@link markText} writes, so that a cut or reformatted mark is never taken for another. */
export function parseMark(kind: MarkKind, text: string): Mark | undefined {
  const mark = READERS[kind](text);
  return mark !== undefined && markText(mark) === text ? mark : undefined;
}
