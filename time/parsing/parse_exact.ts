// DateTime.parseExact: the inverse of sprintf. The text must match the whole pattern, and every
// field in it must agree with the result.
import { NotSupportedError } from "../../errors.ts";
import { describe } from "../../internal/describe.ts";
import { boundedCache } from "../text/bounded_cache.ts";
import {
  fromIsoWeek,
  isLeapYear,
  toDate,
  toDays,
  UNIX_EPOCH_MS,
  weekdayOf,
  yearOf,
} from "../calendar/calendar.ts";
import { DateTimeKind } from "../date_time_kind.ts";
import { fractionTicks } from "../text/digits.ts";
import { toFields } from "../calendar/fields.ts";
import { fold } from "./fold.ts";
import { offsetAt } from "../calendar/local_zone.ts";
import type { Layout, Locale } from "../text/locale.ts";
import { COMPOSITES, type Directive, NUMBERS, tokenize } from "../text/pattern.ts";
import { Draft, Fault, matchAt, type Reading, readOffset, today } from "./reading.ts";
import { MS_PER_SECOND, TICKS_PER_MS } from "../calendar/units.ts";
import { GREGORIAN, type Meaning, vocabularyOf } from "./vocabulary.ts";

const tokensOf = /* @__PURE__ */ boundedCache(
  128,
  (pattern) => tokenize(pattern).map((token) => typeof token === "string" ? fold(token) : token),
);

const LETTERS = /[a-z]+/y;
const UNIX_SECONDS = /-?\d{1,12}/y;
/** Codes that differ only in their padding. */
const SAME_AS: Readonly<Record<string, string | undefined>> = { e: "d", k: "H", l: "I" };

/** Reads text by a pattern. With `plainYear`, `%Y` takes only what can be no other year or field. */
export function parsePattern(
  text: string,
  pattern: string,
  locale: Locale | null,
  plainYear: boolean,
): Reading | Fault {
  return new Matcher(text, locale, plainYear).read(pattern);
}

/** Reads text by one of a locale's layouts. */
export function parseLayout(text: string, layout: Layout, locale: Locale): Reading | Fault {
  return new Matcher(text, locale, false).readLayout(layout);
}

class Matcher {
  readonly #text: string;
  readonly #locale: Locale | null;
  readonly #plainYear: boolean;
  readonly #draft = new Draft();
  /** By code. A month's name counts as `m`, and a weekday's as `w`. */
  readonly #values = new Map<string, number>();
  #index = 0;
  #conflict: string | undefined;
  #unixSeconds: number | undefined;

  constructor(text: string, locale: Locale | null, plainYear: boolean) {
    this.#text = text;
    this.#locale = locale;
    this.#plainYear = plainYear;
  }

  read(pattern: string): Reading | Fault {
    return this.#end(this.#match(pattern));
  }

  readLayout(layout: Layout): Reading | Fault {
    return this.#end(this.#layout(this.#locale!, layout));
  }

  #end(expected: string | null): Reading | Fault {
    if (expected === null) {
      this.#skipSpaces();
      if (this.#index === this.#text.length) return this.#finish();
      expected = "the end of the text";
    }
    return new Fault(`expected ${expected} at index ${this.#index}`, this.#index);
  }

  /** Null on a match, and otherwise what was expected. */
  #match(pattern: string): string | null {
    for (const token of tokensOf(pattern)) {
      const expected = typeof token === "string" ? this.#literal(token) : this.#directive(token);
      if (expected !== null) return expected;
    }
    return null;
  }

  #literal(literal: string): string | null {
    for (let at = 0; at < literal.length; at++) {
      if (literal[at] === " ") {
        // Space is optional, except where it is all that parts two numbers.
        if (this.#isDigit(this.#index - 1) && this.#isDigit(this.#index)) return "a space";
        this.#skipSpaces();
      } else if (this.#text[this.#index] === literal[at]) {
        this.#index++;
      } else {
        return describe(literal.slice(at));
      }
    }
    return null;
  }

