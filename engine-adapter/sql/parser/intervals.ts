import { Decimal } from '../../../sdk/values/decimal.js';
import type { Expression, IntervalLiteral, TextPosition } from '../../plan/expression.js';
import { sqlError } from '../../plan/sql-error.js';
import type { Parser } from './parser.js';
import { unquote } from './strings.js';

type Field = IntervalLiteral['unit'];

/** From the coarsest. `size` is in months or microseconds; `separator` stands before the field in `'1 02:03:04'`. */
const FIELDS: readonly { name: Field; size: bigint; separator: string }[] = [
  { name: 'year', size: 12n, separator: '' },
  { name: 'month', size: 1n, separator: '-' },
  { name: 'day', size: 86_400_000_000n, separator: '' },
  { name: 'hour', size: 3_600_000_000n, separator: ' ' },
  { name: 'minute', size: 60_000_000n, separator: ':' },
  { name: 'second', size: 1_000_000n, separator: ':' },
];
const DAY = 2;
const SECOND = 5;
const UNITS = new Map<string, { field: number; size: bigint }>([
  ...FIELDS.map(({ name, size }, field) => [name, { field, size }] as const),
  ['week', { field: DAY, size: 7n * FIELDS[DAY].size }],
  ['millisecond', { field: SECOND, size: 1000n }],
  ['microsecond', { field: SECOND, size: 1n }],
]);

const singular = (word: string): string => word.replace(/s$/, '');
const isSign = (parser: Parser, ahead: number): boolean => parser.sees('-', ahead) || parser.sees('+', ahead);

function startsAmount(parser: Parser, ahead: number): boolean {
  if (isSign(parser, ahead)) ahead++;
  const { kind } = parser.peek(ahead);
  return (kind === 'number' || kind === 'string') && UNITS.has(singular(parser.peek(ahead + 1).key));
}

/** An interval, if one is next. Otherwise `interval` is a name. */
export function intervalLiteral(parser: Parser): Expression | undefined {
  const hasUnit = startsAmount(parser, 1);
  if (!hasUnit && parser.peek(1).kind !== 'string') return undefined;
  const { at } = parser.take();
  if (!hasUnit) return fromText(unquote(parser.take().text), at);
  const terms: [string, string][] = [];
  while (startsAmount(parser, 0)) {
    const negative = parser.acceptAny('-', '+') === '-';
    const { kind, text } = parser.take();
    const written = (kind === 'string' ? unquote(text) : text).trim();
    const amount = negative ? `-${written.replace(/^\+/, '')}`.replace(/^--/, '') : written;
    const unit = singular(parser.take().key);
    if (terms.length === 0 && kind === 'string' && parser.sees('to') && UNITS.has(parser.peek(1).key)) {
      parser.take();
      return fromFields(amount, unit, parser.take().key, at);
    }
    terms.push([amount, unit]);
  }
  return fromTerms(terms, at);
}

function invalid(reason: string, at: TextPosition): Error {
  return sqlError('INVALID_INTERVAL_FORMAT', `The interval is not valid: ${reason}.`, at);
}

/** `interval '1 day 2 hours'`. */
function fromText(text: string, at: TextPosition): Expression {
  const words = text
    .toLowerCase()
    .trim()
    .split(/\s+/)
    .join(' ')
    .replace(/^interval /, '')
    .replace(/([+-]) /g, '$1')
    .split(' ');
  const terms: [string, string][] = [];
  for (let i = 0; i < words.length; i += 2) terms.push([words[i], singular(words[i + 1] ?? '')]);
  return fromTerms(terms, at);
}

function fromTerms(terms: readonly [amount: string, unit: string][], at: TextPosition): Expression {
  let [total, first, last] = [0n, SECOND, 0];
  for (const [amount, name] of terms) {
    const unit = UNITS.get(name);
    if (!unit) throw invalid(`each number needs a unit, one of ${[...UNITS.keys()].join(', ')}`, at);
    const pattern = name === 'second' ? /^[+-]?(\d+(\.\d{0,9})?|\.\d{1,9})$/ : /^[+-]?\d+$/;
    if (!pattern.test(amount)) throw invalid(`"${amount}" is not a ${name === 'second' ? '' : 'whole '}number`, at);
    total += scaled(amount, unit.size);
    [first, last] = [Math.min(first, unit.field), Math.max(last, unit.field)];
  }
  if (first < DAY && last >= DAY) {
    const message = 'An interval of both months and days or less is not supported. Add two intervals.';
    throw sqlError('UNSUPPORTED_FEATURE', message, at);
  }
  return interval(total, first, last, at);
}

/** `interval '1 02:03' day to minute`. */
function fromFields(text: string, from: string, to: string, at: TextPosition): Expression {
  const [first, last] = [from, to].map((unit) => FIELDS.findIndex(({ name }) => name === unit));
  if (first < 0 || last <= first || first < DAY !== last < DAY) throw invalid(`there is no "${from} to ${to}"`, at);
  const fields = FIELDS.slice(first, last + 1);
  const pattern = fields.map(({ name, separator }, i) =>
    i === 0 ? '(\\d+)' : `${separator}(\\d{1,2}${name === 'second' ? '(?:\\.\\d{1,9})?' : ''})`,
  );
  const match = new RegExp(`^[+-]?${pattern.join('')}$`).exec(text);
  const form = fields.map(({ name, separator }, i) => (i === 0 ? name : separator + name)).join('');
  if (!match) throw invalid(`'${text}' does not have the form '${form}'`, at);
  const amounts = fields.map(({ size }, i) => scaled(match[i + 1], size));
  const excess = amounts.findIndex((amount, i) => i > 0 && amount >= fields[i - 1].size);
  if (excess > 0) throw invalid(`the ${fields[excess].name} of '${text}' is out of range`, at);
  const total = amounts.reduce((sum, amount) => sum + amount);
  return interval(text.startsWith('-') ? -total : total, first, last, at);
}

function scaled(amount: string, size: bigint): bigint {
  const { unscaled, scale } = Decimal.parse(amount);
  return (unscaled * size) / 10n ** BigInt(scale);
}

function interval(amount: bigint, first: number, last: number, at: TextPosition): Expression {
  if (BigInt.asIntN(last < DAY ? 32 : 64, amount) !== amount) throw invalid('it is too long', at);
  let rest = amount < 0n ? -amount : amount;
  let digits = amount < 0n ? '-' : '';
  for (let field = first; field <= last; field++) {
    const { size, separator } = FIELDS[field];
    digits += (field === first ? '' : separator) + String(rest / size).padStart(field > DAY ? 2 : 1, '0');
    rest %= size;
  }
  if (rest > 0n) digits += `.${String(rest).padStart(6, '0').replace(/0+$/, '')}`;
  const unit = FIELDS[last].name;
  const units = first === last ? unit : `${FIELDS[first].name} to ${unit}`;
  return { kind: 'interval', unit, amount, text: `INTERVAL '${digits}' ${units.toUpperCase()}`, at };
}
