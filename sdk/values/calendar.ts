// The proleptic Gregorian calendar, as in Spark 3 and later. The calendar repeats every 400 years, so a date of any
// year is moved into the cycle that starts in 2000, where JavaScript's Date can do the arithmetic.
const CYCLE_DAYS = 146_097;
const DAYS_TO_2000 = 10_957;
const MILLIS_PER_DAY = 86_400_000;

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_DAY = 86_400n * MICROS_PER_SECOND;

/** A day of the calendar. Months and days count from 1. */
export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** Days since 1970-01-01, or `undefined` for a day that does not exist. */
export function daysFromCalendar(year: number, month: number, day: number): number | undefined {
  if (month < 1 || month > 12 || day < 1) return undefined;
  const cycles = Math.floor((year - 2000) / 400);
  const millis = Date.UTC(year - cycles * 400, month - 1, day);
  if (day > 28 && !(millis < Date.UTC(year - cycles * 400, month, 1))) return undefined;
  return millis / MILLIS_PER_DAY + cycles * CYCLE_DAYS;
}

export function calendarFromDays(days: number): CalendarDate {
  const cycles = Math.floor((days - DAYS_TO_2000) / CYCLE_DAYS);
  const date = new Date((days - cycles * CYCLE_DAYS) * MILLIS_PER_DAY);
  return { year: date.getUTCFullYear() + cycles * 400, month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}
