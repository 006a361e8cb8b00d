import { brand } from '../brand.js';
import { RelataError } from '../errors.js';
import {
  calendarFromDays,
  daysFromCalendar,
  floorDivide,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  type CalendarDate,
} from './calendar.js';
import { TimeZone } from './time-zone.js';

const DATE_TEXT = /^([+-]?\d{4,7})(?:-(\d{1,2})(?:-(\d{1,2})(?:[ T].*)?)?)?$/s;
const TIMESTAMP_TEXT =
  /^([+-]?\d{4,6})(?:-(\d{1,2})(?:-(\d{1,2})(?:[ T](\d{1,2})(?::(\d{1,2})(?::(\d{1,2})(?:\.(\d*))?\s*([^\d\s.].*)?)?)?)?)?)?$/;

const pad = (value: number, width: number): string => String(value).padStart(width, '0');

function orThrow<T>(value: T | undefined, text: string, example: string): T {
  if (value === undefined) throw new RelataError('INVALID_VALUE', `"${text}" is not ${example}.`);
  return value;
}

/** A day of the calendar, in no time zone. */
export class SqlDate {
  /** @param days - days since 1970-01-01 */
  constructor(readonly days: number) {}

  /** The date of a year, month (from 1) and day, or `undefined` if there is no such day. */
  static tryOf(year: number, month: number, day: number): SqlDate | undefined {
    const days = daysFromCalendar(year, month, day);
    return days === undefined || days !== (days | 0) ? undefined : new SqlDate(days);
  }

  /** Reads what Spark's cast reads: `2024-03-05`, `2024-3-5`, `2024`, or a date followed by a time, which is dropped. */
  static tryParse(text: string): SqlDate | undefined {
    const match = DATE_TEXT.exec(text.trim());
    return match ? SqlDate.tryOf(Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1)) : undefined;
  }

  /** As `tryParse`, but throws `INVALID_VALUE`. */
  static parse(text: string): SqlDate {
    return orThrow(SqlDate.tryParse(text), text, 'a date such as 2024-03-05');
  }

  toCalendar(): CalendarDate {
    return calendarFromDays(this.days);
  }

  toString(): string {
    const { year, month, day } = this.toCalendar();
    return `${year < 0 ? '-' : year > 9999 ? '+' : ''}${pad(Math.abs(year), 4)}-${pad(month, 2)}-${pad(day, 2)}`;
  }

  toJSON(): string {
    return this.toString();
  }
}
brand(SqlDate, 'SqlDate');

/** A date and a time of day, in no time zone. */
export class TimestampNtz {
  /** @param micros - microseconds since 1970-01-01 00:00 */
  constructor(readonly micros: bigint) {}

  /** Reads what Spark's cast reads, such as `2024-03-05 10:20:30.5`. A zone in the text is dropped. */
  static tryParse(text: string): TimestampNtz | undefined {
    const parsed = parseTimestamp(text);
    return parsed && fits(parsed.local) ? new TimestampNtz(parsed.local) : undefined;
  }

  /** As `tryParse`, but throws `INVALID_VALUE`. */
  static parse(text: string): TimestampNtz {
    return orThrow(TimestampNtz.tryParse(text), text, 'a timestamp such as 2024-03-05 10:20:30');
  }

  toString(): string {
    const days = floorDivide(this.micros, MICROS_PER_DAY);
    const ofDay = Number(this.micros - days * MICROS_PER_DAY);
    const seconds = Math.floor(ofDay / 1e6);
    const time = `${pad(Math.floor(seconds / 3600), 2)}:${pad(Math.floor(seconds / 60) % 60, 2)}:${pad(seconds % 60, 2)}`;
    const fraction = ofDay % 1e6 === 0 ? '' : `.${pad(ofDay % 1e6, 6).replace(/0+$/, '')}`;
    return `${new SqlDate(Number(days))} ${time}${fraction}`;
  }

  toJSON(): string {
    return this.toString().replace(' ', 'T');
  }
}
brand(TimestampNtz, 'TimestampNtz');

/** An instant, to the microsecond. */
export class Timestamp {
  readonly #timeZone: string;

  /**
   * @param micros - microseconds since 1970-01-01 00:00 UTC
   * @param timeZone - the zone in which `String(value)` shows it; no part of the value
   */
  constructor(
    readonly micros: bigint,
    timeZone: string = 'UTC',
  ) {
    this.#timeZone = timeZone;
  }

  /** Reads what Spark's cast reads, such as `2024-03-05T10:20:30.5Z`. Text that names no zone is in `timeZone`. */
  static tryParse(text: string, timeZone: string = 'UTC'): Timestamp | undefined {
    const parsed = parseTimestamp(text);
    const micros = parsed && (parsed.zone ?? TimeZone.of(timeZone)).toInstant(parsed.local);
    return micros !== undefined && fits(micros) ? new Timestamp(micros, timeZone) : undefined;
  }

  /** As `tryParse`, but throws `INVALID_VALUE`. */
  static parse(text: string, timeZone: string = 'UTC'): Timestamp {
    return orThrow(Timestamp.tryParse(text, timeZone), text, 'a timestamp such as 2024-03-05T10:20:30Z');
  }

  /** The nearest JavaScript date at or before this instant: microseconds are dropped. */
  toDate(): Date {
    return new Date(Number(floorDivide(this.micros, 1000n)));
  }

  toString(): string {
    return new TimestampNtz(TimeZone.of(this.#timeZone).toLocal(this.micros)).toString();
  }

  /** ISO 8601 in UTC, with every microsecond. */
  toJSON(): string {
    return `${new TimestampNtz(this.micros).toJSON()}Z`;
  }
}
brand(Timestamp, 'Timestamp');

function fits(micros: bigint): boolean {
  return BigInt.asIntN(64, micros) === micros;
}

/** The clock reading in a timestamp's text, and the zone that the text names. Digits past the microsecond are dropped, as in Spark. */
export function parseTimestamp(text: string): { local: bigint; zone?: TimeZone } | undefined {
  const match = TIMESTAMP_TEXT.exec(text.trim());
  if (!match) return undefined;
  const [, year, month = 1, day = 1, hour = 0, minute = 0, second = 0, fraction = '', zoneId] = match;
  const days = daysFromCalendar(Number(year), Number(month), Number(day));
  if (days === undefined || Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59) return undefined;
  const seconds = days * 86_400 + Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  const local = BigInt(seconds) * MICROS_PER_SECOND + BigInt(fraction.slice(0, 6).padEnd(6, '0'));
  if (zoneId === undefined) return { local };
  const zone = TimeZone.tryOf(zoneId);
  return zone && { local, zone };
}
