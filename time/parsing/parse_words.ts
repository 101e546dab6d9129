// Dates as people write them. One pass collects the time, the zone, the names and up to three bare
// numbers. Fixed rules then assign the numbers: whether a value fits never decides what it means.
import { describe } from "../../internal/describe.ts";
import { dayOf, monthOf, yearOf } from "../calendar/calendar.ts";
import { fractionTicks } from "../text/digits.ts";
import { Draft, Fault, matchAt, type Reading, readOffset, today, writtenYear } from "./reading.ts";
import type { Vocabulary, Word } from "./vocabulary.ts";
import { offsetOfName } from "../formatting/zone_names.ts";

const CLOCK = /(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?![\d:])/y;
// The colon is that of the common log format, "10/Oct/2000:13:55:36".
const NUMBER = /(\d{1,4})(?!\d)(?:(st|nd|rd|th|er)(?![a-z])|:(?=\d\d:\d\d:))?/y;
const LETTERS = /[a-z]+/y;
const SPACES = / */y;
const RUN = /[\p{L}\p{M}]+|[-+]?[\d:]+|./suy;
const SEPARATORS = " ,./-()";

interface BareNumber {
  readonly digits: string;
  /** The punctuation before it, without spaces. */
  readonly separator: string;
  /** Whether it has a suffix such as "st", which makes it the day. */
  readonly ordinal: boolean;
  /** Whether nothing but a dash or a slash parts it from the number before. */
  readonly isJoined: boolean;
}

/** Reads folded text. `source` is the same text before folding, for messages. */
export function parseWords(text: string, source: string, vocabulary: Vocabulary): Reading | Fault {
  return new Scanner(text, source, vocabulary).read();
}

class Scanner {
  readonly #text: string;
  readonly #source: string;
  readonly #vocabulary: Vocabulary;
  readonly #draft = new Draft();
  readonly #numbers: BareNumber[] = [];
  /** Names of months and weekdays. */
  readonly #names: Word[] = [];
  #index = 0;
  #separator = "";
  #hasTime = false;
  /** Where the time, or the AM or PM after it, ends. */
  #timeEnd = -1;
  /** Where the last bare number ends. */
  #numberEnd = -1;
  /** Whether an "at" or a "T" has announced the time. */
  #wantsTime = false;

  constructor(text: string, source: string, vocabulary: Vocabulary) {
    this.#text = text;
    this.#source = source;
    this.#vocabulary = vocabulary;
  }

