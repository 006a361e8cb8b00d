// Java's date and time patterns, such as `yyyy-MM-dd HH:mm`, as Spark prints and reads them.
import { duckString } from '../../../sdk/duckdb/sql-text.js';
import { RelataError, unsupported } from '../../../sdk/errors.js';
import { offsetSeconds } from './from-text.js';
import { share } from './share.js';
import { toInstant, toLocal } from './time-zone-sql.js';
import { yearText } from './to-text.js';

/** A run of one pattern letter, or plain text. */
type Token = { readonly letters: string } | { readonly text: string };

const MONTHS = [
  'january',
  'february',
  'march',
  'april',
  'may',
  'june',
  'july',
  'august',
  'september',
  'october',
  'november',
  'december',
];

function tokens(pattern: string): Token[] {
  return Array.from(pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|./gsu), ([all, letter, quoted]) => {
    if (letter) return { letters: all };
    if (quoted !== undefined) return { text: quoted === '' ? "'" : quoted.replaceAll("''", "'") };
    if (all === "'")
      throw new RelataError('INVALID_DATETIME_PATTERN', `A quote is not closed in the pattern "${pattern}".`);
    return '[]{}#'.includes(all) ? refuseLetters(all, pattern) : { text: all };
  });
}

function refuseLetters(letters: string, pattern: string): never {
  throw unsupported(`"${letters}" in the date and time pattern "${pattern}"`);
}

const padded = (number: string, width: number): string => `printf('%0${width}d', ${number})`;

function offsetText(seconds: string, letters: string): string {
  const [hours, minutes] = [padded(`abs(${seconds}) // 3600`, 2), padded(`abs(${seconds}) // 60 % 60`, 2)];
  const rest =
    letters[0] === 'Z' || letters.length === 2
      ? minutes
      : letters.length >= 3
        ? `':' || ${minutes}`
        : `replace(${minutes}, '00', '')`;
  const odd = letters.length === 5 ? ` || replace(':' || ${padded(`abs(${seconds}) % 60`, 2)}, ':00', '')` : '';
  const text = `CASE WHEN ${seconds} < 0 THEN '-' ELSE '+' END || ${hours} || ${rest}${odd}`;
  return letters[0] === 'X' ? `CASE WHEN ${seconds} = 0 THEN 'Z' ELSE ${text} END` : text;
}

type Printer = (local: string, letters: string, offset: string) => string;

const numeric =
  (field: string): Printer =>
  (local, { length }) =>
    padded(
      field.replace('$', () => local),
      length,
    );
const worded =
  (format: string): Printer =>
  (local) =>
    `strftime(${local}, '${format}')`;

const PRINTERS: readonly (readonly [RegExp, Printer])[] = [
  [
    /^yyyy$/,
    (local) =>
      `CASE WHEN year(${local}) BETWEEN 1000 AND 9999 THEN CAST(year(${local}) AS VARCHAR) ELSE ${yearText(`year(${local})`)} END`,
  ],
  [/^(MM|dd|HH|mm|ss)$/, (local, [letter]) => `strftime(${local}, '%${{ M: 'm', m: 'M', s: 'S' }[letter] ?? letter}')`],
  [/^yy$/, numeric('abs(year($)) % 100')],
  [/^y$/, numeric('year($)')],
  [/^(MM?|LL?)$/, numeric('month($)')],
  [/^(MMM|LLL)$/, worded('%b')],
  [/^(MMMM|LLLL)$/, worded('%B')],
  [/^dd?$/, numeric('day($)')],
  [/^D{1,3}$/, numeric('dayofyear($)')],
  [/^(QQ?|qq?)$/, numeric('quarter($)')],
  [/^QQQ$/, (local) => `'Q' || quarter(${local})`],
  [/^E{1,3}$/, worded('%a')],
  [/^EEEE$/, worded('%A')],
  [/^a$/, worded('%p')],
  [/^HH?$/, numeric('hour($)')],
  [/^hh?$/, numeric('(hour($) + 11) % 12 + 1')],
  [/^kk?$/, numeric('(hour($) + 23) % 24 + 1')],
  [/^KK?$/, numeric('hour($) % 12')],
  [/^mm?$/, numeric('minute($)')],
  [/^ss?$/, numeric('second($)')],
  [/^S{1,9}$/, (local, { length }) => `left(strftime(${local}, '%f000'), ${length})`],
  [/^(X{1,3}|X{5}|x{1,3}|Z{1,3})$/, (_, letters, offset) => offsetText(offset, letters)],
];

export function formatInstant(instant: string, pattern: string, zone: string): string {
  return share([instant, toLocal(instant, zone)], (utc, local) => {
    const pieces = tokens(pattern).map((token) => {
      if ('text' in token) return duckString(token.text);
      const [, print] =
        PRINTERS.find(([letters]) => letters.test(token.letters)) ?? refuseLetters(token.letters, pattern);
      return print(local, token.letters, `((epoch_us(${local}) - epoch_us(${utc})) // 1000000)`);
    });
    return `CASE WHEN ${local} IS NOT NULL THEN ${pieces.join(' || ') || "''"} END`;
  });
}

