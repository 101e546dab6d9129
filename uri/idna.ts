// Internationalized domain names. The tables of UTS 46 are large, and the runtime has them.

const NOT_ASCII = /[\x80-\uffff]/;
const DOTS = /[.\u3002\uff0e\uff61]/;
const MAX_LABEL_LENGTH = 63;
const MAX_NAME_LENGTH = 253;

/** Keeps `URL` from reading a label that maps to digits as an IPv4 address. */
const SUFFIX = ".a";

function labelToAscii(label: string): string | null {
  if (!NOT_ASCII.test(label)) return label;
  if (label.endsWith("-")) return null;
  const ascii = URL.parse(`http://${label}${SUFFIX}`)?.hostname.slice(0, -SUFFIX.length);
  return ascii && ascii.length <= MAX_LABEL_LENGTH ? ascii : null;
}

/** A valid DNS name in Punycode, or null where IDNA forbids it. */
export function toAscii(name: string): string | null {
  if (!NOT_ASCII.test(name)) return name;
  const labels = name.split(DOTS).map(labelToAscii);
  if (labels.some((label) => label === null || label.endsWith("-"))) return null;
  const ascii = labels.join(".");
  return ascii.length - Number(ascii.endsWith(".")) <= MAX_NAME_LENGTH ? ascii : null;
}

// The parameters of Punycode: RFC 3492, section 5.
const DIGITS = "abcdefghijklmnopqrstuvwxyz0123456789";
const BASE = 36;
const T_MIN = 1;
const T_MAX = 26;
const SKEW = 38;
const DAMP = 700;

function adaptBias(delta: number, count: number, isFirst: boolean): number {
  delta = Math.floor(delta / (isFirst ? DAMP : 2));
  delta += Math.floor(delta / count);
  let bias = 0;
  for (; delta > (BASE - T_MIN) * T_MAX / 2; bias += BASE) {
    delta = Math.floor(delta / (BASE - T_MIN));
  }
  return bias + Math.floor((BASE - T_MIN + 1) * delta / (delta + SKEW));
}

function decodePunycode(text: string): string | null {
  const hyphen = text.lastIndexOf("-");
  const characters = [...text.slice(0, Math.max(hyphen, 0))];
  let code = 0x80;
  let bias = 72;
  let place = 0;
  for (let index = hyphen + 1; index < text.length; place++) {
    let delta = 0;
    for (let weight = 1, step = BASE;; step += BASE) {
      const digit = index < text.length ? DIGITS.indexOf(text[index++]) : -1;
      if (digit < 0) return null;
      delta += digit * weight;
      const threshold = Math.min(Math.max(step - bias, T_MIN), T_MAX);
      if (digit < threshold) break;
      weight *= BASE - threshold;
    }
    const count = characters.length + 1;
    bias = adaptBias(delta, count, place === 0);
    code += Math.floor((place + delta) / count);
    if (code > 0x10ffff) return null;
    place = (place + delta) % count;
    characters.splice(place, 0, String.fromCodePoint(code));
  }
  return characters.join("");
}

function labelToUnicode(label: string): string {
  if (!label.startsWith("xn--")) return label;
  const unicode = decodePunycode(label.slice("xn--".length));
  return unicode !== null && labelToAscii(unicode) === label ? unicode : label;
}

/** A valid DNS name with its Punycode decoded. A label that is not valid Punycode stays. */
export function toUnicode(name: string): string {
  return (toAscii(name) ?? name).split(".").map(labelToUnicode).join(".");
}
