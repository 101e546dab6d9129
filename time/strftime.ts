// DateTime.sprintf. A pattern is compiled once, to a list of writers.
import { boundedCache } from "./bounded_cache.ts";
import { UNIX_EPOCH_MS, weekdayOf } from "./calendar.ts";
import { DateTimeKind } from "./date_time_kind.ts";
import { pad2, pad7 } from "./digits.ts";
import { MONTHS, SHORT_MONTHS, SHORT_WEEKDAYS, WEEKDAYS } from "./english.ts";
import { type Fields, offsetOf } from "./fields.ts";
import { isoOffset } from "./iso_format.ts";
import type { Locale } from "./locale.ts";
import {
  type Composite,
  COMPOSITES,
  type Directive,
  type NumberCode,
  NUMBERS,
  tokenize,
} from "./pattern.ts";
import { MS_PER_SECOND } from "./units.ts";
import { localZoneName } from "./zone_names.ts";

type Writer = (fields: Fields, locale: Locale | null) => string;

const compiled = /* @__PURE__ */ boundedCache(128, compile);

export function strftime(pattern: string, fields: Fields, locale: Locale | null): string {
  return compiled(pattern)(fields, locale);
}

function compile(pattern: string): Writer {
  const steps = tokenize(pattern).map((token) => typeof token === "string" ? token : cased(token));
  return (fields, locale) => {
    let text = "";
    for (const step of steps) text += typeof step === "string" ? step : step(fields, locale);
    return text;
  };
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
  const { code, modifier, pad = usual } = directive;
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
  const plain = compile(pattern);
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
