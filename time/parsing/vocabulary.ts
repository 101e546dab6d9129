// The words and layouts that the parsers know: English always, and a locale's on top.
import { toDays } from "../calendar/calendar.ts";
import { MONTHS, SHORT_MONTHS, SHORT_WEEKDAYS, WEEKDAYS } from "../text/english.ts";
import { fold } from "./fold.ts";
import type { Layout, Locale } from "../text/locale.ts";
import { MS_PER_DAY, MS_PER_HOUR } from "../calendar/units.ts";

/** A word in folded form. It can mean several things, as Spanish "mar" does. */
export interface Word {
  readonly text: string;
  month?: number;
  weekday?: number;
  afternoon?: boolean;
  /** Whether it stands between fields, as "de" and "年" do. */
  filler?: boolean;
}

export type Meaning = "month" | "weekday" | "afternoon";

/** The layouts that show a whole date. */
export const COMPLETE_LAYOUTS: readonly Layout[] = [
  "shortDate",
  "paddedDate",
  "shortDateTime",
  "dateTime",
  "mediumDate",
  "longDate",
  "fullDate",
  "fullDateTime",
];

/** Monday 22 November 2021 at 13:00. */
const SAMPLE = /* @__PURE__ */ toDays(2021, 11, 22) * MS_PER_DAY + 13 * MS_PER_HOUR;

const CODES: Readonly<Record<string, string | undefined>> = {
  year: "%Y",
  day: "%d",
  weekday: "%A",
  minute: "%M",
  second: "%S",
  dayPeriod: "%p",
};

const CASED_LETTER = /\p{Ll}/u;

export class Vocabulary {
  /** The order of a date in digits, such as "dmy"; null without a locale. */
  readonly order: string | null;
  readonly #locale: Locale | null;
  /** By first character, longest first. */
  readonly #words = new Map<string, Word[]>();
  readonly #patterns = new Map<Layout, string>();

  constructor(locale: Locale | null) {
    this.#locale = locale;
    this.order = locale?.order ?? null;
    if (locale !== null) this.#learn(locale);
    this.#learnEnglish();
    for (const words of this.#words.values()) words.sort((a, b) => b.text.length - a.text.length);
  }

  /** The longest word at an index of folded text that has the meaning, or any whole word. */
  find(text: string, index: number, meaning?: Meaning): Word | undefined {
    return this.#words.get(text[index])?.find((word) => {
      if (!text.startsWith(word.text, index)) return false;
      if (meaning !== undefined) return word[meaning] !== undefined;
      const end = index + word.text.length;
      return !CASED_LETTER.test(text[end - 1]) || !CASED_LETTER.test(text[end] ?? "");
    });
  }

  /** The strftime pattern that reads one of the locale's layouts. */
  patternOf(layout: Layout): string {
    let pattern = this.#patterns.get(layout);
    if (pattern === undefined) {
      pattern = this.#locale!.parts(layout, SAMPLE).map(({ type, value }) => {
        if (type === "hour") return "%H"; // A day period beside it moves it to the afternoon.
        if (type === "month") return /^\d+$/.test(fold(value)) ? "%m" : "%B";
        return CODES[type] ?? value.replaceAll("%", "%%");
      }).join("");
      this.#patterns.set(layout, pattern);
    }
    return pattern;
  }

  #learn(locale: Locale): void {
    const alone = ["month", "shortMonth", "weekday", "shortWeekday"] as const;
    const others = ["monthDay", "shortMonthDay", "yearMonth", "time", "twelveHourTime"] as const;
    // These twelve samples cover every month, every weekday, and both halves of the day.
    for (let month = 1; month <= 12; month++) {
      const first = toDays(2021, month, 1);
      const weekday = month % 7;
      const hour = 2 * month - 2;
      const ms = (first - first % 7 + 13 + weekday) * MS_PER_DAY + hour * MS_PER_HOUR;
      for (const layout of [...COMPLETE_LAYOUTS, ...others, ...alone]) {
        let previous = "";
        for (const { type, value } of locale.parts(layout, ms)) {
          if (type === "month") this.#add(value, { month });
          else if (type === "weekday") this.#add(value, { weekday });
          else if (type === "dayPeriod") this.#add(value, { afternoon: hour >= 12 });
          else if (type === "era") this.#add(value, { filler: true });
          // Passing over the "h" of "18 h 07" would leave its numbers to be taken for a date.
          else if (type === "literal" && previous !== "hour" && previous !== "minute") {
            for (const word of value.match(/[\p{L}\p{M}]+/gu) ?? []) {
              this.#add(word, { filler: true });
            }
          }
          previous = type;
        }
      }
      this.#add(locale.format("month", ms), { month });
      this.#add(locale.format("shortMonth", ms), { month });
    }
  }

  #learnEnglish(): void {
    for (const names of [MONTHS, SHORT_MONTHS]) {
      names.forEach((name, index) => this.#add(name, { month: index + 1 }));
    }
    for (const names of [WEEKDAYS, SHORT_WEEKDAYS]) {
      names.forEach((name, weekday) => this.#add(name, { weekday }));
    }
    this.#add("sept", { month: 9 });
    this.#add("tues", { weekday: 2 });
    for (const name of ["thur", "thurs"]) this.#add(name, { weekday: 4 });
    for (const name of ["am", "a.m."]) this.#add(name, { afternoon: false });
    for (const name of ["pm", "p.m."]) this.#add(name, { afternoon: true });
    for (const name of ["at", "of", "the", "t"]) this.#add(name, { filler: true });
  }

  /** Adds a word, with and without its final dot. A meaning that it already has stays. */
  #add(name: string, meanings: Omit<Word, "text">): void {
    const full = fold(name).trim();
    if (/^\d*$/.test(full)) return;
    for (const text of [full, full.replace(/(?<=\D)\.$/, "")]) {
      const words = this.#words.get(text[0]) ?? [];
      this.#words.set(text[0], words);
      const known = words.find((word) => word.text === text);
      if (known === undefined) words.push({ text, ...meanings });
      else Object.assign(known, { ...meanings, ...known });
    }
  }
}

let english: Vocabulary | undefined;
const vocabularies = new WeakMap<Locale, Vocabulary>();

export function vocabularyOf(locale: Locale | null): Vocabulary {
  if (locale === null) return english ??= new Vocabulary(null);
  let vocabulary = vocabularies.get(locale);
  if (vocabulary === undefined) vocabularies.set(locale, vocabulary = new Vocabulary(locale));
  return vocabulary;
}