  read(): Reading | Fault {
    while (this.#index < this.#text.length) {
      const start = this.#index;
      if (this.#step()) continue;
      const found = this.#source.slice(start, start + matchAt(RUN, this.#text, start)![0].length);
      return new Fault(`${describe(found)} at index ${start} is not expected`, start);
    }
    if (!this.#hasTime && (this.#wantsTime || this.#draft.afternoon !== undefined)) {
      return new Fault("its time is missing");
    }
    if (/[-/]/.test(this.#separator)) return new Fault(`it ends in "${this.#separator}"`);
    return this.#assignDate() ?? this.#draft.finish();
  }

  /** Takes one token; false if there is none here that the date still has room for. */
  #step(): boolean {
    const character = this.#text[this.#index];
    if (character === "+" || (character === "-" && this.#minusStartsOffset())) {
      return this.#offset();
    }
    if (
      character === "-" && this.#text[this.#index + 1] !== " " &&
      (this.#text[this.#index - 1] ?? " ") === " "
    ) return false; // A negative number.
    if (character === "(" && this.#draft.offset !== undefined) return this.#comment();
    if (SEPARATORS.includes(character)) {
      if (character !== " ") this.#separator += character;
      this.#index++;
      return this.#separator.length <= 3 &&
        (character === " " || this.#text[this.#index] !== character);
    }
    const taken = character >= "0" && character <= "9"
      ? this.#clock() || this.#number()
      : this.#word() || this.#zone();
    this.#separator = "";
    return taken;
  }

  #minusStartsOffset(): boolean {
    const next = this.#text[this.#index + 1];
    if (!this.#hasTime || !(next >= "0" && next <= "9")) return false;
    return this.#index === this.#timeEnd || this.#text[this.#index - 1] === " ";
  }

  #clock(): boolean {
    const match = matchAt(CLOCK, this.#text, this.#index);
    // "2008-04-01-05:00" could be a time or an offset.
    if (match === null || this.#hasTime || this.#text[this.#index - 1] === "-") return false;
    if (match[3] !== undefined && this.#text[CLOCK.lastIndex] === ".") return false;
    const draft = this.#draft;
    draft.hour = Number(match[1]);
    draft.minute = Number(match[2]);
    draft.second = Number(match[3] ?? 0);
    draft.fraction = fractionTicks(match[4] ?? "");
    this.#hasTime = true;
    this.#timeEnd = this.#index = CLOCK.lastIndex;
    return true;
  }

  #number(): boolean {
    const match = matchAt(NUMBER, this.#text, this.#index);
    if (match === null) return false;
    const end = NUMBER.lastIndex;
    if (this.#text[end] === ":") return false;
    if (match[0].length <= 2 && !this.#hasTime && this.#isHour(end)) {
      this.#draft.hour = Number(match[1]);
      this.#hasTime = true;
    } else {
      if (this.#numbers.length === 3) return false;
      const separator = this.#separator;
      const isJoined = (separator === "-" || separator === "/") && this.#numberEnd >= 0 &&
        this.#text.slice(this.#numberEnd, this.#index).trim() === separator;
      this.#numberEnd = end;
      this.#numbers.push({ digits: match[1], separator, ordinal: !!match[2], isJoined });
    }
    this.#index = end;
    return true;
  }

  /** Whether the number that ends here is the hour of "6 PM", and not the day of "1 PM 6:07". */
  #isHour(end: number): boolean {
    const next = this.#skipSpaces(end);
    const word = this.#vocabulary.find(this.#text, next);
    if (word?.afternoon === undefined || /[-./]/.test(this.#text[this.#index - 1] ?? "")) {
      return false;
    }
    return matchAt(CLOCK, this.#text, this.#skipSpaces(next + word.text.length)) === null;
  }

  #skipSpaces(index: number): number {
    return index + matchAt(SPACES, this.#text, index)![0].length;
  }

  #word(): boolean {
    const word = this.#vocabulary.find(this.#text, this.#index);
    if (word === undefined) return false;
    const end = this.#index + word.text.length;
    // 月 is Monday, but after a number it marks the month.
    if (
      word.filler && (word.month ?? word.afternoon) === undefined &&
      (word.weekday === undefined || this.#followsNumber())
    ) {
      this.#wantsTime ||= word.text === "at" || word.text === "t";
    } else if (word.month !== undefined || word.weekday !== undefined) {
      if (this.#names.push(word) > 2) return false;
    } else {
      if (this.#draft.afternoon !== undefined) return false;
      this.#draft.afternoon = word.afternoon;
      this.#timeEnd = end;
    }
    this.#index = end;
    return true;
  }

  #followsNumber(): boolean {
    return this.#numberEnd >= 0 && this.#skipSpaces(this.#numberEnd) === this.#index;
  }

  #zone(): boolean {
    const name = matchAt(LETTERS, this.#text, this.#index)?.[0] ?? "";
    const offset = offsetOfName(name);
    if (offset === undefined) return false;
    // A name after an offset only repeats it, as in "+0200 CEST".
    if ((this.#draft.offset ?? offset) !== offset) return false;
    this.#index += name.length;
    const sign = this.#text[this.#skipSpaces(this.#index)];
    if ((name === "gmt" || name === "utc") && (sign === "+" || sign === "-")) {
      this.#index = this.#skipSpaces(this.#index);
      return this.#offset();
    }
    this.#draft.offset = offset;
    return true;
  }

  #offset(): boolean {
    const found = readOffset(this.#text, this.#index);
    if (found === null || this.#draft.offset !== undefined) return false;
    [this.#draft.offset, this.#index] = found;
    return true;
  }

  /** Skips a comment. Only after the zone, or "18:07 (EST)" would lose it. */
  #comment(): boolean {
    for (let depth = 0; this.#index < this.#text.length;) {
      const character = this.#text[this.#index++];
      if (character === "(") depth++;
      else if (character === ")" && --depth === 0) return true;
    }
    return false;
  }

  #assignDate(): Fault | null {
    // A word that can be either is the month only if nothing else is.
    const names = this.#names;
    const month = names.find((word) => word.weekday === undefined) ??
      (this.#numbers.length < 3 ? names.findLast((word) => word.month !== undefined) : undefined);
    const rest = month === undefined ? names : names.toSpliced(names.lastIndexOf(month), 1);
    if (rest.length > 1) return new Fault("it names two weekdays");
    if (rest.length === 1 && rest[0].weekday === undefined) return new Fault("it names two months");
    this.#draft.weekday = rest[0]?.weekday;
    if (month !== undefined) return this.#assignAround(month.month!);
    if (this.#numbers.length > 0) return this.#assignDigits();
    if (!this.#hasTime || rest.length > 0) return new Fault("it has no date");
    const now = today();
    this.#draft.setDate(yearOf(now), monthOf(now), dayOf(now));
    return null;
  }

  /** The numbers beside a month's name. */
  #assignAround(month: number): Fault | null {
    const [first, second, third] = this.#numbers;
    if (first === undefined) return new Fault("it has a month but no day or year");
    if (third !== undefined) return new Fault("it has a number too many");
    if (first.ordinal && second?.ordinal) return new Fault("it has two days");
    if (second === undefined) {
      if (isYear(first)) this.#draft.setDate(Number(first.digits), month, 1);
      else this.#draft.setDate(yearOf(today()), month, Number(first.digits));
      return null;
    }
    // "1-15 April" and "April 1-15" are no days of 2015, as "Apr-01-15" is.
    const isRange = second.isJoined && second.separator !== first.separator;
    if (isRange && !isYear(first) && !isYear(second)) return new Fault("it has two days");
    const yearFirst = isYear(first) || second.ordinal ||
      (!isYear(second) && !first.ordinal && this.#vocabulary.order?.[0] === "y");
    const [year, day] = yearFirst ? [first, second] : [second, first];
    this.#draft.setDate(writtenYear(year.digits), month, Number(day.digits));
    return null;
  }

  /** A date that is all numbers. */
  #assignDigits(): Fault | null {
    const numbers = this.#numbers;
    const [first, second, third] = numbers;
    if (numbers.some((number) => number.ordinal)) {
      return new Fault("it has a day but no month's name");
    }
    if (third === undefined) {
      const [year, month] = first.digits.length === 4 ? [first, second] : [second, first];
      if (second === undefined || year.digits.length !== 4 || isYear(month)) {
        return new Fault("it has too few numbers for a date");
      }
      this.#draft.setDate(Number(year.digits), Number(month.digits), 1);
      return null;
    }
    if (second.separator !== third.separator) return new Fault("its date mixes separators");
    const order = isYear(first) ? "ymd" : this.#vocabulary.order ?? defaultOrder(third);
    if (order === null) {
      return new Fault(
        'the order of its numbers is unclear; give a locale, such as { locale: "en-GB" }',
      );
    }
    const [year, month, day] = [..."ymd"].map((field) => numbers[order.indexOf(field)]);
    if (isYear(month) || isYear(day)) return new Fault(`the order must be ${spell(order)}`);
    this.#draft.setDate(writtenYear(year.digits), Number(month.digits), Number(day.digits));
    if (this.#draft.month <= 12 || this.#draft.day > 12 || order[0] === "y") return null;
    const example = order === "mdy" ? "en-GB" : "en-US";
    return new Fault(
      `there is no month ${this.#draft.month}, as the order is ${spell(order)}; ` +
        `for the other order give a locale, such as { locale: "${example}" }`,
    );
  }
}

function isYear({ digits }: BareNumber): boolean {
  return digits.length > 2;
}

/** The order that the punctuation before the last number implies. */
function defaultOrder(last: BareNumber): string | null {
  if (last.separator === ".") return "dmy";
  // "08-04-01" is written in all three orders.
  return last.separator === "/" || (last.separator === "-" && isYear(last)) ? "mdy" : null;
}

function spell(order: string): string {
  return [...order].map((field) => field === "y" ? "year" : field === "m" ? "month" : "day").join(
    ", ",
  );
}
