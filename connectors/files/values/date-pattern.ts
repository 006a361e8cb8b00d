import { RelataError, SqlDate, TimeZone } from '../../../sdk/index.js';

/** A reading of a clock. `zone` is an id such as `+02:00` or `Asia/Tokyo`. */
interface Clock {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  micro: number;
  afternoon?: boolean;
  zone?: string;
}

/** A clock as it is printed. `offset` is in seconds east of UTC. */
interface Shown extends Clock {
  days: number;
  offset: number;
}

/** What a run of one letter stands for. Without `syntax` it can only be printed. */
interface Unit {
  readonly syntax?: string;
  read?(text: string, clock: Clock): void;
  print(clock: Shown): string;
}

/** A date or time pattern, in the letters of Spark and Java. Times are microseconds since 1970-01-01 00:00. */
export interface DatePattern {
  parse(text: string): { local: bigint; zone?: TimeZone } | undefined;
  format(local: bigint, offset: number, zone: string): string;
}

export const MICROS_PER_DAY = 86_400_000_000n;
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Thursday Friday Saturday Sunday Monday Tuesday Wednesday'.split(' ');
const TOKEN = /'(?:[^']|'')*'|([A-Za-z])\1*|[^]/g;

const pad = (value: number, width: number): string =>
  (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(width, '0');
const shortened = (names: string[], count: number): string[] =>
  names.map((name) => (count < 4 ? name.slice(0, 3) : name));

export function daysOf(micros: bigint): number {
  return Number(micros / MICROS_PER_DAY) - (micros % MICROS_PER_DAY < 0n ? 1 : 0);
}

/** Such as `+05:30`, with seconds only if there are any. */
export function offsetText(offset: number): string {
  const seconds = Math.abs(offset);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return (
    (offset < 0 ? '-' : '+') +
    parts
      .slice(0, parts[2] === 0 ? 2 : 3)
      .map((part) => pad(part, 2))
      .join(':')
  );
}

function numeric(field: 'month' | 'day' | 'hour' | 'minute' | 'second', count: number): Unit | undefined {
  if (count > 2) return undefined;
  return {
    syntax: `\\d{${count},2}`,
    read: (text, clock) => (clock[field] = Number(text)),
    print: (clock) => pad(clock[field], count),
  };
}

function month(count: number): Unit | undefined {
  if (count < 3 || count > 4) return numeric('month', count);
  const names = shortened(MONTHS, count);
  return {
    syntax: names.join('|'),
    read: (text, clock) => (clock.month = names.findIndex((name) => name.toLowerCase() === text.toLowerCase()) + 1),
    print: (clock) => names[clock.month - 1],
  };
}

function offset(count: number, zero?: string): Unit | undefined {
  if (count > 3) return undefined;
  return {
    syntax: `${zero ? `${zero}|` : ''}[+-]\\d\\d${['(?:\\d\\d)?', '\\d\\d', ':\\d\\d'][count - 1]}`,
    read: (text, clock) => (clock.zone = text.toUpperCase()),
    print(clock) {
      const text = offsetText(clock.offset).slice(0, 6);
      return (clock.offset === 0 && zero) || (count === 3 ? text : text.replace(count === 1 ? /:(00)?/ : ':', ''));
    },
  };
}

const UNITS: Record<string, (count: number) => Unit | undefined> = {
  y: (count) => ({
    syntax: count === 2 ? '\\d\\d' : `\\d{${count},${Math.max(count, 4)}}`,
    read: (text, clock) => (clock.year = Number(text) + (count === 2 ? 2000 : 0)),
    print: ({ year }) =>
      count === 2 ? pad(year % 100, 2) : (year > 9999 && count === 4 ? '+' : '') + pad(year, count),
  }),
  M: month,
  L: month,
  d: (count) => numeric('day', count),
  H: (count) => numeric('hour', count),
  h: (count) => ({
    syntax: `${count === 1 ? '0?' : '0'}[1-9]|1[0-2]`,
    read: (text, clock) => (clock.hour = Number(text) % 12),
    print: ({ hour }) => pad(hour % 12 || 12, count),
  }),
  m: (count) => numeric('minute', count),
  s: (count) => numeric('second', count),
  S: (count) => ({
    syntax: `\\d{1,${count}}`,
    read: (text, clock) => (clock.micro = Number(text.slice(0, 6).padEnd(6, '0'))),
    print: ({ micro }) => pad(micro, 6).padEnd(count, '0').slice(0, count),
  }),
  a: () => ({
    syntax: '[AP]M',
    read: (text, clock) => (clock.afternoon = /^p/i.test(text)),
    print: ({ hour }) => (hour < 12 ? 'AM' : 'PM'),
  }),
  E: (count) => ({ print: ({ days }) => shortened(WEEKDAYS, count)[((days % 7) + 7) % 7] }),
  X: (count) => offset(count, 'Z'),
  x: (count) => offset(count),
  Z: (count) => (count > 3 ? undefined : offset(2)),
  V: () => ({ syntax: '[\\w/:+-]+', read: (text, clock) => (clock.zone = text), print: ({ zone }) => zone! }),
};

/** Compiles the value of the option `option`, and refuses the letters that it cannot read or write. */
export function compilePattern(option: string, pattern: string, use: 'read' | 'write'): DatePattern {
  const refuse = (problem: string): never => {
    throw new RelataError(
      'INVALID_OPTION',
      `The pattern "${pattern}" of option "${option}" is not valid: ${problem}.`,
      { option },
    );
  };
  const printers: Unit['print'][] = [];
  const units: Unit[] = [];
  let syntax = '';
  let depth = 0;
  for (const [token, letter] of pattern.matchAll(TOKEN)) {
    if (letter) {
      const found = UNITS[letter]?.(token.length);
      const unit =
        found && (found.syntax || use === 'write')
          ? found
          : refuse(`"${token}" is not supported in a pattern to ${use}`);
      syntax += `(${unit.syntax})`;
      units.push(unit);
      printers.push(unit.print);
    } else if (token === '[' || token === ']') {
      if ((depth += token === '[' ? 1 : -1) < 0) refuse('a "]" has no "["');
      syntax += token === '[' ? '(?:' : ')?';
    } else {
      if (token === "'") refuse('a quote is not closed');
      const text = token === "''" ? "'" : token.replace(/^'(.*)'$/s, '$1').replaceAll("''", "'");
      syntax += text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
      printers.push(() => text);
    }
  }
  const expression = new RegExp(`^${syntax}${')?'.repeat(depth)}$`, 'i');
  const hasFullHour = /H/.test(pattern.replace(/'[^']*'/g, ''));

  return {
    parse(text) {
      const match = expression.exec(text);
      if (!match) return undefined;
      const clock: Clock = { year: 1970, month: 1, day: 1, hour: 0, minute: 0, second: 0, micro: 0 };
      units.forEach((unit, i) => match[i + 1] !== undefined && unit.read!(match[i + 1], clock));
      if (clock.afternoon && !hasFullHour) clock.hour += 12;
      const { hour, minute, second, afternoon = hour >= 12 } = clock;
      const date = SqlDate.tryOf(clock.year, clock.month, clock.day);
      const zone = clock.zone === undefined ? undefined : TimeZone.tryOf(clock.zone);
      if (!date || hour > 23 || minute > 59 || second > 59 || afternoon !== hour >= 12 || (clock.zone && !zone))
        return undefined;
      return {
        zone,
        local: BigInt(date.days) * MICROS_PER_DAY + BigInt((hour * 3600 + minute * 60 + second) * 1e6 + clock.micro),
      };
    },
    format(local, offset, zone) {
      const days = daysOf(local);
      const micros = Number(local - BigInt(days) * MICROS_PER_DAY);
      const seconds = Math.floor(micros / 1e6);
      const time = { hour: Math.floor(seconds / 3600), minute: Math.floor(seconds / 60) % 60, second: seconds % 60 };
      const clock: Shown = { ...new SqlDate(days).toCalendar(), ...time, micro: micros % 1e6, days, offset, zone };
      return printers.map((print) => print(clock)).join('');
    },
  };
}
