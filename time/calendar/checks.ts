import { wrongType } from "../../internal/describe.ts";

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
