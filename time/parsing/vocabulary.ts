// The words and layouts that the parsers know: English always, and a locale's on top.
import { toDays, UNIX_EPOCH_MS } from "../calendar/calendar.ts";
import { MONTHS, SHORT_MONTHS, SHORT_WEEKDAYS, WEEKDAYS } from "../text/english.ts";
import { fold } from "./fold.ts";
import type { Layout, Locale } from "../text/locale.ts";
import type { OwnCalendar } from "../text/own_calendar.ts";
import { MS_PER_DAY, MS_PER_HOUR } from "../calendar/units.ts";

export type DateField = "year" | "month" | "day";

/** The era of the Gregorian calendar. Any other is a day number in it. */
export const GREGORIAN = -1;

/** A word in folded form. It can mean several things, as Spanish "mar" does. */
export interface Word {
  readonly text: string;
  month?: number;
  /** A month of the locale's own calendar. */
  ownMonth?: number;
  /** Whose name of a month it is. It can be both. */
  isLocal?: boolean;
  isEnglish?: boolean;
  weekday?: number;
  afternoon?: boolean;
  era?: number;
  /** The field that it marks the number before it as, as "年" does. */
  mark?: DateField;
  /** The part of a time that it follows, as "h" and "Uhr" do. */
  unit?: "hour" | "minute" | "second";
  /** Whether a time can come right after it, as after "at" and "午後". */
  leadsTime?: boolean;
  /** Whether it stands between fields, as "de" does. */
  filler?: boolean;
}

export type Meaning = "month" | "weekday" | "afternoon" | "era";

/** A date in digits. */
export interface Shape {
  /** Such as "dmy". */
  readonly order: string;
  readonly separator: string;
  readonly hasShortYear: boolean;
  readonly padsMonth: boolean;
  readonly padsDay: boolean;
}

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
  "fullDateShortTime",
  "longDateTime",
  "longDateShortTime",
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

/** What people write between fields, and Intl does not. A `>` marks one that leads a time. */
const EVERYDAY_WORDS: Readonly<Record<string, string | undefined>> = {
  da: "den d. >kl. >klokken",
  de: "am den dem der >um",
  es: "el de del >a >la >las",
  fi: ">klo >kello",
  fr: "le >à",
  id: "tanggal >pukul >jam",
  it: "il >alle >ore",
  nb: "den >kl.",
  nl: "op >om",
  pt: "de >às",
  sv: "den >kl.",
};

const UNITS = [
  ["hour", "h hr hrs uhr uur heure heures horas 時 时 点 點 시"],
  ["minute", "min 分 분"],
  ["second", "s sec 秒 초"],
] as const;

const MARKS = [["year", "年 년"], ["month", "月 월"], ["day", "日 号 號 일"]] as const;

const WORDS = /[\p{L}\p{M}]+\.?/gu;
const CASED_LETTER = /\p{Ll}/u;

export class Vocabulary {
  /** The order of a date in digits, such as "dmy"; null without a locale. */
  readonly order: string | null;
  /** The order of a date with the name of its month. */
  readonly namedOrder: string | null;
  /** The ways in which the locale writes a date in digits. Keelson's own is first. */
  readonly shapes: readonly Shape[];
  readonly mixesOrders: boolean;
  readonly locale: Locale | null;
  /** By first character, longest first. */
  readonly #words = new Map<string, Word[]>();
  readonly #patterns = new Map<Layout, string>();

