/**
 * Dates, times and lengths of time, exact to 100 nanoseconds.
 *
 * @module
 */
export { FormatError, NotSupportedError } from "../errors.ts";
export type { TemporalValue } from "./temporal.ts";
export { TimeSpan } from "./time_span.ts";
export type { Timeout } from "./timeout.ts";
