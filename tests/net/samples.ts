// @ts-nocheck: tests have no type annotations
// Text that is an address, end point or network, or nearly one. Shared by the fuzzer and the oracle.

const STRAYS = [..."0011259afFgxX..:::[]%/-+ \t\n\0_@é１\ufeff", "::", "0x", "00", "]:", "%lo"];
const NUMBERS = [0, 0, 1, 7, 8, 9, 10, 99, 127, 255, 256, 65535, 65536, 2 ** 24, 2 ** 32 - 1];
const ZONES = ["0", "1", "07", "4294967295", "4294967296", "", "lo", "lo:1", "nope", "1\0", "+1"];
const PORTS = ["0", "80", "080", "65535", "65536", "", "-1", "+1", "0x50", "0x", "80\0", " 80"];
const PREFIXES = [
  "",
  "",
  "::ffff:",
  "::",
  "::ffff:0:",
  "fe80::5efe:",
  "fec0::",
  "fc00::",
  "ff02::",
];

export function ipv4Text(random) {
  if (random.chance(0.6)) return [...random.bytes(4)].join(".");
  return Array.from({ length: random.pick([1, 2, 3, 4, 4, 4, 5]) }, () => {
    const value = random.chance(0.5) ? random.below(256) : random.pick(NUMBERS) + random.below(2);
    const zeros = "0".repeat(random.pick([0, 0, 0, 1, 2, 12]));
    const [prefix, radix] = random.pick([["", 10], ["", 10], ["0", 8], ["0x", 16], ["0X", 16]]);
    return prefix + zeros + value.toString(radix);
  }).join(".");
}

export function ipv6Text(random) {
  const group = () => {
    const value = random.pick([0, 0, 0, 1, 0xffff, 0x5efe, 0x2001, random.below(65536)]);
    const text = value.toString(16).padStart(random.chance(0.1) ? 4 : 1, "0");
    return random.chance(0.1) ? text.toUpperCase() : text;
  };
  const groups = (count) => Array.from({ length: count }, group);
  const tail = random.chance(0.25) ? [ipv4Text(random)] : groups(2);
  const prefix = random.pick(PREFIXES);
  let text = prefix + tail.join(":");
  if (prefix === "" || random.chance(0.5)) {
    const parts = [...groups(random.pick([5, 6, 6, 6, 6, 6, 7])), ...tail];
    const start = random.below(parts.length + 1);
    const end = start + random.below(parts.length + 1 - start);
    text = random.chance(0.3)
      ? parts.join(":")
      : `${parts.slice(0, start).join(":")}::${parts.slice(end).join(":")}`;
  }
  return random.chance(0.15) ? `${text}%${random.pick(ZONES)}` : text;
}

/** An address that may have brackets, a port or a prefix length, and up to three typing errors. */
export function sampleText(random) {
  const isIPv6 = random.chance(0.6);
  let text = isIPv6 ? ipv6Text(random) : ipv4Text(random);
  if (random.chance(isIPv6 ? 0.4 : 0.03)) text = `[${text}]`;
  if (random.chance(0.3)) text += `:${random.chance(0.5) ? random.pick(PORTS) : random.below(1e5)}`;
  if (random.chance(0.25)) {
    text += `/${random.chance(0.2) ? random.pick(PORTS) : random.below(isIPv6 ? 131 : 35)}`;
  }
  for (let edits = random.pick([0, 0, 0, 1, 1, 2, 3]); edits > 0; edits--) {
    const index = random.below(text.length + 1);
    const stray = random.chance(0.7) ? random.pick(STRAYS) : "";
    text = text.slice(0, index) + stray + text.slice(index + random.below(2));
  }
  return text;
}

/** Every string of up to `length` pieces of `alphabet`. */
export function* allTexts(alphabet, length, prefix = "") {
  yield prefix;
  if (length > 0) {
    for (const piece of alphabet) yield* allTexts(alphabet, length - 1, prefix + piece);
  }
}