  #directive({ code, modifier }: Directive): string | null {
    const locale = this.#locale;
    if (modifier === "E" && code !== "X" && locale?.eraCalendar) {
      throw new NotSupportedError(
        `Cannot parse %E${code} in the locale ${
          describe(locale.tag)
        }: years of the ${locale.eraCalendar} calendar can only be written`,
      );
    }
    const composite = COMPOSITES[code];
    if (composite !== undefined) {
      const [pattern, layout] = composite;
      return locale && layout ? this.#layout(locale, layout) : this.#match(pattern);
    }
    this.#skipSpaces();
    if (NUMBERS[code] !== undefined) {
      return (modifier === "O" && this.#numeral(code)) || this.#number(code)
        ? null
        : `a number for %${code}`;
    }
    switch (code) {
      case "a":
      case "A":
        return this.#name("weekday", "w") ? null : "the name of a weekday";
      case "b":
      case "h":
      case "B":
        if (this.#name("month", "m")) return null;
        // Bulgarian abbreviates a month to its number.
        if (
          locale === null || /\p{L}/u.test(locale.format("shortMonth", 0)) || !this.#number("m")
        ) return "the name of a month";
        if (locale.format("shortMonth", 0).endsWith(".")) this.#literal(".");
        return null;
      case "p":
      case "P":
        return this.#name("afternoon", "p") ? null : "AM or PM";
      case "N": {
        const digits = this.#digits(modifier ? Number(modifier) : Infinity);
        this.#draft.fraction = fractionTicks(digits);
        return digits ? null : "a fraction of a second";
      }
      case "s": {
        const digits = this.#take(UNIX_SECONDS);
        this.#unixSeconds = Number(digits);
        return digits ? null : "seconds since 1970";
      }
      default:
        return this.#zone(code === "Z") ? null : "a time zone";
    }
  }

  /** One of the locale's layouts, and the era that Keelson adds to a year that needs it. */
  #layout(locale: Locale, layout: Layout): string | null {
    const vocabulary = vocabularyOf(locale);
    const pattern = vocabulary.patternOf(layout);
    const expected = this.#match(pattern);
    if (expected !== null || !pattern.includes("%Y")) return expected;
    this.#skipSpaces();
    const word = vocabulary.find(this.#text, this.#index, "era");
    if (word?.era === GREGORIAN) this.#index += word.text.length;
    else if (locale.isOwnYear(this.#values.get("Y")!) && !locale.showsEra(layout)) {
      return `a Gregorian year, not one of the ${locale.ownCalendar!.name} calendar,`;
    }
    return null;
  }

  #number(code: string): boolean {
    const digits = this.#digits(NUMBERS[code]!.digits);
    if (digits === "") return false;
    if (code === "Y" && this.#plainYear && !this.#isPlainYear(digits)) return false;
    this.#set(code, Number(digits));
    return true;
  }

  #isPlainYear(digits: string): boolean {
    if (digits.length > 2) return !this.#locale!.isOwnYear(Number(digits));
    return digits.length === 1 && this.#values.has("m");
  }

  /** A number in numerals that folding leaves alone. Counting down finds the longest first. */
  #numeral(code: string): boolean {
    if (this.#locale === null || this.#isDigit(this.#index)) return false;
    for (let value = 99; value >= 0; value--) {
      const numeral = this.#locale.numeral(value, 1);
      if (numeral === null || !this.#text.startsWith(numeral, this.#index)) continue;
      this.#index += numeral.length;
      this.#set(code, value);
      return true;
    }
    return false;
  }

  #name(meaning: Meaning, code: string): boolean {
    const word = vocabularyOf(this.#locale).find(this.#text, this.#index, meaning);
    if (word === undefined) return false;
    this.#index += word.text.length;
    this.#set(code, Number(word[meaning]));
    return true;
  }

  #zone(byName: boolean): boolean {
    const found = readOffset(this.#text, this.#index);
    if (found !== null) {
      this.#set("z", found[0]);
      this.#index = found[1];
    } else if (byName) {
      this.#draft.zoneName = this.#take(LETTERS);
      return this.#draft.zoneName !== undefined;
    } else {
      if (this.#text[this.#index] !== "z") return false;
      this.#set("z", 0);
      this.#index++;
    }
    return true;
  }

  #set(code: string, value: number): void {
    const key = SAME_AS[code] ?? code;
    if ((this.#values.get(key) ?? value) !== value) this.#conflict = code;
    this.#values.set(key, value);
  }

  #take(pattern: RegExp): string | undefined {
    const found = matchAt(pattern, this.#text, this.#index)?.[0];
    this.#index += found?.length ?? 0;
    return found;
  }

  #digits(most: number): string {
    const start = this.#index;
    while (this.#index - start < most && this.#isDigit(this.#index)) this.#index++;
    return this.#text.slice(start, this.#index);
  }

  #isDigit(index: number): boolean {
    return this.#text[index] >= "0" && this.#text[index] <= "9";
  }

  #skipSpaces(): void {
    while (this.#text[this.#index] === " ") this.#index++;
  }

  #finish(): Reading | Fault {
    const draft = this.#draft;
    const values = this.#values;
    if (this.#conflict !== undefined) return new Fault(`it has two values for %${this.#conflict}`);
    if (this.#unixSeconds !== undefined) {
      const ms = UNIX_EPOCH_MS + this.#unixSeconds * MS_PER_SECOND +
        (draft.fraction / TICKS_PER_MS | 0);
      // Other fields may show that instant on the given clock, or else on the local one or UTC's.
      const fault = disagreement(ms + (values.get("z") ?? offsetAt(ms)), values) &&
        disagreement(ms + (values.get("z") ?? 0), values);
      return fault ?? { ms, ticks: draft.fraction % TICKS_PER_MS, offset: 0 };
    }
    draft.offset = values.get("z");
    const twelve = values.get("I");
    if (twelve === 0 || twelve! > 12) return new Fault(`the hour is ${twelve}, not 1 to 12`);
    draft.hour = values.get("H") ?? (twelve ?? 0) % 12;
    if (values.has("p")) {
      draft.afternoon = values.get("p") === 1;
      if (!values.has("H")) draft.hour ||= 12;
    }
    draft.minute = values.get("M") ?? 0;
    draft.second = values.get("S") ?? 0;
    const reading = setDate(draft, values) ?? draft.finish();
    return reading instanceof Fault ? reading : disagreement(reading.ms, values) ?? reading;
  }
}

/** POSIX's rule: without a century, 69 to 99 are in the 1900s. */
function fullYear(short: number | undefined, century: number | undefined): number | undefined {
  if (century !== undefined) return century * 100 + (short ?? 0);
  return short === undefined ? undefined : short + (short < 69 ? 2000 : 1900);
}

function setDate(draft: Draft, values: ReadonlyMap<string, number>): Fault | null {
  const { Y, C, y, G, g, m, d, j, u, w, U, V, W } = Object.fromEntries(values) as Record<
    string,
    number | undefined
  >;
  const given = Y ?? fullYear(y, C);
  const isoYear = G ?? fullYear(g, undefined);
  const weekday = w ?? u;
  const year = given ?? isoYear ?? yearOf(today());
  let days: number | undefined;
  if (year < 1 || (m !== undefined && d !== undefined)) {
    days = undefined;
  } else if (j !== undefined) {
    if (j < 1 || j > (isLeapYear(year) ? 366 : 365)) return new Fault(`${year} has no day ${j}`);
    days = toDays(year, 1, j);
  } else if (V !== undefined) {
    days = fromIsoWeek(isoYear ?? year, V, weekday ?? 1);
    if (Number.isNaN(days)) return new Fault(`${isoYear ?? year} has no week ${V}`);
  } else if ((U ?? W) !== undefined) {
    // Week 1 starts on the year's first Sunday for %U, and on its first Monday for %W.
    const start = U !== undefined ? 0 : 1;
    const january = toDays(year, 1, 1);
    const week = january + (start + 7 - weekdayOf(january)) % 7 + ((U ?? W)! - 1) * 7;
    days = weekday === undefined ? Math.max(week, january) : week + (weekday + 7 - start) % 7;
  }
  if (days === undefined && (given ?? isoYear ?? m ?? d) !== undefined) {
    draft.setDate(year, m ?? 1, d ?? 1);
  } else {
    draft.setPackedDate(days === undefined ? today() : toDate(days));
  }
  if (w !== undefined && w < 7) draft.weekday = w;
  return null;
}

/** Finds a field that the result does not have. */
function disagreement(ms: number, values: ReadonlyMap<string, number>): Fault | null {
  const fields = toFields(ms, 0, DateTimeKind.Unspecified, undefined);
  for (const [code, value] of values) {
    // PM moves an hour, and a leap second becomes the one before it.
    if ((code === "H" && values.has("p")) || (code === "S" && value === 60)) continue;
    if ((NUMBERS[code]?.value(fields) ?? value) === value) continue;
    return new Fault(`%${code} is ${value}, which does not fit the rest of the date`);
  }
  return null;
}
