// The proleptic Gregorian calendar. Day 0 is Monday, 1 January of year 1, and every "ms" in this
// module counts from the midnight that starts it, unless its name says Unix.
import { MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE, MS_PER_SECOND } from "./units.ts";

/** The start of 1970. */
export const UNIX_EPOCH_MS = 719_162 * MS_PER_DAY;
/** The start of year 10000: the first millisecond that is out of range. */
export const END_MS = 3_652_059 * MS_PER_DAY;

/** Year, month and day in one small integer, so that taking a date apart allocates nothing. */
export type PackedDate = number;

export const yearOf = (date: PackedDate): number => date >> 9;
export const monthOf = (date: PackedDate): number => date >> 5 & 15;
export const dayOf = (date: PackedDate): number => date & 31;

export function inRange(ms: number): boolean {
  return ms >= 0 && ms < END_MS;
}

export function isLeapYear(year: number): boolean {
  return (year & 3) === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return 30 + (month + (month >> 3) & 1);
}

// The two conversions count years from March. That puts the leap day last, and the other months
// repeat their lengths every 153 days. Day 0 is 306 days after 1 March of year 0.

/** The day number of a valid date. */
export function toDays(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  const months = month > 2 ? month - 3 : month + 9;
  const centuries = years / 100 | 0;
  const leapDays = (years >> 2) - centuries + (centuries >> 2);
  return years * 365 + leapDays + ((153 * months + 2) / 5 | 0) + day - 307;
}

/** The date of a day number. */
export function toDate(days: number): PackedDate {
  const quarterDays = 4 * (days + 306) + 3;
  const centuries = quarterDays / 146_097 | 0;
  const inCentury = quarterDays - centuries * 146_097 | 3;
  const years = inCentury / 1461 | 0;
  const inYear = inCentury - years * 1461 >> 2;
  const months = (5 * inYear + 2) / 153 | 0;
  const day = inYear - ((153 * months + 2) / 5 | 0) + 1;
  const year = centuries * 100 + years;
  return months < 10 ? year << 9 | months + 3 << 5 | day : year + 1 << 9 | months - 9 << 5 | day;
}

export function daysOf(ms: number): number {
  return Math.floor(ms / MS_PER_DAY) | 0;
}

/** The milliseconds since midnight. Both engines take a slow path for `%` on so large a number. */
export function msOfDay(ms: number): number {
  return ms - daysOf(ms) * MS_PER_DAY | 0;
}

export function clockMs(hour: number, minute: number, second: number): number {
  return hour * MS_PER_HOUR + minute * MS_PER_MINUTE + second * MS_PER_SECOND;
}

/** 0 for Sunday to 6 for Saturday. Right for some years before day 0 too. */
export function weekdayOf(days: number): number {
  return (days + 7001) % 7;
}

/** 1 to 366. */
export function dayOfYear(days: number): number {
  return days - toDays(yearOf(toDate(days)), 1, 1) + 1;
}

/** The Thursday of the same ISO 8601 week, which decides the week's year and number. */
export function thursdayOf(days: number): number {
  return days - days % 7 + 3;
}

/** The day number of a day in an ISO 8601 week, or NaN if the year has no such week. */
export function fromIsoWeek(year: number, week: number, weekday: number): number {
  const thursday = thursdayOf(toDays(year, 1, 4)) + (week - 1) * 7;
  return yearOf(toDate(thursday)) === year ? thursday - 3 + (weekday + 6) % 7 : NaN;
}

/** The same time so many months later, on the last day of a month that is too short; or NaN. */
export function addMonths(ms: number, months: number): number {
  const days = daysOf(ms);
  const date = toDate(days);
  const index = yearOf(date) * 12 + monthOf(date) - 1 + months;
  if (index < 12 || index >= 120_000) return NaN;
  const year = index / 12 | 0;
  const month = index - year * 12 + 1;
  const day = Math.min(dayOf(date), daysInMonth(year, month));
  return ms + (toDays(year, month, day) - days) * MS_PER_DAY;
}
