// The 64-bit forms of a DateTime. All of its BigInt arithmetic is here.
import { toDays } from "./calendar.ts";
import { DateTimeKind } from "../date_time_kind.ts";
import { MS_PER_DAY } from "./units.ts";

/** The start of 1601, from which Windows counts file times. */
export const FILE_TIME_EPOCH_MS: number = /* @__PURE__ */ toDays(1601, 1, 1) * MS_PER_DAY;

const KIND_SHIFT = 62n;
const CEILING = 1n << KIND_SHIFT;
const TICKS_PER_DAY = 864_000_000_000n;

export function joinTicks(ms: number, ticks: number): bigint {
  return BigInt(ms) * 10_000n + BigInt(ticks);
}

/** Whole milliseconds, rounded down, and the 0 to 9999 ticks that are left. */
export function splitTicks(total: bigint): [ms: number, ticks: number] {
  const ticks = (total % 10_000n + 10_000n) % 10_000n;
  return [Number((total - ticks) / 10_000n), Number(ticks)];
}

/** Nanoseconds as ticks, rounded down. */
export function nanosecondsToTicks(nanoseconds: bigint): bigint {
  return (nanoseconds < 0n ? nanoseconds - 99n : nanoseconds) / 100n;
}

/**
 * .NET's layout: the kind in the top two bits of a signed 64, over the ticks. A local time is stored
 * as its UTC instant, which can be just before year 1 and then wraps around.
 */
export function packBinary(ms: number, ticks: number, kind: DateTimeKind): bigint {
  return BigInt.asIntN(64, BigInt(kind) << KIND_SHIFT | BigInt.asUintN(62, joinTicks(ms, ticks)));
}

/** The inverse of {@link packBinary}; null if `binary` is no signed 64-bit integer. */
export function unpackBinary(
  binary: bigint,
): [ms: number, ticks: number, kind: DateTimeKind] | null {
  if (BigInt.asIntN(64, binary) !== binary) return null;
  const total = BigInt.asUintN(62, binary);
  if (binary >= 0n) return [...splitTicks(total), Number(binary >> KIND_SHIFT) as DateTimeKind];
  const wrapped = total > CEILING - TICKS_PER_DAY;
  return [...splitTicks(wrapped ? total - CEILING : total), DateTimeKind.Local];
}
