// DateTime.parseExact with one of .NET's custom patterns. As in .NET, every digit and space counts,
// and only names may differ in letter case.
import { describe } from "../../internal/describe.ts";
import { clockMs, yearOf } from "../calendar/calendar.ts";
import { MS_PER_HOUR } from "../calendar/units.ts";
import { boundedCache } from "../text/bounded_cache.ts";
import { DATE_SPECIFIERS, type Piece, splitPattern } from "../text/custom_pattern.ts";
import { fractionTicks } from "../text/digits.ts";
import type { Locale } from "../text/locale.ts";
import { type Symbols, symbolsOf } from "../text/symbols.ts";
import { Draft, Fault, matchAt, type Reading, today, writtenYear } from "./reading.ts";

const piecesOf = /* @__PURE__ */ boundedCache(
  128,
  (pattern) => splitPattern(pattern, DATE_SPECIFIERS),
);

const OFFSETS = [/([-+])(\d\d?)/y, /([-+])(\d\d)/y, /([-+])(\d\d?):?(\d\d)/y];
const MOST_OFFSET = 14 * MS_PER_HOUR;
const UNIVERSAL = /(?:z|gmt)(?!\p{L})/iuy;
const NO_BREAK_SPACES = "\u00a0\u202f";

type Field =
  | "year"
  | "month"
  | "day"
  | "weekday"
  | "hour"
  | "hour of 12"
  | "half of the day"
  | "minute"
  | "second"
  | "fraction"
  | "offset";

export function parseCustom(text: string, pattern: string, locale: Locale | null): Reading | Fault {
  return new Matcher(text, symbolsOf(locale)).read(piecesOf(pattern));
}

class Matcher {
  readonly #text: string;
  readonly #symbols: Symbols;
  readonly #values = new Map<Field, number>();
  #index = 0;
  #conflict: Field | undefined;

  constructor(text: string, symbols: Symbols) {
    this.#text = text;
    this.#symbols = symbols;
  }

