import { columnReader, type Timestamp } from '../../../sdk/index.js';
import type { JdbcColumn } from '../dialect.js';

type Objection = NonNullable<JdbcColumn['objection']>;

const BLANK = 0x20;

/** Objects to the first value that `isKept` denies. */
export function unless<T>(isKept: (value: T) => boolean, reason: string): Objection {
  return (values, type) => {
    const read = columnReader(values, type);
    for (let row = 0; row < values.length; row++) {
      const value = read(row);
      if (value !== null && !isKept(value as T)) return `${reason}, so ${value} would be changed`;
    }
    return undefined;
  };
}

/** Servers round or cut a time to the column's digits without a warning. */
export function finerThan(digits: number): Objection | undefined {
  if (digits >= 6) return undefined;
  const unit = 10n ** BigInt(6 - digits);
  return unless<Timestamp>(({ micros }) => micros % unit === 0n, `it keeps ${digits} digits of a second`);
}

/** Servers drop the blanks that end a value of more than `characters`. */
export function blanksPast(characters: number): Objection {
  return (values, type) => {
    const { valueOffsets: offsets, values: bytes } = values;
    const read = columnReader(values, type);
    for (let row = 0; row < values.length; row++) {
      if (offsets[row + 1] - offsets[row] <= characters || bytes[offsets[row + 1] - 1] !== BLANK) continue;
      const text = read(row) as string | null;
      if (text && [...text].length > characters)
        return `the blanks that end ${JSON.stringify(text)} would be lost. Use rtrim`;
    }
    return undefined;
  };
}
