import { wrongType } from "../internal/describe.ts";
import { TimeSpan } from "./time_span.ts";

/** How long to wait: milliseconds or a {@linkcode TimeSpan}. -1 ms and `Infinity` wait forever. */
export type Timeout = number | TimeSpan;

/** A timeout in milliseconds: 0 or more, possibly with a fraction, and `Infinity` for forever. */
export function toMilliseconds(timeout: Timeout, action: string): number {
  if (typeof timeout === "number") {
    if (timeout >= 0) return timeout;
    if (timeout === -1) return Infinity;
  } else if (timeout instanceof TimeSpan) {
    const milliseconds = timeout.totalMilliseconds;
    if (milliseconds >= 0) return milliseconds;
    if (milliseconds === -1) return Infinity;
  } else {
    throw wrongType(action, "the timeout", "milliseconds or a TimeSpan", timeout);
  }
  throw new RangeError(
    `Cannot ${action}: the timeout must be 0 or more, or -1 ms to wait forever, not ${timeout}`,
  );
}
