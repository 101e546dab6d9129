// Dates as people write them. One pass collects the time, the zone, the names and up to three bare
// numbers, which assign_date.ts then makes a date of.
import { describe } from "../../internal/describe.ts";
import { fractionTicks } from "../text/digits.ts";
import { isZoneName } from "../text/zone_names.ts";
import { assignDate, type DateParts, isMonth } from "./assign_date.ts";
import { Draft, Fault, matchAt, type Reading, readOffset } from "./reading.ts";
import { rangeFault } from "./time_range.ts";
import type { Vocabulary, Word } from "./vocabulary.ts";

const CLOCK = /(\d\d?):(\d\d?)(?::(\d\d?)(?:[.,](\d+))?)?(?![\d:])/y;
const DOTTED_CLOCK = /(\d\d?)\.(\d\d)(?:\.(\d\d)(?:[.,](\d+))?)?(?![\d:]|\.\d)/y;
const SMALL_NUMBER = /\d\d?(?![\d:])/y;
// The colon is that of the common log format, "10/Oct/2000:13:55:36".
const NUMBER = /(\d{1,4})(?!\d)(?:(st|nd|rd|th|er)(?![a-z])|:(?=\d\d:\d\d:))?/y;
const LETTERS = /[a-z]+/y;
const OFFSET_AFTER_NAME = / +[-+]\d\d:?\d\d/y;
const OFFSET_IN_COMMENT = /\( *(?:utc|gmt)? *[-+]\d/y;
/** The shape of every abbreviation in the tz database. */
const ABBREVIATION = /^(?:[a-z]{2,4}t|ms[kd]|wib|wita)$/;
const UNIVERSAL = /^(?:gmt|utc?|z)$/;
const RUN = /[\p{L}\p{M}]+|[-+]?[\d:]+|./suy;
const SEPARATORS = " ,./-()[]";

/** Reads folded text. `source` is the same text before folding, for messages. */
export function parseWords(text: string, source: string, vocabulary: Vocabulary): Reading | Fault {
  // Japanese has a word for the first year of an era.
  return new Scanner(text.replace("元年", "1年"), source, vocabulary).read();
}

class Scanner {
  readonly #text: string;
  readonly #source: string;
  readonly #vocabulary: Vocabulary;
  readonly #draft = new Draft();
  readonly #date: DateParts = { numbers: [], names: [], era: undefined };
  #index = 0;
  #separator = "";
  /** Where the time starts; -1 before there is one. */
  #timeStart = -1;
  /** Where the time, or the AM or PM after it, ends. */
  #timeEnd = -1;
  /** Where the last bare number ends. */
  #numberEnd = -1;
  /** Where the last word that a time can follow ends: an "at", or the 午後 of 午後2:07. */
  #leadEnd = -1;
  /** Whether an "at" or a "T" has promised a time. */
  #wantsTime = false;
  /** Whether noon is hour 0 of the afternoon, as in Japanese. */
  #countsFromZero = false;
  /** Why the last token was refused, where there is more to say than that it was not expected. */
  #fault: Fault | null = null;

  constructor(text: string, source: string, vocabulary: Vocabulary) {
    this.#text = text;
    this.#source = source;
    this.#vocabulary = vocabulary;
  }

  get #hasTime(): boolean {
    return this.#timeStart >= 0;
  }

  get #hasDate(): boolean {
    const { numbers, names } = this.#date;
    return numbers.length === 3 || (numbers.length === 2 && names.some(isMonth));
  }

  read(): Reading | Fault {
    const draft = this.#draft;
    while (this.#index < this.#text.length) {
      const start = this.#index;
      if (this.#step()) continue;
      const found = this.#source.slice(start, start + matchAt(RUN, this.#text, start)![0].length);
      return this.#fault ??
        new Fault(`${describe(found)} at index ${start} is not expected`, start);
    }
    if (!this.#hasTime && (this.#wantsTime || draft.afternoon !== undefined)) {
      return new Fault("its time is missing");
    }
    if (/[-/]/.test(this.#separator)) return new Fault(`it ends in "${this.#separator}"`);
    if (this.#countsFromZero) draft.hour ||= 12;
    return assignDate(draft, this.#date, this.#hasTime, this.#vocabulary) ?? draft.finish();
  }

  /** Takes one token; false if there is none here that the date still has room for. */
  #step(): boolean {
    const character = this.#text[this.#index];
    if (character === "+") return this.#offset();
    if (character === "-" && this.#minusStartsOffset()) {
      this.#fault = rangeFault(this.#text, this.#timeStart, this.#index, this.#draft);
      return this.#fault === null && this.#offset();
    }
    if (
      character === "-" && this.#text[this.#index + 1] !== " " &&
      (this.#text[this.#index - 1] ?? " ") === " "
    ) return false; // A negative number.
    if (character === "(" && this.#draft.hasZone) {
      const decides = this.#draft.offset === undefined &&
        matchAt(OFFSET_IN_COMMENT, this.#text, this.#index) !== null;
      if (!decides) return this.#comment();
      this.#draft.zoneName = undefined;
    }
    if (SEPARATORS.includes(character)) {
      if (character !== " ") this.#separator += character;
      this.#index++;
      return this.#separator.length <= 3 &&
        (character === " " || this.#text[this.#index] !== character);
    }
    const taken = this.#isDigit(this.#index)
      ? this.#time() || this.#number()
      : this.#word() || this.#zone();
    this.#separator = "";
    return taken;
  }

  #minusStartsOffset(): boolean {
    if (!this.#hasTime || !this.#isDigit(this.#index + 1)) return false;
    return this.#index === this.#timeEnd || this.#text[this.#index - 1] === " ";
  }

  #time(): boolean {
    const start = this.#index;
    // "2008-04-01-05:00" could be a time or an offset.
    if (this.#hasTime || this.#text[start - 1] === "-") return false;
    // A time has at most two digits before its first sign.
    if (this.#isDigit(start + 1) && this.#isDigit(start + 2)) return false;
    if (!(this.#clock(matchAt(CLOCK, this.#text, start)) || this.#dottedClock() || this.#hour())) {
      return false;
    }
    this.#timeStart = start;
    this.#timeEnd = this.#index;
    return true;
  }

  #clock(match: RegExpExecArray | null): boolean {
    if (match === null) return false;
    const end = this.#index + match[0].length;
    if (match[3] !== undefined && this.#text[end] === ".") return false;
    // "14:07.5" has a fraction of a minute, and no day or year 5.
    if (this.#text[end] === "." && this.#isDigit(end + 1)) return false;
    const draft = this.#draft;
    draft.hour = Number(match[1]);
    draft.minute = Number(match[2]);
    draft.second = Number(match[3] ?? 0);
    draft.fraction = fractionTicks(match[4] ?? "");
    this.#index = end;
    return true;
  }

  /** "14.07" is a time only where something says that it is no part of the date. */
  #dottedClock(): boolean {
    if (this.#text[this.#index + 1] !== "." && this.#text[this.#index + 2] !== ".") return false;
    const match = matchAt(DOTTED_CLOCK, this.#text, this.#index);
    if (match === null || this.#continuesDate()) return false;
    const end = this.#index + match[0].length;
    const isLed = this.#leadEnd >= 0 && this.#skipSpaces(this.#leadEnd) === this.#index;
    const isTime = this.#endsHour(end) || (isLed && (match[3] === undefined || this.#hasDate)) ||
      (this.#hasDate && this.#vocabulary.locale !== null);
    return isTime && this.#clock(match);
  }

  /** A time that starts with a lone hour: "6 PM", "14h07", "14 h 07 min 09 s" or "14時7分". */
  #hour(): boolean {
    const digits = matchAt(SMALL_NUMBER, this.#text, this.#index)?.[0];
    if (digits === undefined || this.#continuesDate()) return false;
    if (!this.#endsHour(this.#index + digits.length)) return false;
    this.#draft.hour = Number(digits);
    this.#index += digits.length;
    if (!this.#takeUnit("hour")) return true;
    for (const unit of ["minute", "second"] as const) {
      const before = this.#index;
      const start = this.#skipSpaces(before);
      const digits = matchAt(SMALL_NUMBER, this.#text, start)?.[0];
      if (digits === undefined) break;
      this.#index = start + digits.length;
      const hasUnit = this.#takeUnit(unit);
      // The 05 of "14h 05 mars 2024" is a day.
      if (!hasUnit && start > before && !this.#hasDate) {
        this.#index = before;
        break;
      }
      this.#draft[unit] = Number(digits);
      if (!hasUnit) break;
    }
    return true;
  }

  #continuesDate(): boolean {
    return /[./]/.test(this.#text[this.#index - 1] ?? "") && this.#leadEnd !== this.#index;
  }

  /** Whether the number that ends here is the hour of "6 PM", and not the day of "1 PM 6:07". */
  #endsHour(end: number): boolean {
    const next = this.#skipSpaces(end);
    const word = this.#vocabulary.find(this.#text, next);
    if (word?.unit === "hour") return true;
    if (word?.afternoon === undefined) return false;
    const after = this.#skipSpaces(next + word.text.length);
    if (matchAt(CLOCK, this.#text, after) !== null) return false;
    // Where the word can come first, it belongs to the number after it.
    return !(word.leadsTime && this.#isDigit(after));
  }

  #takeUnit(unit: Word["unit"]): boolean {
    const start = this.#skipSpaces(this.#index);
    const word = this.#vocabulary.find(this.#text, start);
    if (word === undefined || word.unit !== unit) return false;
    this.#index = start + word.text.length;
    return true;
  }

  #number(): boolean {
    const match = matchAt(NUMBER, this.#text, this.#index);
    const { numbers } = this.#date;
    if (match === null || numbers.length === 3) return false;
    const end = NUMBER.lastIndex;
    if (this.#text[end] === ":") return false;
    const separator = this.#separator;
    const isJoined = (separator === "-" || separator === "/") && this.#numberEnd >= 0 &&
      this.#text.slice(this.#numberEnd, this.#index).trim() === separator;
    numbers.push({ digits: match[1], separator, ordinal: !!match[2], isJoined });
    this.#index = this.#numberEnd = end;
    return true;
  }

  #word(): boolean {
    const word = this.#vocabulary.find(this.#text, this.#index);
    if (word === undefined || !this.#use(word)) return false;
    this.#index += word.text.length;
    if (word.leadsTime) this.#leadEnd = this.#index;
    return true;
  }

  /** Takes the first meaning of a word that suits its place. */
  #use(word: Word): boolean {
    const date = this.#date;
    const draft = this.#draft;
    const end = this.#index + word.text.length;
    const last = date.numbers.at(-1);
    // 月 and 월 are Monday, but after a lone number they mark the month.
    if (
      word.mark !== undefined && last !== undefined && last.field === undefined &&
      last.separator === "" && this.#skipSpaces(this.#numberEnd) === this.#index
    ) {
      last.field = word.mark;
    } else if (word.unit !== undefined && this.#endsTime() && !draft.hasZone) {
      this.#timeEnd = end;
    } else if (isMonth(word) || word.weekday !== undefined) {
      return date.names.push(word) <= 2;
    } else if (word.afternoon !== undefined && (this.#hasTime || !word.filler)) {
      // In "9:00-5:00 PM", what was taken for an offset is a second time.
      if (draft.afternoon !== undefined || draft.offset !== undefined) return false;
      draft.afternoon = word.afternoon;
      this.#countsFromZero = word.text === "午後";
      this.#timeEnd = end;
    } else if (word.era !== undefined && (!word.filler || last === undefined)) {
      if ((date.era ?? word.era) !== word.era) return false;
      date.era = word.era;
    } else {
      this.#wantsTime ||= word.text === "at" || word.text === "t";
      return word.filler === true;
    }
    return true;
  }

  #endsTime(): boolean {
    return this.#hasTime && this.#skipSpaces(this.#timeEnd) === this.#index;
  }

  #zone(): boolean {
    const draft = this.#draft;
    const name = matchAt(LETTERS, this.#text, this.#index)?.[0] ?? "";
    const end = this.#index + name.length;
    const isUniversal = UNIVERSAL.test(name);
    if (!isUniversal && !ABBREVIATION.test(name)) return false;
    // "next" and "night" have that shape too.
    const isWord = name.length > 3 && !isZoneName(name) && /[a-z]/.test(this.#source[end - 1]);
    if (isWord) return false;
    this.#index = end;
    const next = this.#skipSpaces(end);
    const sign = this.#text[next];
    if ((name === "gmt" || name === "utc") && (sign === "+" || sign === "-")) {
      draft.zoneName = undefined;
      this.#index = next;
      return this.#offset();
    }
    // Beside an offset, as in "+0800 CST" and "CET +01:00", the offset decides.
    if (draft.offset !== undefined) return name !== "z" || draft.offset === 0;
    const other = draft.zoneName;
    if (other !== undefined) return other === name || (isUniversal && UNIVERSAL.test(other));
    if (!isUniversal && matchAt(OFFSET_AFTER_NAME, this.#text, end) !== null) {
      this.#index = next;
      return this.#offset();
    }
    draft.zoneName = name;
    // Before the time, an unknown name is more likely a stray word than the local zone's.
    return this.#hasTime || isZoneName(name);
  }

  /** Go repeats the offset of a zone that has no name: "+0300 +03". */
  #offset(): boolean {
    const draft = this.#draft;
    const found = readOffset(this.#text, this.#index);
    if (found === null || draft.zoneName !== undefined) return false;
    if (draft.offset !== undefined && (draft.offset !== found[0] || !this.#followsSpace())) {
      return false;
    }
    [draft.offset, this.#index] = found;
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

  #followsSpace(): boolean {
    return this.#text[this.#index - 1] === " ";
  }

  #isDigit(index: number): boolean {
    return this.#text[index] >= "0" && this.#text[index] <= "9";
  }

  #skipSpaces(index: number): number {
    while (this.#text[index] === " ") index++;
    return index;
  }
}
