// Reads the overloaded arguments of a transfer: `(buffer, [offset, size,] [flags,] [address,] signal?)`.
// They travel as `a` to `e`, since a rest array or a record would be garbage on every call.
import { EndPoint, SocketAddress } from "../../net/end_points.ts";

/** Whether an offset and a size follow the buffer. Nothing else puts a number in third place. */
export function isRanged(b: unknown): b is number {
  return typeof b === "number";
}

export function isAddress(value: unknown): boolean {
  return value instanceof SocketAddress || value instanceof EndPoint || typeof value === "string";
}

export function isSignal(value: unknown): boolean {
  return value instanceof AbortSignal;
}

/** The address of a call that has one. */
export function addressIn(a: unknown, b: unknown, c: unknown, d: unknown): unknown {
  if (typeof b === "number") return typeof c === "number" ? d : c;
  return typeof a === "number" ? b : a;
}

/** The signal of a call that has an address. */
export function signalIn(a: unknown, b: unknown, c: unknown, d: unknown, e: unknown): unknown {
  if (typeof b === "number") return typeof c === "number" ? e : d;
  return typeof a === "number" ? c : b;
}