  read(pieces: readonly Piece[]): Reading | Fault {
    for (let at = 0; at < pieces.length; at++) {
      const { type, text, count } = pieces[at];
      const start = this.#index;
      if (type === "specifier") {
        if (this.#specifier(text, count)) continue;
        return expected(describe(text.repeat(count)), start);
      }
      if (type === "other" && (text === "Z" || spellsGmt(pieces, at))) {
        if (!this.#universal()) return expected('"Z" or "GMT"', start);
        if (text === "G") at += 2;
      } else if (!this.#literal(text)) {
        // A fraction that is zero takes its point with it.
        const next = pieces[++at];
        if (!text.endsWith(".") || next?.type !== "specifier" || next.text !== "F") {
          return expected(describe(text), start);
        }
        if (!this.#literal(text.slice(0, -1))) return expected(describe(text), start);
      }
    }
    if (this.#index < this.#text.length) return expected("the end of the text", this.#index);
    return this.#finish();
  }

  #specifier(letter: string, count: number): boolean {
    const symbols = this.#symbols;
    const width = count === 3 ? 0 : 1;
    switch (letter) {
      case "y": {
        const digits = this.#digits(count, Math.max(count, 2));
        const year = count <= 2 ? writtenYear(digits.padStart(2, "0")) : Number(digits);
        return digits !== "" && this.#set("year", year);
      }
      case "M": {
        if (count <= 2) return this.#number("month", count);
        const index = this.#name([...symbols.months[width], ...symbols.monthsInDate[width]]);
        return index >= 0 && this.#set("month", index % 12 + 1);
      }
      case "d":
        if (count <= 2) return this.#number("day", count);
        return this.#named("weekday", symbols.weekdays[width]);
      case "H":
        return this.#number("hour", count);
      case "h":
        return this.#number("hour of 12", count);
      case "m":
        return this.#number("minute", count);
      case "s":
        return this.#number("second", count);
      case "f":
      case "F": {
        const digits = this.#digits(letter === "f" ? count : 0, count);
        return (digits !== "" || letter === "F") && this.#set("fraction", fractionTicks(digits));
      }
      case "t": {
        if (count > 1) return this.#named("half of the day", symbols.dayPeriods);
        const [am, pm] = symbols.dayPeriods.map((name) => name[0]);
        const isAfternoon = this.#literal(pm);
        // 午前 and 午後 start alike, and a guess would be twelve hours out.
        return am !== pm && (isAfternoon || this.#literal(am)) &&
          this.#set("half of the day", Number(isAfternoon));
      }
      case "g":
        return this.#name(symbols.eras) >= 0;
      case "z":
        return this.#offset(count);
      case "K":
        if (this.#literal("Z")) return this.#set("offset", 0);
        return !/[-+]/.test(this.#text[this.#index] ?? "") || this.#offset(3);
      default:
        return this.#literal(letter === ":" ? symbols.timeSeparator : symbols.dateSeparator) ||
          this.#literal(letter);
    }
  }

  #literal(literal: string): boolean {
    for (let at = 0; at < literal.length; at++) {
      const found = this.#text[this.#index + at];
      if (found !== literal[at] && !(literal[at] === " " && NO_BREAK_SPACES.includes(found))) {
        return false;
      }
    }
    this.#index += literal.length;
    return true;
  }

  /** Empty if there are too few. */
  #digits(fewest: number, most: number): string {
    const text = this.#text;
    const start = this.#index;
    let end = start;
    while (end - start < most && text[end] >= "0" && text[end] <= "9") end++;
    return end - start < fewest ? "" : text.slice(start, this.#index = end);
  }

  #number(field: Field, count: number): boolean {
    const digits = this.#digits(Math.min(count, 2), 2);
    return digits !== "" && this.#set(field, Number(digits));
  }

  /** The index of the longest name that stands here; -1 for none. */
  #name(names: readonly string[]): number {
    let best = -1;
    for (const [index, name] of names.entries()) {
      if (name.length <= (names[best]?.length ?? 0)) continue;
      const found = this.#text.slice(this.#index, this.#index + name.length);
      if (plain(found) === plain(name)) best = index;
    }
    this.#index += names[best]?.length ?? 0;
    return best;
  }

  #named(field: Field, names: readonly string[]): boolean {
    const index = this.#name(names);
    return index >= 0 && this.#set(field, index);
  }

  #offset(count: number): boolean {
    const match = matchAt(OFFSETS[Math.min(count, 3) - 1], this.#text, this.#index);
    if (match === null) return false;
    const [found, sign, hours, minutes = "0"] = match;
    const size = clockMs(Number(hours), Number(minutes), 0);
    this.#index += found.length;
    return Number(minutes) < 60 && size <= MOST_OFFSET &&
      this.#set("offset", sign === "-" ? 0 - size : size);
  }

  #universal(): boolean {
    const found = matchAt(UNIVERSAL, this.#text, this.#index)?.[0];
    this.#index += found?.length ?? 0;
    return found !== undefined && this.#set("offset", 0);
  }

  #set(field: Field, value: number): true {
    if ((this.#values.get(field) ?? value) !== value) this.#conflict = field;
    this.#values.set(field, value);
    return true;
  }

  #finish(): Reading | Fault {
    if (this.#conflict !== undefined) {
      return new Fault(`it has two values for the ${this.#conflict}`);
    }
    const values = this.#values;
    const draft = new Draft();
    const [year, month, day] = [values.get("year"), values.get("month"), values.get("day")];
    if ((year ?? month ?? day) === undefined) draft.setPackedDate(today());
    else draft.setDate(year ?? yearOf(today()), month ?? 1, day ?? 1);
    const twelve = values.get("hour of 12");
    const half = values.get("half of the day");
    if (twelve! > 12) return new Fault(`the hour is ${twelve}, not 1 to 12`);
    draft.hour = values.get("hour") ?? (twelve === undefined ? 0 : twelve % 12 + (half ?? 0) * 12);
    if (twelve !== undefined && twelve % 12 !== draft.hour % 12) {
      return new Fault("it has two values for the hour");
    }
    if (half !== undefined && half !== Number(draft.hour >= 12)) {
      return new Fault(`hour ${draft.hour} is not ${half === 0 ? "before" : "after"} noon`);
    }
    draft.minute = values.get("minute") ?? 0;
    draft.second = values.get("second") ?? 0;
    draft.fraction = values.get("fraction") ?? 0;
    draft.weekday = values.get("weekday");
    draft.offset = values.get("offset");
    return draft.finish();
  }
}

function spellsGmt(pieces: readonly Piece[], at: number): boolean {
  return pieces[at].text === "G" && pieces[at + 1]?.text === "M" && pieces[at + 1].count === 1 &&
    pieces[at + 2]?.text === "T";
}

function plain(name: string): string {
  return name.toLowerCase().replace(/\s/g, " ");
}

function expected(what: string, position: number): Fault {
  return new Fault(`expected ${what} at index ${position}`, position);
}
