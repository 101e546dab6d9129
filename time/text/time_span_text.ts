// The text forms of a TimeSpan: .NET's, and the ISO 8601 duration.
import { boundedCache } from "./bounded_cache.ts";
import { badPattern, splitPattern } from "./custom_pattern.ts";
import { fractionDigits, fractionTicks, pad2, pad7, shortFraction } from "./digits.ts";
import {
  MS_PER_DAY,
  MS_PER_HOUR,
  MS_PER_MINUTE,
  MS_PER_SECOND,
  TICKS_PER_MS,
} from "../calendar/units.ts";

/** Whole milliseconds, and less than one of ticks. The range is not checked. */
export type Length = readonly [ms: number, ticks: number];

function split(signedMs: number, signedTicks: number) {
  const ms = Math.abs(signedMs);
  return {
    sign: signedMs < 0 || signedTicks < 0 ? "-" : "",
    days: Math.floor(ms / MS_PER_DAY),
    hours: Math.floor(ms % MS_PER_DAY / MS_PER_HOUR),
    minutes: Math.floor(ms % MS_PER_HOUR / MS_PER_MINUTE),
    seconds: Math.floor(ms % MS_PER_MINUTE / MS_PER_SECOND),
    fraction: ms % MS_PER_SECOND * TICKS_PER_MS + Math.abs(signedTicks),
  };
}

function formatClock(ms: number, ticks: number, letter: "c" | "g" | "G"): string {
  const { sign, days, hours, minutes, seconds, fraction } = split(ms, ticks);
  const rest = `:${pad2(minutes)}:${pad2(seconds)}`;
  if (letter === "G") return `${sign}${days}:${pad2(hours)}${rest}.${pad7(fraction)}`;
  if (letter === "g") {
    return sign + (days ? `${days}:` : "") + hours + rest + shortFraction(fraction);
  }
  return sign + (days ? `${days}.` : "") + pad2(hours) + rest +
    (fraction ? `.${pad7(fraction)}` : "");
}

/** The ISO 8601 duration, with days as its largest unit. */
export function formatDuration(ms: number, ticks: number): string {
  const { sign, days, hours, minutes, seconds, fraction } = split(ms, ticks);
  const time = (hours ? `${hours}H` : "") + (minutes ? `${minutes}M` : "") +
    (seconds || fraction ? `${seconds}${shortFraction(fraction)}S` : "");
  if (days === 0) return `${sign}PT${time || "0S"}`;
  return `${sign}P${days}D${time && `T${time}`}`;
}

const piecesOf = /* @__PURE__ */ boundedCache(128, (pattern) => {
  const pieces = splitPattern(pattern, { d: 8, h: 2, m: 2, s: 2, f: 7, F: 7 });
  const stray = pieces.find(({ type }) => type === "other");
  if (stray === undefined) return pieces;
  badPattern(pattern, stray.position, "is none of d, h, m, s, f and F; put it in single quotes");
});

/** One of .NET's custom patterns. None of its specifiers writes the sign. */
function formatCustom(ms: number, ticks: number, pattern: string): string {
  const { days: d, hours: h, minutes: m, seconds: s, fraction } = split(ms, ticks);
  const units: Record<string, number> = { d, h, m, s };
  let result = "";
  for (const { type, text, count } of piecesOf(pattern)) {
    if (type === "quoted") result += text;
    else if (text in units) result += `${units[text]}`.padStart(count, "0");
    else result += fractionDigits(fraction, count, text === "F");
  }
  return result;
}

/** The text that a letter or a pattern selects, or null for an unknown letter. */
export function formatTimeSpan(ms: number, ticks: number, letter: string): string | null {
  switch (letter) {
    case "":
    case "c":
    case "t":
    case "T":
      return formatClock(ms, ticks, "c");
    case "g":
    case "G":
      return formatClock(ms, ticks, letter);
    case "o":
    case "O":
      return formatDuration(ms, ticks);
    default:
      return letter.length > 1 ? formatCustom(ms, ticks, letter) : null;
  }
}

