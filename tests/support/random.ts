// @ts-nocheck: tests have no type annotations
/** A seeded generator (xorshift32), so that a failing property test fails again. */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  const uint32 = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  /** An integer from 0 up to, but not including, `limit`. */
  const below = (limit) => Math.floor(uint32() / 2 ** 32 * limit);
  return {
    uint32,
    below,
    pick: (items) => items[below(items.length)],
    chance: (probability) => uint32() / 2 ** 32 < probability,
    bytes: (length) => Uint8Array.from({ length }, () => below(256)),
  };
}
