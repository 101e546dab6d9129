// The syntax of strftime patterns, shared by sprintf and parseExact.
import { FormatError } from "../../errors.ts";
import { describe } from "../../internal/describe.ts";
import { dayOfYear, thursdayOf, toDate, weekdayOf, yearOf } from "../calendar/calendar.ts";
import type { Fields } from "../calendar/fields.ts";
import type { Layout } from "./locale.ts";

/** One `%` conversion. */
export interface Directive {
  readonly code: string;
  /** `E`, `O`, the `:` of `%:z`, the digit of `%3N` or `%4Y`, or "". */
  readonly modifier: string;
  /** What a flag pads a number with, "" being nothing; undefined without such a flag. */
  readonly pad: string | undefined;
  readonly upperCase: boolean;
}

/** Literal text, or a conversion. */
export type Token = string | Directive;

/** A code that stands for a number. */
export interface NumberCode {
  readonly value: (fields: Fields) => number;
  /** The most digits that it has. */
  readonly digits: number;
  /** What fills it out to those digits by default; "" where nothing ever does. */
  readonly pad: string;
}

function number(digits: number, pad: string, value: NumberCode["value"]): NumberCode {
  return { value, digits, pad };
}

const isoYear = ({ days }: Fields): number => yearOf(toDate(thursdayOf(days)));
const twelveHour = ({ hour }: Fields): number => hour % 12 || 12;

export const NUMBERS: Readonly<Record<string, NumberCode | undefined>> = {
  // glibc does not pad a year or a century, whatever the flag. `%4Y` does.
  Y: number(4, "", ({ year }) => year),
  G: number(4, "", isoYear),
  C: number(2, "", ({ year }) => year / 100 | 0),
  y: number(2, "0", ({ year }) => year % 100),
  g: number(2, "0", (fields) => isoYear(fields) % 100),
  m: number(2, "0", ({ month }) => month),
  d: number(2, "0", ({ day }) => day),
  e: number(2, " ", ({ day }) => day),
  j: number(3, "0", ({ days }) => dayOfYear(days)),
  H: number(2, "0", ({ hour }) => hour),
  k: number(2, " ", ({ hour }) => hour),
  I: number(2, "0", twelveHour),
  l: number(2, " ", twelveHour),
  M: number(2, "0", ({ minute }) => minute),
  S: number(2, "0", ({ second }) => second),
  u: number(1, "0", ({ days }) => days % 7 + 1),
  w: number(1, "0", ({ days }) => weekdayOf(days)),
  U: number(2, "0", ({ days }) => (dayOfYear(days) + 6 - weekdayOf(days)) / 7 | 0),
  W: number(2, "0", ({ days }) => (dayOfYear(days) + 6 - days % 7) / 7 | 0),
  V: number(2, "0", ({ days }) => (dayOfYear(thursdayOf(days)) + 6) / 7 | 0),
};

/** A code that stands for several: its pattern in the C locale, and its layouts in any other. */
export type Composite = readonly [pattern: string, layout?: Layout, eraLayout?: Layout];

export const COMPOSITES: Readonly<Record<string, Composite | undefined>> = {
  D: ["%m/%d/%y"],
  F: ["%Y-%m-%d"],
  R: ["%H:%M"],
  T: ["%H:%M:%S"],
  c: ["%a %b %e %H:%M:%S %Y", "dateTime", "eraDateTime"],
  r: ["%I:%M:%S %p", "twelveHourTime"],
  x: ["%m/%d/%y", "paddedDate", "eraDate"],
  X: ["%H:%M:%S", "paddedTime"],
};

const DIRECTIVE =
  /%([-_0^]{0,2})(E[cCxXyY]|O[bBhdeHIklmMSuUVwWy]|:z|4[YG]|[1-9]N|[aAbBcCdDeFgGhHIjklmMnNpPrRsStTuUVwWxXyYzZ%])/y;
const ANY_DIRECTIVE = /* @__PURE__ */ new RegExp(DIRECTIVE, "");
const QUOTED = /\\.|'[^']*'|"[^"]*"/gs;
const PADS: Readonly<Record<string, string | undefined>> = { "-": "", "_": " ", "0": "0" };
const ESCAPES: Readonly<Record<string, string | undefined>> = { "%": "%", n: "\n", t: "\t" };

/** Whether a pattern is strftime's: it has a conversion, or a `%` that .NET would not quote. */
export function isStrftime(pattern: string): boolean {
  if (!pattern.includes("%")) return false;
  return ANY_DIRECTIVE.test(pattern) || pattern.replace(QUOTED, "").includes("%");
}

/** Splits a pattern. Throws a FormatError at a `%` that starts no conversion. */
export function tokenize(pattern: string): Token[] {
  const tokens: Token[] = [];
  let index = 0;
  for (let at; (at = pattern.indexOf("%", index)) >= 0; index = DIRECTIVE.lastIndex) {
    if (at > index) tokens.push(pattern.slice(index, at));
    DIRECTIVE.lastIndex = at;
    const [, flags, body] = DIRECTIVE.exec(pattern) ?? badDirective(pattern, at);
    const code = body.at(-1)!;
    tokens.push(
      ESCAPES[code] ?? {
        code,
        modifier: body.slice(0, -1),
        pad: PADS[flags.replaceAll("^", "").slice(-1)],
        upperCase: flags.includes("^"),
      },
    );
  }
  if (index < pattern.length) tokens.push(pattern.slice(index));
  return tokens;
}

function badDirective(pattern: string, position: number): never {
  const [found] = /^%[-_^\d]*[EO:]?.?/su.exec(pattern.slice(position, position + 12))!;
  throw new FormatError(
    `Cannot use the date pattern ${describe(pattern)}: ${
      describe(found)
    } at index ${position} is no conversion`,
    { position },
  );
}
