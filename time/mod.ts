/**
 * Dates, times and lengths of time, exact to 100 nanoseconds.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { DateTime, TimeSpan } from "@keelson/core/time";
 *
 * const start = new DateTime(2008, 4, 1, 18, 7, 5);
 * assert.equal(start.add(TimeSpan.parse("1.06:00:00")).toJSON(), "2008-04-03T00:07:05.0000000");
 * ```
 *
 * @module
 */
export { FormatError, NotSupportedError } from "../errors.ts";
export { DateTime } from "./date_time.ts";
export { DateTimeKind } from "./date_time_kind.ts";
export { DayOfWeek } from "./day_of_week.ts";
export type { LocaleOptions } from "./text/locale.ts";
export { MonthOfYear } from "./month_of_year.ts";
export type { DateTimeParseOptions } from "./parsing/options.ts";
export type { TemporalValue } from "./temporal.ts";
export { TimeSpan } from "./time_span.ts";
export type { Timeout } from "./timeout.ts";
export type { Tm } from "./tm.ts";
