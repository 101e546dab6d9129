// DateTime.sprintf. A pattern is compiled once, to a list of steps.
import { boundedCache } from "../text/bounded_cache.ts";
import { UNIX_EPOCH_MS, weekdayOf } from "../calendar/calendar.ts";
import { DateTimeKind } from "../date_time_kind.ts";
import { pad2, pad7 } from "../text/digits.ts";
import { MONTHS, SHORT_MONTHS, SHORT_WEEKDAYS, WEEKDAYS } from "../text/english.ts";
import { type Fields, offsetOf } from "../calendar/fields.ts";
import { isoOffset } from "../text/iso_format.ts";
import type { Locale } from "../text/locale.ts";
import {
  type Composite,
  COMPOSITES,
  type Directive,
  type NumberCode,
  NUMBERS,
  type Token,
  tokenize,
} from "../text/pattern.ts";
import { MS_PER_MINUTE, MS_PER_SECOND } from "../calendar/units.ts";
import { localZoneName } from "../text/zone_names.ts";

type Writer = (fields: Fields, locale: Locale | null) => string;

/** A conversion and the literal text before it. */
interface Step {
  readonly prefix: string;
  readonly write: Writer;
  readonly source: Source;
  /** What the step has written in the C locale, by the value of its source. */
  readonly texts: (string | undefined)[];
}

/** The one field that a conversion depends on, if there is such a field. */
type Source = "year" | "month" | "day" | "weekday" | "hour" | "minute" | "second" | "offset" | null;

const SOURCES: readonly (readonly [codes: string, Source])[] = [
  ["YCy", "year"],
  ["mbhB", "month"],
  ["de", "day"],
  ["aAuw", "weekday"],
  ["HkIlpP", "hour"],
  ["M", "minute"],
  ["S", "second"],
  ["z", "offset"],
];

const MOST_TEXTS = 128;

const compiled = /* @__PURE__ */ boundedCache(128, compile);

export function strftime(pattern: string, fields: Fields, locale: Locale | null): string {
  return compiled(pattern)(fields, locale);
}

function compile(pattern: string): Writer {
  const steps: Step[] = [];
  let literal = "";
  for (const token of tokenize(pattern).flatMap(expand)) {
    if (typeof token === "string") {
      literal += token;
      continue;
    }
    const source = SOURCES.find(([codes]) => codes.includes(token.code))?.[1] ?? null;
    steps.push({ prefix: literal, write: cased(token), source, texts: [] });
    literal = "";
  }
  return (fields, locale) => run(steps, fields, locale) + literal;
}

/** Replaces a code such as `%F`, which is the same in every locale, with its parts. */
function expand(token: Token): Token[] {
  const composite = typeof token === "string" ? undefined : COMPOSITES[token.code];
  return composite?.length === 1 ? tokenize(composite[0]) : [token];
}

// Looking up a step's text spares it a call and a concatenation (bench/time_bench.ts).
function run(steps: Step[], fields: Fields, locale: Locale | null): string {
  let text = "";
  for (let index = 0; index < steps.length; index++) {
    const step = steps[index];
    const key = locale === null ? keyOf(step.source, fields) : -1;
    if (key >= 0 && key < MOST_TEXTS) {
      text += step.texts[key] ??= step.prefix + step.write(fields, null);
    } else text += step.prefix + step.write(fields, locale);
  }
  return text;
}

/** A source's value as a small index. It may be out of range, and is -1 for no source. */
function keyOf(source: Source, fields: Fields): number {
  switch (source) {
    case "year":
      return fields.year - 1970;
    case "month":
      return fields.month;
    case "day":
      return fields.day;
    case "hour":
      return fields.hour;
    case "minute":
      return fields.minute;
    case "second":
      return fields.second;
    case "weekday":
      return fields.days % 7;
    case "offset": {
      const quarters = offsetOf(fields) / (15 * MS_PER_MINUTE);
      return Number.isInteger(quarters) ? (quarters | 0) + MOST_TEXTS / 2 : -1;
    }
    default:
      return -1;
  }
}

