// Time zone abbreviations, both ways.
import { boundedCache } from "./bounded_cache.ts";
import { UNIX_EPOCH_MS } from "../calendar/calendar.ts";
import { earlierOffset, offsetAt, offsetOfLocal } from "../calendar/local_zone.ts";
import { isoOffset } from "./iso_format.ts";
import { MS_PER_DAY, MS_PER_HOUR } from "../calendar/units.ts";

// Those of RFC 2822, then others that have one meaning in the tz database. IST has three.
// deno-fmt-ignore
const HOURS: Readonly<Record<string, number>> = {
  z: 0, ut: 0, utc: 0, gmt: 0,
  est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7,
  akst: -9, akdt: -8, hst: -10, ast: -4, adt: -3, nst: -3.5, ndt: -2.5,
  wet: 0, west: 1, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, sast: 2, hkt: 8, jst: 9, kst: 9,
  awst: 8, acst: 9.5, acdt: 10.5, aest: 10, aedt: 11, nzst: 12, nzdt: 13,
  hdt: -9, wat: 1, cat: 2, eat: 3, idt: 3, pkt: 5, wib: 7, wita: 8, wit: 9, chst: 10,
};

const CHINA = /Shanghai|Ch\w+ing|Harbin|Taipei|Maca[ou]|PRC|ROC/;
const CUBA = /Havana|Cuba/;
const MOSCOW = /Moscow|Kirov|Minsk|Simferopol|Volgograd|W-SU/;

/** What else an abbreviation means to the tz database, and so to `date`, or to Intl. */
const LOCAL_NAMES: readonly (readonly [name: string, hours: number, zones: RegExp])[] = [
  ["cst", 8, CHINA],
  ["cdt", 9, CHINA],
  ["cst", -5, CUBA],
  ["cdt", -4, CUBA],
  ["pst", 8, /Manila/],
  ["pdt", 9, /Manila/],
  ["ist", 5.5, /Kolkata|Calcutta/],
  ["ist", 2, /Jerusalem|Tel_Aviv|Israel|Gaza|Hebron/],
  ["ist", 1, /Dublin|Eire/],
  ["kst", 8.5, /Pyongyang/],
  ["bst", -11, /Adak|Atka|Nome|Aleutian/],
  ["bst", 6, /Dhaka|Dacca/],
  ["sst", -11, /Pago_Pago|Midway|Samoa/],
  ["msk", 3, MOSCOW],
  ["msk", 4, MOSCOW],
  ["msd", 4, MOSCOW],
];

/** Whether a lower-case abbreviation means something in every zone. */
export function isZoneName(name: string): boolean {
  return Object.hasOwn(HOURS, name);
}

/** The offset that a lower-case abbreviation stands for beside a clock's reading. */
export function offsetOfName(name: string, clock: number): number | undefined {
  const usual = isZoneName(name) ? HOURS[name] * MS_PER_HOUR : undefined;
  if (usual === 0) return 0;
  // The two differ where the clock shows this time twice, and the name tells them apart.
  const [later, earlier] = [offsetOfLocal(clock, undefined), earlierOffset(clock)];
  if (later === earlier && later === usual) return usual;
  for (const offset of [later, earlier]) {
    const utc = clock - offset;
    if (offsetAt(utc) === offset && isLocalName(name, utc, offset)) return offset;
  }
  return usual;
}

/** Asking Intl takes many times as long as a parse, so its answer is kept for an offset's year. */
const namesOfYears = /* @__PURE__ */ boundedCache(256, (): { name?: string } => ({}));

function isLocalName(name: string, utc: number, offset: number): boolean {
  const listed = LOCAL_NAMES.find(([each, hours]) =>
    each === name && hours * MS_PER_HOUR === offset
  );
  if (listed?.[2].test(currentZone())) return true;
  // Intl gives no name in HOURS a meaning that is not listed, and mail is full of those names.
  if (isZoneName(name)) return false;
  const zone = currentZone();
  const year = namesOfYears(`${zone} ${offset} ${Math.floor(utc / (365 * MS_PER_DAY))}`);
  return name === (year.name ??= localZoneName(utc, offset).toLowerCase());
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
