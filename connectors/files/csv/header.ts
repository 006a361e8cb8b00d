import { RelataError } from '../../../sdk/index.js';
import { readText } from '../text/text-window.js';
import type { CsvOptions } from './options.js';
import { CsvTokenizer } from './tokenizer.js';

/** The first record of a file, which with the option `header` holds the names. */
export interface FirstRecord {
  readonly file: string;
  readonly values: readonly string[];
  /** Where the next record starts in the file's text. */
  readonly end: number;
}

const OTHER_SEPARATORS = new Map([
  [';', 'a semicolon'],
  ['\t', 'a tab'],
  ['|', 'a bar'],
]);

/** Gives `undefined` for a file with no record. */
export async function firstRecord(
  file: string,
  options: CsvOptions,
  signal: AbortSignal,
): Promise<FirstRecord | undefined> {
  const tokens = new CsvTokenizer(options);
  for await (const text of readText({ path: file }, options, signal)) {
    if (!tokens.next(text)) continue;
    if (options.header && tokens.isUnclosed)
      throw ambiguous(file, 'has a quote that is not closed. If a name spans lines, set the option "multiLine"');
    return { file, values: tokens.texts(), end: text.offset + text.position };
  }
  return undefined;
}

/** Stops at a file that the default comma would read as one column. */
export function checkSeparator({ file, values }: FirstRecord, { sep }: CsvOptions): void {
  if (sep !== undefined || values.length > 1) return;
  const found = [...OTHER_SEPARATORS].find(([separator]) => values[0].includes(separator));
  if (!found) return;
  throw ambiguous(
    file,
    `has ${found[1]} and no comma between values. Set the option "sep" to ${JSON.stringify(found[0])}, or to "," for one column`,
  );
}

function ambiguous(file: string, problem: string): RelataError {
  return new RelataError('AMBIGUOUS_FILE', `The first row of ${file} ${problem}.`, { file });
}

/** Spark's names: `_c0` for a missing one, and the position added to a repeated one. */
export function columnNames({ values }: FirstRecord, { header, nullValue }: CsvOptions): string[] {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value.toLowerCase(), (counts.get(value.toLowerCase()) ?? 0) + 1);
  return values.map((value, i) => {
    if (!header || value === '' || value === nullValue) return `_c${i}`;
    return counts.get(value.toLowerCase())! > 1 ? `${value}${i}` : value;
  });
}

/** Throws unless the header has these names, in this order. */
export function checkHeader(first: FirstRecord, names: readonly string[], options: CsvOptions): void {
  const found = columnNames(first, options);
  if (found.length === names.length && found.every((name, i) => name.toLowerCase() === names[i].toLowerCase())) return;
  const message = `The header of ${first.file} is (${found.join(', ')}), but the columns are (${names.join(', ')}). CSV columns go by position: set the option "enforceSchema" to true if that is what you want.`;
  throw new RelataError('SCHEMA_MISMATCH', message, { file: first.file });
}
