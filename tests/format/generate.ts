// @ts-nocheck: tests have no type annotations
// Values that are hard to print. Shared by the fuzzer and the oracles.
const view = new DataView(new ArrayBuffer(8));

export function bitsOf(value) {
  view.setFloat64(0, value);
  return view.getBigUint64(0);
}

function fromBits(bits) {
  view.setBigUint64(0, bits);
  return view.getFloat64(0);
}

function randomBits(random) {
  return BigInt(random.uint32()) << 32n | BigInt(random.uint32());
}

/** A signed integer of up to `bits` bits, often next to a power of two. */
export function randomInteger(random, bits) {
  const size = random.below(bits + 1);
  const value = random.chance(0.3)
    ? (1n << BigInt(size)) + BigInt(random.below(3) - 1)
    : BigInt.asUintN(size, randomBits(random));
  return BigInt.asIntN(bits, random.chance(0.4) ? -value : value);
}

const MAGNITUDES = [
  (random) => fromBits(randomBits(random) % 0x7ff0_0000_0000_0000n),
  (random) => fromBits(randomBits(random) >> BigInt(12 + random.below(52))), // Subnormal.
  (random) => random.uint32() / 2 ** 32 * 10 ** (random.below(30) - 10),
  (random) => random.below(1e6) / 10 ** random.below(7),
  (random) => random.below(2 ** (1 + random.below(31))) / 2 ** random.below(24), // Exact ties.
  (random) => Number(`${random.below(10 ** random.below(7))}5e${random.below(30) - 12}`),
  (random) => Number(`${"9".repeat(random.below(18))}${random.below(10)}e${random.below(24) - 20}`),
  (random) => Number(`${"9".repeat(random.below(12))}.5`),
  (random) => Number(`1e${random.below(60) - 30}`),
  (random) => Number(`1e${random.below(630) - 322}`),
  (random) => 2 ** (random.below(2098) - 1074),
  (random) => random.pick([0, 0.5, 1, Number.MIN_VALUE, Number.MAX_VALUE, 2 ** 53, 1e15, 1e21]),
];

/** A finite number: ties, near ties, runs of nines, powers, and their neighbours. */
export function randomDouble(random) {
  let magnitude = random.pick(MAGNITUDES)(random);
  if (random.chance(0.2) && magnitude > 0 && magnitude < Number.MAX_VALUE) {
    magnitude = fromBits(bitsOf(magnitude) + random.pick([-1n, 1n]));
  }
  return random.chance(0.3) ? -magnitude : magnitude;
}
