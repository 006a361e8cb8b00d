import { RelataError } from '../../../sdk/index.js';
import { readText, type TextWindow } from '../text/text-window.js';
import type { CsvOptions } from './options.js';
import { CsvTokenizer } from './tokenizer.js';

/** The first record of a file, which with the option `header` holds the names. */
export interface FirstRecord {
  readonly file: string;
  readonly values: readonly string[];
  /** The user's, with the separator that the file declares. */
  readonly options: CsvOptions;
  /** Where the rows start in the file's text. */
  readonly dataStart: number;
}

const OTHER_SEPARATORS = new Map([
  [';', 'a semicolon'],
  ['\t', 'a tab'],
  ['|', 'a bar'],
]);

/** Gives `undefined` for a file with no record. */
export async function firstRecord(
  file: string,
  given: CsvOptions,
  signal: AbortSignal,
): Promise<FirstRecord | undefined> {
  let declared: Pick<FirstRecord, 'options' | 'dataStart'> | undefined;
  for await (const text of readText({ path: file }, given, signal)) {
    if (!declared && !text.nextLine()) continue;
    const { options, dataStart } = (declared ??= declaration(text, given));
    const tokens = new CsvTokenizer(options);
    if (!tokens.next(text)) continue;
    if (options.header && tokens.isUnclosed) {
      throw ambiguous(file, 'has a quote that is not closed. If a name spans lines, set the option "multiLine"');
    }
    return {
      file,
      options,
      values: tokens.texts(),
      dataStart: options.header ? text.offset + text.position : dataStart,
    };
  }
  return undefined;
}

/** Reads Excel's `sep=;` from the current line, or else goes back to the start of that line. */
function declaration(text: TextWindow, given: CsvOptions): Pick<FirstRecord, 'options' | 'dataStart'> {
  const sep = /^sep=([,;|\t])$/.exec(
    text.bytes.toString('latin1', text.start, Math.min(text.end, text.start + 6)),
  )?.[1];
  if (!sep) text.position = text.start;
  return { options: { ...given, sep: given.sep ?? sep }, dataStart: text.offset + text.position };
}

/** Says what is odd about a header that is read as Spark reads it, but probably not as the user meant. */
export function doubtAbout({ file, values, options }: FirstRecord): string | undefined {
  if (!options.header || values.length < 2) return undefined;
  if (values.filter((value) => value === '').length > values.length / 2) {
    return `Most names in the header of ${file} are empty. If a title stands above the real header, remove it or skip it with the option "comment".`;
  }
  if (!values.slice(1).every((value) => value.startsWith(' '))) return undefined;
  return `The names in the header of ${file} start with a space, which is kept. Set the option "ignoreLeadingWhiteSpace" to drop it.`;
}

/** Stops at a file that the default comma would read as one column. */
export function checkSeparator({ file, values, options: { sep } }: FirstRecord): void {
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
export function columnNames({ values, options: { header, nullValue } }: FirstRecord): string[] {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value.toLowerCase(), (counts.get(value.toLowerCase()) ?? 0) + 1);
  return values.map((value, i) => {
    if (!header || value === '' || value === nullValue) return `_c${i}`;
    return counts.get(value.toLowerCase())! > 1 ? `${value}${i}` : value;
  });
}

/** Throws unless the header has these names, in this order. */
export function checkHeader(first: FirstRecord, names: readonly string[]): void {
  const found = columnNames(first);
  if (found.length === names.length && found.every((name, i) => name.toLowerCase() === names[i].toLowerCase())) return;
  const message = `The header of ${first.file} is (${found.join(', ')}), but the columns are (${names.join(', ')}). CSV columns go by position: set the option "enforceSchema" to true if that is what you want.`;
  throw new RelataError('SCHEMA_MISMATCH', message, { file: first.file });
}
