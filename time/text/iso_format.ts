// ISO 8601 text.
import { DateTimeKind } from "../date_time_kind.ts";
import { pad2, pad4, pad7 } from "./digits.ts";
import { type Fields, offsetOf, toFields } from "../calendar/fields.ts";
import { MS_PER_MINUTE, TICKS_PER_MS } from "../calendar/units.ts";

export function isoDate({ year, month, day }: Fields): string {
  return `${pad4(year)}-${pad2(month)}-${pad2(day)}`;
}

export function isoTime({ hour, minute, second }: Fields): string {
  return `${pad2(hour)}:${pad2(minute)}:${pad2(second)}`;
}

/** Date and time to the tick, without a zone. */
export function isoDateTime(fields: Fields): string {
  return `${isoDate(fields)}T${isoTime(fields)}.${pad7(fields.fraction)}`;
}

/** A sign, hours and minutes. Seconds are dropped. */
export function isoOffset(offset: number, separator: string): string {
  const minutes = Math.abs(offset) / MS_PER_MINUTE | 0;
  return (offset < 0 ? "-" : "+") + pad2(minutes / 60 | 0) + separator + pad2(minutes % 60);
}

/** Date and time to the tick, then `Z`, an offset or nothing, by the kind. */
export function isoRoundTrip(fields: Fields): string {
  if (fields.kind === DateTimeKind.Unspecified) return isoDateTime(fields);
  if (fields.kind === DateTimeKind.Utc) return `${isoDateTime(fields)}Z`;
  // ISO 8601 has no seconds in an offset. Moving clock and offset alike keeps the instant exact,
  // and moving them forward keeps year 1 in range.
  const offset = offsetOf(fields);
  const whole = Math.ceil(offset / MS_PER_MINUTE) * MS_PER_MINUTE;
  const shown = whole === offset
    ? fields
    : toFields(fields.ms + whole - offset, fields.fraction % TICKS_PER_MS, fields.kind, whole);
  return isoDateTime(shown) + isoOffset(whole, ":");
}
