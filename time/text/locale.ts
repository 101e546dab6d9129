// Names and layouts from Intl. Every formatter gets an explicit locale, calendar and zone, so that
// nothing of the machine's own shows through.
import { checkString, describe, wrongType } from "../../internal/describe.ts";
import { boundedCache } from "./bounded_cache.ts";
import { daysOf, toDate, UNIX_EPOCH_MS, yearOf } from "../calendar/calendar.ts";
import { MS_PER_HOUR } from "../calendar/units.ts";
import { FIRST_USUAL_YEAR, LAST_USUAL_YEAR, OwnCalendar } from "./own_calendar.ts";

/** Options for turning a `DateTime` into text and back. */
export interface LocaleOptions {
  /**
   * A language tag such as `"de-DE"`, or a POSIX name such as `"de_DE.UTF-8"`. Without one, text is
   * that of the C locale on every machine. A locale that `Intl` lacks is a `RangeError`.
   */
  locale?: string;
}

const CLOCK = { hour: "numeric", minute: "2-digit", second: "2-digit" } as const;
const PADDED_DATE = { year: "numeric", month: "2-digit", day: "2-digit" } as const;
const SHORT_DATE = { year: "numeric", month: "numeric", day: "numeric" } as const;
const MEDIUM_DATE = { year: "numeric", month: "short", day: "numeric" } as const;

const LAYOUTS = {
  dateTime: { weekday: "short", ...MEDIUM_DATE, ...CLOCK },
  shortDateTime: { ...SHORT_DATE, ...CLOCK },
  fullDateTime: { dateStyle: "full", timeStyle: "medium" },
  fullDateShortTime: { dateStyle: "full", timeStyle: "short" },
  longDateTime: { dateStyle: "long", timeStyle: "medium" },
  longDateShortTime: { dateStyle: "long", timeStyle: "short" },
  paddedDate: PADDED_DATE,
  shortDate: SHORT_DATE,
  mediumDate: MEDIUM_DATE,
  defaultDate: {},
  shortStyle: { dateStyle: "short" },
  mediumStyle: { dateStyle: "medium" },
  longDate: { dateStyle: "long" },
  fullDate: { dateStyle: "full" },
  time: CLOCK,
  fullTime: { timeStyle: "full" },
  hour: { hour: "numeric", hourCycle: "h23" },
  paddedTime: { ...CLOCK, hour: "2-digit" },
  twelveHourTime: { ...CLOCK, hour: "2-digit", hourCycle: "h12" },
  shortTime: { hour: "numeric", minute: "2-digit" },
  paddedShortTime: { hour: "2-digit", minute: "2-digit" },
  monthDay: { month: "long", day: "numeric" },
  shortMonthDay: { month: "short", day: "numeric" },
  yearMonth: { year: "numeric", month: "long" },
  shortYearMonth: { year: "2-digit", month: "long" },
  shortEra: { era: "short", ...MEDIUM_DATE },
  longEra: { era: "long", ...MEDIUM_DATE },
  month: { month: "long" },
  shortMonth: { month: "short" },
  weekday: { weekday: "long" },
  shortWeekday: { weekday: "short" },
} as const satisfies Record<string, Intl.DateTimeFormatOptions>;

const ERA_LAYOUTS = {
  eraDateTime: { era: "short", ...MEDIUM_DATE, ...CLOCK },
  eraDate: { era: "short", ...MEDIUM_DATE },
  eraYear: { era: "short", year: "numeric" },
} as const satisfies Record<string, Intl.DateTimeFormatOptions>;

export type Layout = keyof typeof LAYOUTS | keyof typeof ERA_LAYOUTS;

const DATE_FIELD = /^(year|month|day)$/;
const KANJI = "〇一二三四五六七八九";

/** One locale. Its formatters are costly, and are made on first use. */
export class Locale {
  readonly tag: string;
  /** The calendar of the `%E` codes; null where they are the same as the plain ones. */
  readonly eraCalendar: string | null;
  readonly #isJapanese: boolean;
  readonly #formatters = new Map<Layout, Intl.DateTimeFormat>();
  #ownCalendar: OwnCalendar | null | undefined;
  #writesOwnYears: boolean | undefined;
  #dropsDayPeriod: boolean | undefined;
  #numbers: Intl.NumberFormat | undefined;