  constructor(locale: Locale | null) {
    this.locale = locale;
    this.namedOrder = locale?.namedOrder ?? null;
    this.order = locale?.order ?? null;
    this.shapes = locale === null ? [] : shapesOf(locale);
    this.mixesOrders = this.shapes.some(({ order }) => order !== this.order);
    if (locale !== null) this.#learn(locale);
    this.#learnEnglish();
    this.#learnSymbols();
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
      pattern = this.locale!.parts(layout, SAMPLE).map(({ type, value }) => {
        if (type === "hour") return "%H"; // A day period beside it moves it to the afternoon.
        if (type === "month") return /^\d+$/.test(fold(value)) ? "%m" : "%B";
        return CODES[type] ?? value.replaceAll("%", "%%");
      }).join("");
      this.#patterns.set(layout, pattern);
    }
    return pattern;
  }

  #learn(locale: Locale): void {
    const [language] = locale.tag.split("-");
    const alone = ["month", "shortMonth", "weekday", "shortWeekday"] as const;
    const others = ["monthDay", "shortMonthDay", "yearMonth", "mediumStyle"] as const;
    // These twelve samples cover every month and every weekday.
    for (let month = 1; month <= 12; month++) {
      const first = toDays(2021, month, 1);
      const weekday = month % 7;
      const ms = (first - first % 7 + 13 + weekday) * MS_PER_DAY;
      const meanings = { month: { month, isLocal: true }, weekday: { weekday } };
      for (const layout of [...COMPLETE_LAYOUTS, ...others, ...alone]) {
        this.#learnParts(locale.parts(layout, ms), { ...meanings, era: { era: GREGORIAN } });
      }
      // Finnish says "on Tuesday" with an ending.
      if (language === "fi") this.#add(`${locale.format("weekday", ms)}na`, meanings.weekday);
      this.#add(locale.format("month", ms), meanings.month);
      this.#add(locale.format("shortMonth", ms), meanings.month);
    }
    for (const layout of ["shortEra", "longEra"] as const) {
      this.#add(locale.part(layout, "era", SAMPLE), { era: GREGORIAN });
    }
    this.#learnTimes(locale);
    if (locale.ownCalendar !== null) this.#learnCalendar(locale, locale.ownCalendar);
    for (const word of EVERYDAY_WORDS[language]?.split(" ") ?? []) {
      this.#add(word.replace(">", ""), { filler: true, leadsTime: word[0] === ">" });
    }
    if (language === "de") this.#add("mrz", { month: 3, isLocal: true });
    // People leave accents out: "fevrier", "miercoles".
    for (const { text, ...meanings } of [...this.#words.values()].flat()) {
      const bare = text.normalize("NFD").replace(/(?<=[a-z])\p{M}+/gu, "").normalize();
      const isTaken = this.#words.get(bare[0])?.some((word) => word.text === bare);
      if (bare.length > 3 && !isTaken) this.#add(bare, meanings);
    }
  }

  #learnTimes(locale: Locale): void {
    const periods = new Map<string, Set<boolean>>();
    for (const layout of ["time", "twelveHourTime", "fullTime", "hour"] as const) {
      for (let hour = 0; hour < 24; hour++) {
        const parts = locale.parts(layout, SAMPLE + (hour - 13) * MS_PER_HOUR);
        if (hour === 0 || hour === 13) this.#learnParts(parts, {});
        const at = parts.findIndex(({ type }) => type === "dayPeriod");
        if (at < 0) continue;
        const { value } = parts[at];
        periods.set(value, (periods.get(value) ?? new Set<boolean>()).add(hour >= 12));
        if (at < parts.findIndex(({ type }) => type === "hour")) {
          this.#add(value, { leadsTime: true });
        }
      }
    }
    // A word for the night, on both sides of midnight, says nothing that AM or PM could.
    for (const [name, [afternoon, other]] of periods) {
      if (other === undefined) this.#add(name, { afternoon });
    }
  }

  #learnCalendar(locale: Locale, calendar: OwnCalendar): void {
    const layouts = ["shortStyle", "mediumStyle", "fullDate", "shortEra", "longEra"] as const;
    const [present] = calendar.eras;
    // Steps of 29 days land in every month of any calendar.
    const samples = calendar.sharesMonths
      ? calendar.eras.map((era) => [era, era])
      : Array.from({ length: 14 }, (_, step) => [present, present + 29 * step]);
    for (const layout of layouts) {
      const formatter = locale.ownFormatter(layout);
      for (const [era, days] of samples) {
        this.#learnParts(formatter.formatToParts(days * MS_PER_DAY - UNIX_EPOCH_MS), {
          era: { era },
          month: calendar.sharesMonths ? undefined : { ownMonth: calendar.dateOf(days).month },
        });
      }
    }
  }

  /** Gives the parts of a type their meaning, and takes the other words for units and fillers. */
  #learnParts(
    parts: Intl.DateTimeFormatPart[],
    meanings: Record<string, Omit<Word, "text"> | undefined>,
  ): void {
    for (const [index, { type, value }] of parts.entries()) {
      const meaning = meanings[type];
      if (meaning !== undefined) this.#add(value, meaning);
      if (type !== "literal") continue;
      const unit = UNITS.find(([unit]) => unit === parts[index - 1]?.type)?.[0];
      const leadsTime = parts[index + 1]?.type === "hour";
      for (const word of value.match(WORDS) ?? []) {
        // Passing over the "h" of "18 h 07" would leave its numbers to be taken for a date.
        if (unit !== undefined && value.trimStart().startsWith(word)) this.#add(word, { unit });
        else this.#add(word, leadsTime ? { filler: true, leadsTime } : { filler: true });
      }
    }
  }

  /** These mean the same wherever they are used. */
  #learnSymbols(): void {
    for (const [unit, words] of UNITS) {
      for (const word of words.split(" ")) this.#add(word, { unit });
    }
    for (const [mark, words] of MARKS) {
      for (const word of words.split(" ")) this.#add(word, { mark });
    }
  }

  #learnEnglish(): void {
    for (const names of [MONTHS, SHORT_MONTHS]) {
      names.forEach((name, index) => this.#add(name, { month: index + 1, isEnglish: true }));
    }
    for (const names of [WEEKDAYS, SHORT_WEEKDAYS]) {
      names.forEach((name, weekday) => this.#add(name, { weekday }));
    }
    this.#add("sept", { month: 9, isEnglish: true });
    this.#add("tues", { weekday: 2 });
    for (const name of ["thur", "thurs"]) this.#add(name, { weekday: 4 });
    for (const name of ["am", "a.m.", "a. m."]) this.#add(name, { afternoon: false });
    for (const name of ["pm", "p.m.", "p. m."]) this.#add(name, { afternoon: true });
    for (const name of ["of", "on", "the", "t"]) this.#add(name, { filler: true });
    this.#add("at", { filler: true, leadsTime: true });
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

function shapesOf(locale: Locale): Shape[] {
  const layouts = ["paddedDate", "shortDate", "defaultDate", "shortStyle", "mediumStyle"] as const;
  return layouts.flatMap((layout) => {
    const parts = locale.parts(layout, toDays(2021, 3, 5) * MS_PER_DAY);
    const fields = parts.filter(({ type }) => /^(year|month|day)$/.test(type));
    if (!fields.every(({ value }) => /^\d+$/.test(fold(value)))) return [];
    const hasTwoDigits = (field: DateField): boolean =>
      fields.some(({ type, value }) => type === field && fold(value).length === 2);
    return {
      order: fields.map(({ type }) => type[0]).join(""),
      separator: fold(parts[parts.indexOf(fields[0]) + 1].value).trim(),
      hasShortYear: hasTwoDigits("year"),
      padsMonth: hasTwoDigits("month"),
      padsDay: hasTwoDigits("day"),
    };
  });
}

let english: Vocabulary | undefined;
const vocabularies = /* @__PURE__ */ new WeakMap<Locale, Vocabulary>();

export function vocabularyOf(locale: Locale | null): Vocabulary {
  if (locale === null) return english ??= new Vocabulary(null);
  let vocabulary = vocabularies.get(locale);
  if (vocabulary === undefined) vocabularies.set(locale, vocabulary = new Vocabulary(locale));
  return vocabulary;
}
