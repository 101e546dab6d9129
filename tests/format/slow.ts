// @ts-nocheck: tests have no type annotations
// Rounding done the slow, obvious way: write out every digit of a number, then cut.

/** Every digit of a magnitude, and how many of them follow the point. */
function expand(magnitude) {
  let places = 0;
  for (; !Number.isInteger(magnitude); places++) magnitude *= 2;
  return [`${BigInt(magnitude) * 5n ** BigInt(places)}`, places];
}

/** Drops the last `count` digits, rounding to even; a negative count appends zeros. */
function drop(digits, count) {
  if (count <= 0) return digits + "0".repeat(-count);
  digits = digits.padStart(count + 1, "0");
  const kept = BigInt(digits.slice(0, -count));
  const [rest, half] = [digits.slice(-count), "5".padEnd(count, "0")];
  return `${rest > half || (rest === half && kept % 2n === 1n) ? kept + 1n : kept}`;
}

const signOf = (value) => value < 0 || Object.is(value, -0) ? "-" : "";

export function slowFixed(value, precision) {
  const [all, places] = expand(Math.abs(value));
  const digits = drop(all, places - precision).padStart(precision + 1, "0");
  const point = digits.length - precision;
  return signOf(value) + digits.slice(0, point) + (precision ? "." : "") + digits.slice(point);
}

export function slowExponential(value, precision) {
  const [all, places] = expand(Math.abs(value));
  const digits = drop(all, all.length - precision - 1);
  const exponent = all.length - places - 1 + (digits.length - precision - 1);
  return signOf(value) + digits[0] + (precision ? "." : "") + digits.slice(1, precision + 1) +
    (exponent < 0 ? "e-" : "e+") + `${Math.abs(exponent)}`.padStart(2, "0");
}