/** Pattern letters, the field that they give, the text that they take, and its value if that is not the text's number. */
type Reader = readonly [RegExp, string, string | ((width: number) => string), ((text: string) => string)?];

const number = (text: string): string => `TRY_CAST(${text} AS INTEGER)`;
const digits = (width: number): string => (width === 1 ? '\\d+' : `\\d{${width}}`);
const SHORT_MONTHS = MONTHS.map((month) => month.slice(0, 3));
const monthNumber = (text: string): string =>
  `list_position(['${SHORT_MONTHS.join("', '")}'], lower(left(${text}, 3)))`;
const offset = (text: string): string => offsetSeconds(`upper(${text})`);

const READERS: readonly Reader[] = [
  [/^yyyy$/, 'year', '\\d{4}|\\+\\d{5,6}|-\\d{4,6}'],
  [/^yy$/, 'year', digits, (text) => `2000 + ${number(text)}`],
  [/^y$/, 'year', '-?\\d+'],
  [/^(MM?|LL?)$/, 'month', digits],
  [/^(MMM|LLL)$/, 'month', SHORT_MONTHS.join('|'), monthNumber],
  [/^(MMMM|LLLL)$/, 'month', MONTHS.join('|'), monthNumber],
  [/^dd?$/, 'day', digits],
  [/^HH?$/, 'hour', digits],
  [/^hh?$/, 'clock', digits, (text) => `CASE WHEN ${number(text)} BETWEEN 1 AND 12 THEN ${number(text)} % 12 END`],
  [/^a$/, 'half', 'am|pm', (text) => `CASE lower(${text}) WHEN 'pm' THEN 12 ELSE 0 END`],
  [/^mm?$/, 'minute', digits],
  [/^ss?$/, 'second', digits],
  [/^S{1,9}$/, 'micros', (width) => `\\d{1,${width}}`, (text) => number(`rpad(${text}, 6, '0')`)],
  [/^X$/, 'offset', 'Z|[+-]\\d\\d(?:\\d\\d)?', offset],
  [/^XX$/, 'offset', 'Z|[+-]\\d{4}', offset],
  [/^XXX$/, 'offset', 'Z|[+-]\\d\\d:\\d\\d', offset],
  [/^(xx|Z{1,3})$/, 'offset', '[+-]\\d{4}', offset],
  [/^xxx$/, 'offset', '[+-]\\d\\d:\\d\\d', offset],
];

/** The instant that the text names, or NULL. With no zone, it is the clock reading. */
export function parseInstant(text: string, pattern: string, zone: string | undefined): string {
  const fields = new Map<string, (text: string) => string>();
  const pieces = tokens(pattern).map((token) => {
    if ('text' in token)
      return token.text.replace(/[^\w\u0080-\uffff]/g, (character) => `\\x{${character.charCodeAt(0).toString(16)}}`);
    const { letters } = token;
    const [, field, takes, value = number] =
      READERS.find(([known]) => known.test(letters)) ?? refuseLetters(letters, pattern);
    if (fields.has(field)) refuseLetters(letters, pattern);
    fields.set(field, value);
    return `(${typeof takes === 'string' ? takes : takes(letters.length)})`;
  });
  const regex = `(?i)^${pieces.join('')}$`;
  const isAmbiguous =
    /\\d\+\)\((?:-\?)?\\d\+/.test(regex) || (fields.has('hour') && (fields.has('clock') || fields.has('half')));
  if (fields.size === 0 || isAmbiguous) throw unsupported(`Reading by the date and time pattern "${pattern}"`);
  const names = [...fields.keys()].map((field) => `'${field}'`).join(', ');
  return share([`regexp_extract(${text}, ${duckString(regex)}, [${names}])`], (parts) => {
    const get = (field: string, absent = 0): string => `(${fields.get(field)?.(`${parts}."${field}"`) ?? absent})`;
    const hour = `${get('hour')} + ${get('clock')} + ${get('half')}`;
    const valid = `${parts}."${[...fields.keys()][0]}" <> '' AND ${hour} < 24 AND ${get('minute')} < 60 AND ${get('second')} < 60`;
    const seconds = `(${hour}) * 3600 + ${get('minute')} * 60 + ${get('second')}`;
    const day = `make_date(${get('year', 1970)}, ${get('month', 1)}, ${get('day', 1)})`;
    const local = `TRY(${day} + to_microseconds(CAST(${seconds} AS BIGINT) * 1000000 + ${get('micros')}))`;
    const instant = !zone
      ? local
      : fields.has('offset')
        ? `${local} - to_seconds(${get('offset')})`
        : toInstant(local, zone);
    return `CASE WHEN ${valid} THEN ${instant} END`;
  });
}