const DAYS = /^(-?)(\d+)$/;
// The colon after the days needs all of hh:mm:ss behind it, or "1:02:03" would read two ways.
const CLOCK = /^(-?)(?:(\d+)(?:\.|:(?=\d+:\d+:)))?(\d+):(\d+)(?::(\d+)(?:\.(\d+))?)?$/;
// Years and months pass only as zeros, which XML and SQL tools write. Only the last unit can have a
// fraction. Java and luxon give each unit its own sign.
const DURATION =
  /^([-+]?)P(?!$)(?:0+Y)?(?:0+M)?(?:([-+]?\d+)W)?(?:([-+]?\d+)D)?(?:T(?!$)(?:([-+]?\d+)H)?(?:([-+]?\d+)M)?(?:([-+]?\d+)S)?)?$/i;
const DURATION_UNITS = [7 * MS_PER_DAY, MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE, MS_PER_SECOND];
const LAST_FRACTION = /(?<=\d)[.,](\d+)([HMS])$/i;
const UNIT_SECONDS: Readonly<Record<string, number>> = { H: 3600, M: 60, S: 1 };

function join(
  sign: string,
  days: number,
  [hours, minutes, seconds]: string[] = [],
  ticks: number = 0,
): Length {
  const ms = days * MS_PER_DAY + Number(hours ?? 0) * MS_PER_HOUR +
    Number(minutes ?? 0) * MS_PER_MINUTE + Number(seconds ?? 0) * MS_PER_SECOND +
    Math.floor(ticks / TICKS_PER_MS);
  return sign === "-" ? [-ms, -ticks % TICKS_PER_MS] : [ms, ticks % TICKS_PER_MS];
}

/** The length of a match of DURATION. The fraction has the sign of the last unit. */
function sumUnits(match: string[], fraction: number): Length {
  let ms = 0;
  let ticks = 0;
  for (let index = 0; index < DURATION_UNITS.length; index++) {
    const digits = match[index + 2];
    if (digits === undefined) continue;
    const part = Number(digits) * DURATION_UNITS[index];
    // Units too large to be exact must not cancel each other into range.
    ms += Number.isSafeInteger(part) ? part : Infinity;
    ticks = digits[0] === "-" ? -fraction : fraction;
  }
  ms += Math.trunc(ticks / TICKS_PER_MS);
  const sign = match[1];
  return sign === "-" ? [-ms, -ticks % TICKS_PER_MS] : [ms, ticks % TICKS_PER_MS];
}

/** The length that `source` names, or the reason why it names none. */
export function parseTimeSpan(source: string): Length | string {
  const text = source.trim();
  let match = CLOCK.exec(text);
  if (match !== null) {
    if (Number(match[3]) > 23) return 'the hours are above 23; write days as in "1.00:00:00"';
    if (Number(match[4]) > 59) return "the minutes are above 59";
    if (Number(match[5]) > 59) return "the seconds are above 59";
    return join(match[1], Number(match[2] ?? 0), match.slice(3), fractionTicks(match[6] ?? ""));
  }
  if ((match = DAYS.exec(text)) !== null) return join(match[1], Number(match[2]));
  const [, fraction = "", unit = "S"] = LAST_FRACTION.exec(text) ?? [];
  match = DURATION.exec(text.replace(LAST_FRACTION, "$2"));
  if (match !== null && (fraction === "" || /T/i.test(text))) {
    return sumUnits(match, fractionTicks(fraction, UNIT_SECONDS[unit.toUpperCase()]));
  }
  return /^[-+]?P(?:0+Y)?[-+]?0*[1-9]\d*[YM]/i.test(text)
    ? "years and months have no fixed length"
    : "expected [-][d.]hh:mm[:ss[.fffffff]], whole days, or an ISO 8601 duration";
}
