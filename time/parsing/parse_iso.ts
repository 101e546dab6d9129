// ISO 8601 and RFC 3339.
import {
  clockMs,
  daysInMonth,
  fromIsoWeek,
  isLeapYear,
  toDate,
  toDays,
} from "../calendar/calendar.ts";
import { fractionTicks } from "../text/digits.ts";
import { Draft, Fault, type Reading, readOffset } from "./reading.ts";
import { rangeFault } from "./time_range.ts";
import { MS_PER_DAY, TICKS_PER_MS } from "../calendar/units.ts";

const SPACE = 0x20;
const PLUS = 0x2b;
const MINUS = 0x2d;
const DOT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;
const T = 0x54;
const Z = 0x5a;

/** Two digits as a number; above 9999 if either is no digit. */
export function pair(text: string, index: number): number {
  const tens = text.charCodeAt(index) - ZERO;
  const ones = text.charCodeAt(index + 1) - ZERO;
  return tens >>> 0 <= 9 && ones >>> 0 <= 9 ? tens * 10 + ones : 10_000;
}

/**
 * Reads a valid `yyyy-mm-dd[Thh:mm:ss[.f][Z|+hh:mm]]`, and gives null for all else. It works on
 * character codes to keep up with Date.parse (bench/time_bench.ts), and never reads past the end,
 * which would make the engines drop its optimized code.
 */
export function parseCommonIso(text: string): Reading | null {
  const { length } = text;
  if (length < 19 && length !== 10) return null;
  if (text.charCodeAt(4) !== MINUS || text.charCodeAt(7) !== MINUS) return null;
  const year = pair(text, 0) * 100 + pair(text, 2);
  const month = pair(text, 5);
  const day = pair(text, 8);
  if (year < 1 || year > 9999 || month < 1 || month > 12) return null;
  if (day < 1 || (day > 28 && day > daysInMonth(year, month))) return null;
  const midnight = toDays(year, month, day) * MS_PER_DAY;
  if (length === 10) return reading(midnight, 0, undefined);

  const separator = text.charCodeAt(10);
  if (separator !== T && separator !== SPACE) return null;
  if (text.charCodeAt(13) !== COLON || text.charCodeAt(16) !== COLON) return null;
  const hour = pair(text, 11);
  const minute = pair(text, 14);
  const second = pair(text, 17);
  if (hour > 23 || minute > 59 || second > 59) return null;

  const whole = midnight + clockMs(hour, minute, second);
  if (length === 19) return reading(whole, 0, undefined);

  let index = 19;
  let fraction = 0;
  if (text.charCodeAt(index) === DOT) {
    for (index++; index < length; index++) {
      const digit = text.charCodeAt(index) - ZERO;
      if (digit >>> 0 > 9) break;
      if (index < 27) fraction = fraction * 10 + digit;
    }
    if (index === 20) return null;
    for (let place = index; place < 27; place++) fraction *= 10;
  }

  let offset: number | undefined;
  if (index < length) {
    const sign = text.charCodeAt(index);
    if (sign === Z && index + 1 === length) {
      offset = 0;
    } else {
      if (sign !== PLUS && sign !== MINUS) return null;
      if (index + 6 !== length || text.charCodeAt(index + 3) !== COLON) return null;
      const hours = pair(text, index + 1);
      const minutes = pair(text, index + 4);
      if (hours > (separator === T ? 23 : 15) || minutes > 59) return null;
      offset = sign === PLUS ? clockMs(hours, minutes, 0) : 0 - clockMs(hours, minutes, 0);
    }
  }
  return reading(whole + (fraction / TICKS_PER_MS | 0), fraction % TICKS_PER_MS, offset);
}

/** Each reading is used at once, so one object serves them all (bench/time_bench.ts). */
const latest = { ms: 0, ticks: 0, offset: undefined as number | undefined };

function reading(ms: number, ticks: number, offset: number | undefined): Reading {
  latest.ms = ms;
  latest.ticks = ticks;
  latest.offset = offset;
  return latest;
}

const DATE = /^(\d{4})(-?)(?:(\d\d)\2(\d\d)|(\d{3})|w(\d\d)(?:\2([1-7]))?)(?!\d)/;
// The brackets are RFC 9557's, as Temporal writes them. The offset before them fixes the instant.
const TIME =
  /^(?:t| +)(\d\d)(?:(:?)(\d\d)(?:\2(\d\d))?)?(?:[.,](\d+))?(?: *(z|[-+][\d:]+)(?:\[[^\]]*\]){0,4})?$/;

/**
 * Reads folded, trimmed text in any form of ISO 8601: basic or extended, with a calendar, ordinal or
 * week date, and a fraction on the last unit. Gives null if the text has none of these shapes.
 */
export function parseAnyIso(text: string): Reading | Fault | null {
  const date = DATE.exec(text);
  if (date === null) return null;
  const draft = new Draft();
  if (date[0].length < text.length) {
    const time = TIME.exec(text.slice(date[0].length));
    // After a space, "18.07" is more likely a time with dots than a fraction of an hour.
    if (time === null || (time[3] === undefined && time[0][0] === " ")) return null;
    if (!setTime(draft, time)) return new Fault("the offset from UTC is not valid");
    if (time[6]?.[0] === "-") {
      const start = date[0].length + time[0].search(/\d/);
      const fault = rangeFault(text, start, text.indexOf("-", start), draft);
      if (fault !== null) return fault;
    }
  }
  return setDate(draft, date) ?? draft.finish();
}

function setDate(
  draft: Draft,
  [, digits, , month, day, ordinal, week, weekday]: string[],
): Fault | null {
  const year = Number(digits);
  if (month !== undefined || year === 0) {
    draft.setDate(year, Number(month), Number(day));
    return null;
  }
  let days: number;
  if (ordinal !== undefined) {
    const count = Number(ordinal);
    if (count < 1 || count > (isLeapYear(year) ? 366 : 365)) {
      return new Fault(`${year} has no day ${count}`);
    }
    days = toDays(year, 1, count);
  } else {
    days = fromIsoWeek(year, Number(week), Number(weekday ?? 1));
    if (Number.isNaN(days)) return new Fault(`${year} has no week ${Number(week)}`);
  }
  draft.setPackedDate(toDate(days));
  return null;
}

function setTime(draft: Draft, [, hour, , minute, second, fraction, zone]: string[]): boolean {
  draft.hour = Number(hour);
  draft.minute = Number(minute ?? 0);
  draft.second = Number(second ?? 0);
  if (fraction !== undefined && second !== undefined) {
    draft.fraction = fractionTicks(fraction);
  } else if (fraction !== undefined) {
    const ticks = fractionTicks(fraction, minute === undefined ? 3600 : 60);
    const seconds = Math.floor(ticks / 1e7);
    draft.minute += seconds / 60 | 0;
    draft.second = seconds % 60;
    draft.fraction = ticks % 1e7;
  }
  if (zone === undefined) return true;
  draft.offset = zone === "z" ? 0 : readOffset(zone, 0)?.[0];
  return draft.offset !== undefined;
}
