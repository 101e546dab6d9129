// What the parsers have in common: the fields that they collect, and the checks on them.
import { describe } from "../../internal/describe.ts";
import {
  clockMs,
  dayOf,
  daysInMonth,
  daysOf,
  monthOf,
  msOfDay,
  type PackedDate,
  toDate,
  toDays,
  UNIX_EPOCH_MS,
  weekdayOf,
  yearOf,
} from "../calendar/calendar.ts";
import { MONTHS, WEEKDAYS } from "../text/english.ts";
import { offsetOfName } from "../text/zone_names.ts";
import { offsetAt } from "../calendar/local_zone.ts";
import { MS_PER_DAY, MS_PER_SECOND, TICKS_PER_MS } from "../calendar/units.ts";

/** The date and time that a text shows, before any conversion. */
export interface Reading {
  readonly ms: number;
  readonly ticks: number;
  /** Undefined if the text has no zone. */
  readonly offset: number | undefined;
}

/** Why a text is no date. It is returned, not thrown, so that `tryParse` stays cheap. */
export class Fault {
  readonly reason: string;
  readonly position: number | undefined;

  constructor(reason: string, position?: number) {
    this.reason = reason;
    this.position = position;
  }
}

/** The fields of a text, not yet checked. */
export class Draft {
  year = 1;
  month = 1;
  day = 1;
  hour = 0;
  minute = 0;
  second = 0;
  /** The ticks of the second. */
  fraction = 0;
  weekday: number | undefined;
  afternoon: boolean | undefined;
  offset: number | undefined;
  /** An abbreviation in lower case. It counts only where there is no offset. */
  zoneName: string | undefined;

  get hasZone(): boolean {
    return (this.offset ?? this.zoneName) !== undefined;
  }

  setPackedDate(date: PackedDate): void {
    this.setDate(yearOf(date), monthOf(date), dayOf(date));
  }

  setDate(year: number, month: number, day: number): void {
    this.year = year;
    this.month = month;
    this.day = day;
  }

  /** Checks every field. Nothing rolls over. */
  finish(): Reading | Fault {
    const fault = this.#checkDate() ?? this.#checkTime();
    if (fault !== null) return new Fault(fault);
    const { afternoon, fraction, zoneName } = this;
    const hour = afternoon === undefined ? this.hour : this.hour % 12 + (afternoon ? 12 : 0);
    const ms = toDays(this.year, this.month, this.day) * MS_PER_DAY +
      clockMs(hour, this.minute, this.second);
    const offset = this.offset ?? (zoneName === undefined ? undefined : offsetOfName(zoneName, ms));
    if (zoneName !== undefined && offset === undefined) {
      return new Fault(`the zone ${describe(zoneName.toUpperCase())} has no one known offset`);
    }
    const isLeapSecond = this.second === 60;
    if (isLeapSecond && (offset === undefined || !startsMonth(ms - offset))) {
      return new Fault("the second is 60, which only a leap second with its zone can be");
    }
    return {
      ms: ms - (isLeapSecond ? MS_PER_SECOND : 0) + (fraction / TICKS_PER_MS | 0),
      ticks: fraction % TICKS_PER_MS,
      offset,
    };
  }

  #checkDate(): string | null {
    const { year, month, day, weekday } = this;
    if (year < 1 || year > 9999) return `the year is ${year}, not 1 to 9999`;
    if (month < 1 || month > 12) return `there is no month ${month}`;
    if (day < 1 || day > daysInMonth(year, month)) {
      return `${MONTHS[month - 1]} ${year} has no day ${day}`;
    }
    const actual = weekdayOf(toDays(year, month, day));
    if (weekday === undefined || weekday === actual) return null;
    return `${day} ${MONTHS[month - 1]} ${year} is a ${WEEKDAYS[actual]}, not a ${
      WEEKDAYS[weekday]
    }`;
  }

  #checkTime(): string | null {
    const { hour, minute, second, afternoon } = this;
    if (hour > 23) return `the hour is ${hour}, above 23`;
    if (afternoon === false && hour > 12) return `hour ${hour} is not before noon`;
    if (afternoon === true && hour === 0) return "hour 0 is not after noon";
    if (minute > 59) return `the minute is ${minute}, above 59`;
    return second > 60 ? `the second is ${second}, above 59` : null;
  }
}

function startsMonth(ms: number): boolean {
  return msOfDay(ms) === 0 && dayOf(toDate(daysOf(ms))) === 1;
}

/** The local date, which fills in for a missing year or date. */
export function today(): PackedDate {
  const utc = Date.now() + UNIX_EPOCH_MS;
  return toDate(daysOf(utc + offsetAt(utc)));
}

/** The year that free text means by these digits: two of them are 1950 to 2049, as in RFC 2822. */
export function writtenYear(digits: string): number {
  const year = Number(digits);
  return digits.length === 2 ? year + (year < 50 ? 2000 : 1900) : year;
}

/** The match of a sticky expression at an index. */
export function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

const OFFSET = /([-+])(?:(\d\d?)(?::(\d\d)(?::(\d\d))?)?|(\d\d?)(\d\d))(?![\d:])/y;

/** Reads `+2`, `+02`, `+0200` or `+02:00[:00]`; null if none is there, or it is a day or more. */
export function readOffset(text: string, index: number): [offset: number, end: number] | null {
  const match = matchAt(OFFSET, text, index);
  if (match === null) return null;
  const hours = Number(match[2] ?? match[5]);
  const minutes = Number(match[3] ?? match[6] ?? 0);
  const seconds = Number(match[4] ?? 0);
  if (hours > 23 || minutes > 59 || seconds > 59) return null;
  const size = clockMs(hours, minutes, seconds);
  return [match[1] === "-" ? 0 - size : size, OFFSET.lastIndex];
}
