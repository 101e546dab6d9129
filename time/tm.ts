import { checkInteger, wrongType } from "../internal/describe.ts";
import { clockMs, dayOfYear, daysInMonth, toDays, weekdayOf } from "./calendar/calendar.ts";
import type { Fields } from "./calendar/fields.ts";
import { MS_PER_DAY } from "./calendar/units.ts";

/** The fields of C's `struct tm`, with C's names and ranges. */
export interface Tm {
  /** Years since 1900. */
  tm_year: number;
  /** The month, from 0 for January. */
  tm_mon: number;
  /** The day of the month, from 1. */
  tm_mday: number;
  /** The hour, 0 to 23. */
  tm_hour: number;
  /** The minute, 0 to 59. */
  tm_min: number;
  /** The second, 0 to 59. */
  tm_sec: number;
  /** The day of the week, from 0 for Sunday. `fromTm` ignores it. */
  tm_wday?: number;
  /** The day of the year, from 0. `fromTm` ignores it. */
  tm_yday?: number;
  /** Above 0 in daylight saving time. `fromTm` uses it only where a local time occurs twice. */
  tm_isdst?: number;
}

export function toTm(fields: Fields, isDaylightSaving: boolean): Required<Tm> {
  return {
    tm_year: fields.year - 1900,
    tm_mon: fields.month - 1,
    tm_mday: fields.day,
    tm_hour: fields.hour,
    tm_min: fields.minute,
    tm_sec: fields.second,
    tm_wday: weekdayOf(fields.days),
    tm_yday: dayOfYear(fields.days) - 1,
    tm_isdst: isDaylightSaving ? 1 : 0,
  };
}

/** The milliseconds that `tm` names. Unlike `mktime`, this lets no field roll over. */
export function tmToMs(tm: Tm): number {
  const action = "create a DateTime from a tm";
  if (typeof tm !== "object" || tm === null) throw wrongType(action, "the value", "an object", tm);
  const { tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_sec } = tm;
  checkInteger(action, "tm_year", tm_year, 1 - 1900, 9999 - 1900);
  checkInteger(action, "tm_mon", tm_mon, 0, 11);
  checkInteger(action, "tm_mday", tm_mday, 1, daysInMonth(tm_year + 1900, tm_mon + 1));
  checkInteger(action, "tm_hour", tm_hour, 0, 23);
  checkInteger(action, "tm_min", tm_min, 0, 59);
  checkInteger(action, "tm_sec", tm_sec, 0, 59);
  const days = toDays(tm_year + 1900, tm_mon + 1, tm_mday);
  return days * MS_PER_DAY + clockMs(tm_hour, tm_min, tm_sec);
}
