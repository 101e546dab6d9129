// DateTime.toString with one of .NET's custom patterns. A pattern is compiled once.
import { weekdayOf } from "../calendar/calendar.ts";
import { type Fields, offsetOf } from "../calendar/fields.ts";
import { DateTimeKind } from "../date_time_kind.ts";
import { boundedCache } from "../text/bounded_cache.ts";
import { DATE_SPECIFIERS, type Piece, splitPattern } from "../text/custom_pattern.ts";
import { fractionDigits, pad2, pad4 } from "../text/digits.ts";
import { isoOffset } from "../text/iso_format.ts";
import type { Locale } from "../text/locale.ts";
import { type Symbols, symbolsOf } from "../text/symbols.ts";

/** Gives the text so far, with one more piece. */
type Step = (text: string, fields: Fields, symbols: Symbols) => string;

const compiled = /* @__PURE__ */ boundedCache(
  128,
  (pattern) => splitPattern(pattern, DATE_SPECIFIERS).map(stepOf),
);

export function formatCustom(pattern: string, fields: Fields, locale: Locale | null): string {
  const steps = compiled(pattern);
  const symbols = symbolsOf(locale);
  let text = "";
  for (let index = 0; index < steps.length; index++) text = steps[index](text, fields, symbols);
  return text;
}

function stepOf({ type, text: letter, count }: Piece, index: number, pieces: Piece[]): Step {
  if (type !== "specifier") return (text) => text + letter;
  const number = count === 1 ? String : pad2;
  const width = count === 3 ? 0 : 1;
  switch (letter) {
    case "y":
      if (count <= 2) return (text, { year }) => text + number(year % 100);
      if (count === 4) return (text, { year }) => text + pad4(year);
      return (text, { year }) => text + `${year}`.padStart(count, "0");
    case "M": {
      if (count <= 2) return (text, { month }) => text + number(month);
      const names = standsByDay(index, pieces) ? "monthsInDate" : "months";
      return (text, { month }, symbols) => text + symbols[names][width][month - 1];
    }
    case "d":
      if (count <= 2) return (text, { day }) => text + number(day);
      return (text, { days }, { weekdays }) => text + weekdays[width][weekdayOf(days)];
    case "H":
      return (text, { hour }) => text + number(hour);
    case "h":
      return (text, { hour }) => text + number(hour % 12 || 12);
    case "m":
      return (text, { minute }) => text + number(minute);
    case "s":
      return (text, { second }) => text + number(second);
    case "f":
      return (text, { fraction }) => text + fractionDigits(fraction, count, false);
    case "F":
      return (text, { fraction }) => {
        const digits = fractionDigits(fraction, count, true);
        return digits === "" && text.endsWith(".") ? text.slice(0, -1) : text + digits;
      };
    case "t":
      return (text, { hour }, { dayPeriods }) =>
        text + dayPeriods[hour < 12 ? 0 : 1].slice(0, count === 1 ? 1 : undefined);
    case "g":
      return (text, _, { eras }) => text + eras[0];
    case "z":
      return (text, fields) => text + offsetText(offsetOf(fields), count);
    case "K":
      return (text, fields) => text + kindText(fields);
    case ":":
      return (text, _, { timeSeparator }) => text + timeSeparator;
    default:
      return (text, _, { dateSeparator }) => text + dateSeparator;
  }
}

/** Whether the nearest `d` before or after a month is the day's number, and not a weekday. */
function standsByDay(index: number, pieces: Piece[]): boolean {
  const isDay = ({ type, text }: Piece): boolean => type === "specifier" && text === "d";
  const nearest = [pieces.slice(0, index).findLast(isDay), pieces.slice(index).find(isDay)];
  return nearest.some((piece) => piece !== undefined && piece.count <= 2);
}

function offsetText(offset: number, count: number): string {
  const text = isoOffset(offset, ":");
  if (count >= 3) return text;
  return count === 2 ? text.slice(0, 3) : text[0] + Number(text.slice(1, 3));
}

function kindText(fields: Fields): string {
  if (fields.kind === DateTimeKind.Local) return isoOffset(offsetOf(fields), ":");
  return fields.kind === DateTimeKind.Utc ? "Z" : "";
}
