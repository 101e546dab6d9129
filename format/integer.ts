const LOWER = "0123456789abcdef";
const UPPER = "0123456789ABCDEF";

function hexPairs(digits: string): string[] {
  return Array.from({ length: 256 }, (_, byte) => digits[byte >> 4] + digits[byte & 15]);
}

const LOWER_PAIRS = hexPairs(LOWER);
const UPPER_PAIRS = hexPairs(UPPER);

/** Every digit of a whole `magnitude`, however large, with no exponent. */
export function integerDigits(magnitude: number | bigint, radix: number, isUpper: boolean): string {
  if (typeof magnitude === "number") {
    if (magnitude > Number.MAX_SAFE_INTEGER) magnitude = BigInt(magnitude);
    else if (radix === 10) return `${magnitude}`;
    else if (radix === 16 && magnitude <= 0xffff_ffff) return hex32(magnitude, isUpper);
  }
  const digits = magnitude.toString(radix);
  return isUpper ? digits.toUpperCase() : digits;
}

// `toString(16)` is a call into the engine's runtime (bench/format_bench.ts, "%08x").
function hex32(value: number, isUpper: boolean): string {
  const pairs = isUpper ? UPPER_PAIRS : LOWER_PAIRS;
  let digits = "";
  for (; value > 0xff; value >>>= 8) digits = pairs[value & 0xff] + digits;
  return (value > 0xf ? pairs[value] : (isUpper ? UPPER : LOWER)[value]) + digits;
}
