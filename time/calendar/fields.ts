import { dayOf, daysOf, monthOf, msOfDay, toDate, yearOf } from "./calendar.ts";
import { DateTimeKind } from "../date_time_kind.ts";
import { type KnownOffset, offsetOfLocal } from "./local_zone.ts";
import { MS_PER_HOUR, MS_PER_MINUTE, MS_PER_SECOND, TICKS_PER_MS } from "./units.ts";

/** A DateTime taken apart once, for the code that prints or converts it. */
export interface Fields {
  readonly ms: number;
  readonly days: number;
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** The ticks of the second. */
  readonly fraction: number;
  readonly kind: DateTimeKind;
  readonly known: KnownOffset;
}

export function toFields(
  ms: number,
  ticks: number,
  kind: DateTimeKind,
  known: KnownOffset,
): Fields {
  const days = daysOf(ms);
  const date = toDate(days);
  const time = msOfDay(ms);
  return {
    ms,
    days,
    year: yearOf(date),
    month: monthOf(date),
    day: dayOf(date),
    hour: time / MS_PER_HOUR | 0,
    minute: (time / MS_PER_MINUTE | 0) % 60,
    second: (time / MS_PER_SECOND | 0) % 60,
    fraction: time % MS_PER_SECOND * TICKS_PER_MS + ticks,
    kind,
    known,
  };
}

/** The offset from UTC. An unspecified time counts as local. */
export function offsetOf({ ms, kind, known }: Fields): number {
  return kind === DateTimeKind.Utc ? 0 : offsetOfLocal(ms, known);
}
