// Time zone abbreviations, both ways.
import { boundedCache } from "../text/bounded_cache.ts";
import { UNIX_EPOCH_MS } from "../calendar/calendar.ts";
import { isoOffset } from "./iso_format.ts";
import { MS_PER_HOUR } from "../calendar/units.ts";

// Those of RFC 2822, then others that have one meaning in the tz database. IST has three.
// deno-fmt-ignore
const HOURS: Readonly<Record<string, number>> = {
  z: 0, ut: 0, utc: 0, gmt: 0,
  est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7,
  akst: -9, akdt: -8, hst: -10, ast: -4, adt: -3, nst: -3.5, ndt: -2.5,
  wet: 0, west: 1, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, sast: 2, hkt: 8, jst: 9, kst: 9,
  awst: 8, acst: 9.5, acdt: 10.5, aest: 10, aedt: 11, nzst: 12, nzdt: 13,
};

/** The offset that a lower-case abbreviation stands for. */
export function offsetOfName(name: string): number | undefined {
  return Object.hasOwn(HOURS, name) ? HOURS[name] * MS_PER_HOUR : undefined;
}

// Intl knows an abbreviation only in the locales where it is in everyday use.
const HOME_LOCALES = ["en-US", "en-GB", "en-IE", "en-CA", "en-AU", "en-IN", "en-ZA", "en-HK", "ja"];

/** A formatter keeps the zone that it was made in, so the key is the zone's name. */
const formattersOf = /* @__PURE__ */ boundedCache(4, (): Intl.DateTimeFormat[] => []);

function currentZone(): string {
  const { Temporal } = globalThis as { Temporal?: { Now: { timeZoneId(): string } } };
  return Temporal?.Now.timeZoneId() ?? new Intl.DateTimeFormat("en").resolvedOptions().timeZone;
}

/** The local zone's abbreviation at an instant, or as in the tz database, `+03` or `+0545`. */
export function localZoneName(utc: number, offset: number): string {
  const formatters = formattersOf(currentZone());
  for (const [index, tag] of HOME_LOCALES.entries()) {
    formatters[index] ??= new Intl.DateTimeFormat(tag, { timeZoneName: "short" });
    const parts = formatters[index].formatToParts(utc - UNIX_EPOCH_MS);
    const name = parts.find((part) => part.type === "timeZoneName")?.value ?? "";
    if (/^[A-Z]+$/.test(name)) return name;
  }
  return isoOffset(offset, "").replace(/00$/, "");
}