function cased(directive: Directive): Writer {
  const write = writerOf(directive);
  if (!directive.upperCase || directive.code === "P") return write;
  return (fields, locale) =>
    locale
      ? write(fields, locale).toLocaleUpperCase(locale.tag)
      : write(fields, null).toUpperCase();
}

function writerOf(directive: Directive): Writer {
  const { code, modifier } = directive;
  const number = NUMBERS[code];
  if (number !== undefined) return numberWriter(number, directive);
  const composite = COMPOSITES[code];
  if (composite !== undefined) return compositeWriter(composite, modifier);
  switch (code) {
    case "a":
      return ({ ms, days }, locale) =>
        locale?.format("shortWeekday", ms) ?? SHORT_WEEKDAYS[weekdayOf(days)];
    case "A":
      return ({ ms, days }, locale) => locale?.format("weekday", ms) ?? WEEKDAYS[weekdayOf(days)];
    case "b":
    case "h":
    case "B":
      return monthWriter(code !== "B", modifier === "O");
    case "p":
      return dayPeriod;
    case "P":
      return (fields, locale) => dayPeriod(fields, locale).toLowerCase();
    case "N":
      return ({ fraction }) => `${pad7(fraction)}00`.slice(0, Number(modifier || 9));
    case "s":
      return (fields) =>
        String(Math.floor((fields.ms - offsetOf(fields) - UNIX_EPOCH_MS) / MS_PER_SECOND));
    case "z":
      return (fields) => isoOffset(offsetOf(fields), modifier);
    default:
      return zoneName;
  }
}

function numberWriter({ value, digits, pad: usual }: NumberCode, directive: Directive): Writer {
  const { code, modifier } = directive;
  if (modifier === "4") {
    const fill = (directive.pad ?? "0") || " ";
    return (fields) => `${value(fields)}`.padStart(4, fill);
  }
  const pad = usual && (directive.pad ?? usual);
  const plain: Writer = digits === 2 && pad === "0"
    ? (fields) => pad2(value(fields))
    : pad === ""
    ? (fields) => `${value(fields)}`
    : (fields) => `${value(fields)}`.padStart(digits, pad);
  if (modifier === "") return plain;
  if (modifier === "O") {
    const width = pad === "0" ? digits : 1;
    return (fields, locale) => locale?.numeral(value(fields), width) ?? plain(fields, null);
  }
  return (fields, locale) => {
    if (!locale?.eraCalendar) return plain(fields, null);
    if (code === "Y") return locale.format("eraYear", fields.ms);
    return locale.part("eraYear", code === "C" ? "era" : "year", fields.ms);
  };
}

function compositeWriter([pattern, layout, eraLayout]: Composite, modifier: string): Writer {
  const plain = compiled(pattern);
  if (layout === undefined) return plain;
  const inEra = modifier === "E" && eraLayout || layout;
  return (fields, locale) =>
    locale?.format(locale.eraCalendar ? inEra : layout, fields.ms) ?? plain(fields, null);
}

function monthWriter(short: boolean, alone: boolean): Writer {
  const names = short ? SHORT_MONTHS : MONTHS;
  return ({ ms, month }, locale) => {
    if (locale === null) return names[month - 1];
    return alone
      ? locale.format(short ? "shortMonth" : "month", ms)
      : locale.monthInDate(short, ms);
  };
}

function dayPeriod({ ms, hour }: Fields, locale: Locale | null): string {
  return locale?.part("twelveHourTime", "dayPeriod", ms) ?? (hour < 12 ? "AM" : "PM");
}

function zoneName(fields: Fields): string {
  if (fields.kind === DateTimeKind.Utc) return "UTC";
  const offset = offsetOf(fields);
  return localZoneName(fields.ms - offset, offset);
}
