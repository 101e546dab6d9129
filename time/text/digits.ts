// Decimal digits, both ways. The table spares the formatters a number conversion for most fields.

const PAIRS: readonly string[] = /* @__PURE__ */ Array.from(
  { length: 100 },
  (_, value) => String(value).padStart(2, "0"),
);

/** 0 to 99 as two digits. */
export function pad2(value: number): string {
  return PAIRS[value];
}

/** 0 to 999 as three digits. */
export function pad3(value: number): string {
  return ((value / 100) | 0) + PAIRS[value % 100];
}

/** 0 to 9999 as four digits. */
export function pad4(value: number): string {
  return PAIRS[(value / 100) | 0] + PAIRS[value % 100];
}

/** The ticks of a second as seven digits. */
export function pad7(value: number): string {
  return pad3((value / 10_000) | 0) + pad4(value % 10_000);
}

/** The ticks of a second as a point and as few digits as keep them exact; empty for none. */
export function shortFraction(ticks: number): string {
  if (ticks === 0) return "";
  let length = 7;
  for (let rest = ticks; rest % 10 === 0; rest /= 10) length--;
  return "." + pad7(ticks).slice(0, length);
}

/** The first digits of the ticks of a second: .NET's `fff`, or with `trim`, its `FFF`. */
export function fractionDigits(ticks: number, count: number, trim: boolean): string {
  const digits = pad7(ticks).slice(0, count);
  return trim ? digits.replace(/0+$/, "") : digits;
}

/** The digits after a decimal point as ticks of so many seconds. What is below a tick is dropped. */
export function fractionTicks(digits: string, unitSeconds: number = 1): number {
  if (digits === "") return 0;
  return Math.floor(Number(digits.slice(0, 12).padEnd(12, "0")) * unitSeconds / 1e5);
}
