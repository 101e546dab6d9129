// The names and separators of .NET's custom patterns: the invariant culture's, or a locale's.
import { toDays } from "../calendar/calendar.ts";
import { MS_PER_DAY, MS_PER_HOUR } from "../calendar/units.ts";
import { MONTHS, SHORT_MONTHS, SHORT_WEEKDAYS, WEEKDAYS } from "./english.ts";
import type { Layout, Locale } from "./locale.ts";

/** The abbreviated names, and the full ones. */
type Names = readonly [short: readonly string[], long: readonly string[]];

export interface Symbols {
  readonly months: Names;
  /** As they stand beside a day, which many languages inflect. */
  readonly monthsInDate: Names;
  readonly weekdays: Names;
  readonly dayPeriods: readonly string[];
  /** The first is the one to write. */
  readonly eras: readonly string[];
  readonly dateSeparator: string;
  readonly timeSeparator: string;
}

const INVARIANT: Symbols = {
  months: [SHORT_MONTHS, MONTHS],
  monthsInDate: [SHORT_MONTHS, MONTHS],
  weekdays: [SHORT_WEEKDAYS, WEEKDAYS],
  dayPeriods: ["AM", "PM"],
  eras: ["A.D.", "AD"],
  dateSeparator: "/",
  timeSeparator: ":",
};

const symbols = /* @__PURE__ */ new WeakMap<Locale, Symbols>();

export function symbolsOf(locale: Locale | null): Symbols {
  if (locale === null) return INVARIANT;
  let found = symbols.get(locale);
  if (found === undefined) symbols.set(locale, found = learn(locale));
  return found;
}

function learn(locale: Locale): Symbols {
  const sunday = toDays(2021, 8, 1) * MS_PER_DAY;
  const months = MONTHS.map((_, index) => toDays(2021, index + 1, 1) * MS_PER_DAY);
  const days = WEEKDAYS.map((_, index) => sunday + index * MS_PER_DAY);
  const names = (layout: Layout, samples: number[]): string[] =>
    samples.map((ms) => locale.format(layout, ms));
  const inDate = (short: boolean): string[] => months.map((ms) => locale.monthInDate(short, ms));
  const separator = (layout: Layout): string => {
    const parts = locale.parts(layout, sunday);
    return parts[parts.findIndex(({ type }) => /year|month|day$|hour/.test(type)) + 1].value;
  };
  return {
    months: [names("shortMonth", months), names("month", months)],
    monthsInDate: [inDate(true), inDate(false)],
    weekdays: [names("shortWeekday", days), names("weekday", days)],
    dayPeriods: [9, 15].map((hour) =>
      locale.part("twelveHourTime", "dayPeriod", sunday + hour * MS_PER_HOUR)
    ),
    eras: [locale.part("shortEra", "era", sunday)],
    dateSeparator: separator("paddedDate"),
    // Canadian French has "14 h 07 min 09 s", which no one separator gives.
    timeSeparator: separator("time") === "." ? "." : ":",
  };
}
