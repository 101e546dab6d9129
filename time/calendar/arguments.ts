// The checks on what a DateTime is made of.
import { checkInteger, describe, wrongType } from "../../internal/describe.ts";
import { DateTimeKind } from "../date_time_kind.ts";
import { clockMs, daysInMonth, inRange, toDays } from "./calendar.ts";
import { splitTicks } from "./ticks.ts";
import { MS_PER_DAY } from "./units.ts";

export const CREATE = "create a DateTime";
export const OUT_OF_RANGE = "the result is outside the years 1 to 9999";

const FIELD_NAMES = ["year", "month", "day", "hour", "minute", "second", "millisecond", "kind"];

export function overflow(action: string): never {
  throw new RangeError(`Cannot ${action}: ${OUT_OF_RANGE}`);
}

export function checkKind(
  kind: unknown = DateTimeKind.Unspecified,
  action: string = CREATE,
): DateTimeKind {
  checkInteger(action, "the kind", kind, DateTimeKind.Unspecified, DateTimeKind.Local);
  return kind | 0;
}

/** A misspelt name would otherwise leave its field at 0. */
export function checkFieldNames(fields: unknown): void {
  if (typeof fields !== "object" || fields === null) {
    throw wrongType(CREATE, "the fields", "an object such as { year, month, day }", fields);
  }
  const stray = Object.keys(fields).find((name) => !FIELD_NAMES.includes(name));
  if (stray === undefined) return;
  throw new TypeError(`Cannot ${CREATE}: ${describe(stray)} is none of ${FIELD_NAMES.join(", ")}`);
}

/** The arguments of either form of the constructor. */
export function checkArguments(
  ticksOrYear: unknown = 0n,
  kindOrMonth: unknown,
  day: unknown,
  hour: unknown,
  minute: unknown,
  second: unknown,
  millisecond: unknown,
  kind: unknown,
): [ms: number, ticks: number, kind: DateTimeKind] {
  if (day === undefined) return [...checkTicks(ticksOrYear), checkKind(kindOrMonth)];
  const ms = checkFields(ticksOrYear, kindOrMonth, day, hour, minute, second, millisecond);
  return [ms, 0, checkKind(kind)];
}

function checkTicks(ticks: unknown): [ms: number, ticks: number] {
  if (typeof ticks !== "bigint") {
    throw new TypeError(
      `Cannot ${CREATE} from ${describe(ticks)}: give ticks as a bigint, or a year, month and day`,
    );
  }
  const parts = splitTicks(ticks);
  return inRange(parts[0]) ? parts : overflow(`${CREATE} of ${ticks} ticks`);
}

export function checkFields(
  year: unknown,
  month: unknown,
  day: unknown,
  hour: unknown = 0,
  minute: unknown = 0,
  second: unknown = 0,
  millisecond: unknown = 0,
): number {
  checkInteger(CREATE, "the year", year, 1, 9999);
  checkInteger(CREATE, "the month", month, 1, 12);
  checkInteger(CREATE, "the day", day, 1, daysInMonth(year, month));
  checkInteger(CREATE, "the hour", hour, 0, 23);
  checkInteger(CREATE, "the minute", minute, 0, 59);
  checkInteger(CREATE, "the second", second, 0, 59);
  checkInteger(CREATE, "the millisecond", millisecond, 0, 999);
  const time = clockMs(hour, minute, second) + millisecond;
  return toDays(year, month, day) * MS_PER_DAY + time;
}