  constructor(tag: string) {
    const locale = new Intl.Locale(tag);
    this.tag = tag;
    this.eraCalendar = eraCalendarOf(locale);
    this.#isJapanese = locale.language === "ja" && locale.numberingSystem === undefined;
  }

  /** The order of a date in digits, such as "dmy". */
  get order(): string {
    return orderOf(this.#formatter("paddedDate"));
  }

  /** The order of a date with the name of its month. */
  get namedOrder(): string {
    return orderOf(this.#formatter("longDate"));
  }

  /** Whether `toLocaleString` writes the years of {@link ownCalendar}. */
  get writesOwnYears(): boolean {
    return this.#writesOwnYears ??= !isGregorian(defaultCalendarOf(this.tag));
  }

  /** The other calendar that text in this locale can be in. */
  get ownCalendar(): OwnCalendar | null {
    if (this.#ownCalendar !== undefined) return this.#ownCalendar;
    const { calendar, region } = new Intl.Locale(this.tag);
    // Saudi Arabia's default depends on the version of ICU.
    const name = this.writesOwnYears
      ? defaultCalendarOf(this.tag)
      : this.eraCalendar ?? (region === "SA" && calendar === undefined ? "islamic-umalqura" : null);
    return this.#ownCalendar = name === null ? null : new OwnCalendar(name);
  }

  /** Whether a year with no era is one of {@link ownCalendar}. */
  isOwnYear(year: number): boolean {
    if (year >= FIRST_USUAL_YEAR && year <= LAST_USUAL_YEAR) return false;
    return this.ownCalendar?.claims(year) ?? false;
  }

  showsEra(layout: Layout): boolean {
    return this.part(layout, "era", 0) !== "";
  }

  /** Whether `toLocaleString` writes 14:07 as 02:07, with no PM, as some ICUs do for es-AR. */
  get dropsDayPeriod(): boolean {
    if (this.#dropsDayPeriod !== undefined) return this.#dropsDayPeriod;
    const [early, late] = [2, 14].map((hour) =>
      new Date(hour * MS_PER_HOUR).toLocaleString(this.tag, { timeZone: "UTC" })
    );
    return this.#dropsDayPeriod = early === late;
  }

  /** A layout. A year that would be read back as something else gets its era, or four digits. */
  format(layout: Layout, ms: number): string {
    const year = yearOf(toDate(daysOf(ms)));
    if ((year >= 10 && !this.isOwnYear(year)) || layout in ERA_LAYOUTS) {
      return this.#formatter(layout).format(ms - UNIX_EPOCH_MS);
    }
    const parts = this.parts(layout, ms);
    const fields = parts.filter(({ type }) => DATE_FIELD.test(type));
    const isDate = fields.some(({ type }) => type === "year") && layout !== "shortYearMonth";
    if (isDate && year < 10 && fields[0].type === "year") {
      fields[0].value = (this.numeral(0, 1) ?? "0").replace("〇", "0").repeat(3) + fields[0].value;
    }
    const text = parts.map(({ value }) => value).join("");
    const needsEra = isDate && year >= 10 && !this.showsEra(layout);
    return needsEra ? `${text} ${this.part("longEra", "era", ms)}` : text;
  }

  /** A formatter of a layout in {@link ownCalendar}. */
  ownFormatter(layout: keyof typeof LAYOUTS): Intl.DateTimeFormat {
    const calendar = this.ownCalendar!.name;
    return new Intl.DateTimeFormat(this.tag, { ...LAYOUTS[layout], calendar, timeZone: "UTC" });
  }

  parts(layout: Layout, ms: number): Intl.DateTimeFormatPart[] {
    return this.#formatter(layout).formatToParts(ms - UNIX_EPOCH_MS);
  }

  /** One part of a layout, or "" if it has none. */
  part(layout: Layout, type: Intl.DateTimeFormatPartTypes, ms: number): string {
    return this.parts(layout, ms).find((part) => part.type === type)?.value ?? "";
  }

  /** A month's name as it stands beside a day, which many languages inflect. */
  monthInDate(short: boolean, ms: number): string {
    const name = this.part(short ? "shortMonthDay" : "monthDay", "month", ms);
    return /\p{L}/u.test(name) ? name : this.format(short ? "shortMonth" : "month", ms);
  }

  /** 0 to 99 in the locale's own numerals, for the `%O` codes; null if those are ASCII's. */
  numeral(value: number, width: number): string | null {
    if (this.#isJapanese) {
      // Intl has only numerals that work by place value, and these do not.
      const tens = value / 10 | 0;
      if (tens === 0) return KANJI[value];
      return `${tens > 1 ? KANJI[tens] : ""}十${value % 10 ? KANJI[value % 10] : ""}`;
    }
    this.#numbers ??= new Intl.NumberFormat(this.tag);
    const zero = this.#numbers.format(0);
    if (zero === "0") return null;
    return (value < 10 && width > 1 ? zero : "") + this.#numbers.format(value);
  }

  #formatter(layout: Layout): Intl.DateTimeFormat {
    let formatter = this.#formatters.get(layout);
    if (formatter === undefined) {
      const options = layout in ERA_LAYOUTS
        ? { ...ERA_LAYOUTS[layout as keyof typeof ERA_LAYOUTS], calendar: this.eraCalendar! }
        : { ...LAYOUTS[layout as keyof typeof LAYOUTS], calendar: "gregory" };
      formatter = new Intl.DateTimeFormat(this.tag, { ...options, timeZone: "UTC" });
      // Maltese orders a padded and an unpadded date differently, and one could not be read back.
      if (
        (layout === "shortDate" || layout === "shortDateTime") && orderOf(formatter) !== this.order
      ) {
        formatter = new Intl.DateTimeFormat(this.tag, {
          ...options,
          ...PADDED_DATE,
          timeZone: "UTC",
        });
      }
      this.#formatters.set(layout, formatter);
    }
    return formatter;
  }
}

function orderOf(formatter: Intl.DateTimeFormat): string {
  const fields = formatter.formatToParts(0).filter(({ type }) => DATE_FIELD.test(type));
  return fields.map(({ type }) => type[0]).join("");
}

function defaultCalendarOf(tag: string): string {
  return new Intl.DateTimeFormat(tag).resolvedOptions().calendar;
}

function isGregorian(calendar: string): boolean {
  return calendar === "gregory" || calendar === "iso8601";
}

/** The calendar that the tag names, or else the one by which its country counts years. */
function eraCalendarOf(locale: Intl.Locale): string | null {
  const { calendar } = locale;
  if (calendar !== undefined) return isGregorian(calendar) ? null : calendar;
  const { language, region } = locale.maximize();
  if (language === "ja") return "japanese";
  if (language === "th") return "buddhist";
  return language === "zh" && region === "TW" ? "roc" : null;
}

const findLocale = /* @__PURE__ */ boundedCache(32, (name: string): Locale | null => {
  const tag = name.split(/[.@]/, 1)[0].replaceAll("_", "-");
  if (tag === "C" || tag === "POSIX") return null;
  let supported: string[];
  try {
    supported = Intl.DateTimeFormat.supportedLocalesOf(tag);
  } catch (cause) {
    throw new RangeError(`Cannot use the locale ${describe(name)}: it is no language tag`, {
      cause,
    });
  }
  // Intl itself would fall back to the machine's locale.
  if (supported.length === 0) {
    throw new RangeError(`Cannot use the locale ${describe(name)}: Intl has no data for it`);
  }
  return new Locale(supported[0]);
});

/** The locale that the options name; null for the C locale. */
export function localeOf(action: string, options: LocaleOptions | undefined): Locale | null {
  if (options === undefined) return null;
  if (typeof options !== "object" || options === null) {
    throw wrongType(action, "the options", "an object such as { locale }", options);
  }
  const { locale } = options;
  if (locale === undefined) return null;
  checkString(action, "the locale", locale);
  return findLocale(locale);
}
