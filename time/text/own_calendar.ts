// The calendar by which a locale counts years, where that is not the Gregorian one. Intl converts
// only from a day to its fields, so the way back is an estimate and a search around it.
import { END_MS, toDays, UNIX_EPOCH_MS } from "../calendar/calendar.ts";
import { MS_PER_DAY } from "../calendar/units.ts";

/** A year with no era is taken in whichever calendar puts it among these Gregorian years. */
export const FIRST_USUAL_YEAR = 1800;
export const LAST_USUAL_YEAR = 2299;

const SOLAR_YEAR = 365.2425;
const LUNAR_YEAR = 354.367;
/** More than uneven months, or the Julian calendar before 1582, can put an estimate out. */
const SEARCH_DAYS = 20;
/** A year in each Japanese era since 1868, the present one first. */
const ERA_YEARS = [2021, 2000, 1950, 1920, 1900];

interface OwnDate {
  readonly era: string | undefined;
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export class OwnCalendar {
  /** As Intl names it. */
  readonly name: string;
  /** Whether only its years differ from the Gregorian calendar's. */
  readonly sharesMonths: boolean;
  /** An era is known by a day number in it. The present era is first. */
  readonly eras: readonly number[];
  readonly #yearDays: number;
  readonly #formatter: Intl.DateTimeFormat;

  constructor(name: string) {
    this.name = name;
    this.sharesMonths = /^(buddhist|japanese|roc)$/.test(name);
    this.eras = ERA_YEARS.slice(0, name === "japanese" ? undefined : 1)
      .map((year) => toDays(year, 7, 1));
    this.#yearDays = name.startsWith("islamic") ? LUNAR_YEAR : SOLAR_YEAR;
    this.#formatter = new Intl.DateTimeFormat("en", {
      calendar: name,
      timeZone: "UTC",
      era: "short",
      year: "numeric",
      month: "numeric",
      day: "numeric",
    });
  }

  /** Whether a year with no era, and outside the usual Gregorian years, is this calendar's. */
  claims(year: number): boolean {
    if (year < 100 || this.eras.length > 1) return false;
    const since = (year - this.dateOf(this.eras[0]).year) * this.#yearDays / SOLAR_YEAR;
    const gregorian = ERA_YEARS[0] + since;
    return gregorian >= FIRST_USUAL_YEAR - 1 && gregorian <= LAST_USUAL_YEAR + 1;
  }

  dateOf(days: number): OwnDate {
    const parts = this.#formatter.formatToParts(days * MS_PER_DAY - UNIX_EPOCH_MS);
    const [era, year, month, day] = ["era", "year", "month", "day"]
      .map((type) => parts.find((part) => part.type === type)?.value);
    return { era, year: Number(year), month: Number(month), day: Number(day) };
  }

  /** The day number of a date in an era; null if there is none in range. */
  toDays(era: number, year: number, month: number, day: number): number | null {
    const known = this.dateOf(era);
    const years = year - known.year + (month - known.month) / 12;
    const estimate = Math.round(era + years * this.#yearDays + day - known.day);
    for (let step = 0; step <= 2 * SEARCH_DAYS; step++) {
      const days = estimate + (step % 2 === 0 ? step : -step - 1) / 2;
      if (!(days >= 0 && days * MS_PER_DAY < END_MS)) continue;
      const found = this.dateOf(days);
      if (
        found.day === day && found.month === month && found.year === year && found.era === known.era
      ) return days;
    }
    return null;
  }
}
