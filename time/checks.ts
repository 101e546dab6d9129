import { describe } from "../internal/describe.ts";

/** The error for an argument of the wrong kind: "Cannot {action}: {name} must be {kind}, not ...". */
export function wrongType(action: string, name: string, kind: string, value: unknown): TypeError {
  return new TypeError(`Cannot ${action}: ${name} must be ${kind}, not ${describe(value)}`);
}

/** Throws unless `value` is a string. */
export function checkString(action: string, name: string, value: unknown): asserts value is string {
  if (typeof value !== "string") throw wrongType(action, name, "a string", value);
}

/** Throws unless `value` is a finite number. */
export function checkFinite(action: string, name: string, value: unknown): asserts value is number {
  if (Number.isFinite(value)) return;
  if (typeof value !== "number") throw wrongType(action, name, "a number", value);
  throw new RangeError(`Cannot ${action}: ${name} must be finite, not ${value}`);
}

/** Throws unless `value` is an integer that a double holds exactly. */
export function checkWhole(action: string, name: string, value: unknown): asserts value is number {
  if (Number.isSafeInteger(value)) return;
  if (typeof value !== "number") throw wrongType(action, name, "a number", value);
  throw new RangeError(`Cannot ${action}: ${name} must be a safe integer, not ${value}`);
}

/** A 64-bit count. A number passes only where it cannot have lost digits. */
export function toBigInt(action: string, name: string, value: unknown): bigint {
  if (typeof value === "bigint") return value;
  if (typeof value !== "number") throw wrongType(action, name, "a bigint", value);
  if (Number.isSafeInteger(value)) return BigInt(value);
  throw new RangeError(
    `Cannot ${action}: ${name} must be a bigint or a safe integer, not ${value}`,
  );
}
