// The syntax of .NET's custom patterns, such as "yyyy-MM-dd", for DateTime and TimeSpan alike.
import { FormatError } from "../../errors.ts";
import { describe } from "../../internal/describe.ts";

/** A run of one specifier, a quoted or escaped text, or any other character. */
export interface Piece {
  readonly type: "specifier" | "quoted" | "other";
  /** A specifier's letter, or the text. */
  readonly text: string;
  /** How often a specifier's letter stands. */
  readonly count: number;
  readonly position: number;
}

/** A type's specifiers, and how often each may be repeated. After a 1, a repeat is a new one. */
export type Specifiers = Readonly<Record<string, number | undefined>>;

export const DATE_SPECIFIERS: Specifiers = {
  y: Infinity,
  M: Infinity,
  d: Infinity,
  H: Infinity,
  h: Infinity,
  m: Infinity,
  s: Infinity,
  f: 7,
  F: 7,
  t: Infinity,
  g: Infinity,
  z: Infinity,
  K: 1,
  ":": 1,
  "/": 1,
};

/** Splits a pattern, or throws a FormatError. */
export function splitPattern(pattern: string, specifiers: Specifiers): Piece[] {
  const pieces: Piece[] = [];
  for (let index = 0; index < pattern.length;) {
    const position = index;
    let text = pattern[index++];
    if (text === "\\") {
      if (index === pattern.length) badPattern(pattern, position, "escapes nothing");
      pieces.push({ type: "quoted", text: pattern[index++], count: 1, position });
      continue;
    }
    if (text === "'" || text === '"') {
      const quote = text;
      for (text = ""; pattern[index] !== quote; text += pattern[index++]) {
        if (pattern[index] === "\\") index++;
        if (index >= pattern.length) badPattern(pattern, position, "is not closed");
      }
      index++;
      pieces.push({ type: "quoted", text, count: 1, position });
      continue;
    }
    // "%d" is the specifier alone, where "d" would be a standard format.
    const isAlone = text === "%";
    if (isAlone) {
      text = pattern[index++] ?? "%";
      // .NET would write the Y of a "%Y" that was meant for strftime.
      if (specifiers[text] === undefined && /[%'"\\a-z]/i.test(text)) {
        badPattern(pattern, position, "is before no specifier; strftime's codes are for sprintf");
      }
    }
    const most = specifiers[text];
    let count = 1;
    if (!isAlone && most !== undefined && most > 1) {
      for (; pattern[index] === text; index++) count++;
      if (count > most) badPattern(pattern, position, `is repeated more than ${most} times`);
    }
    pieces.push({ type: most === undefined ? "other" : "specifier", text, count, position });
  }
  return pieces;
}

export function badPattern(pattern: string, position: number, cause: string): never {
  const found = describe(pattern[position]);
  throw new FormatError(
    `Cannot use the pattern ${describe(pattern)}: ${found} at index ${position} ${cause}`,
    { position },
  );
}
