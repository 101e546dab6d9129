// Chooses among the parsers.
import { fold } from "./fold.ts";
import type { Locale } from "../text/locale.ts";
import { parsePattern } from "./parse_exact.ts";
import { parseHttpDate } from "./parse_http.ts";
import { parseAnyIso, parseCommonIso } from "./parse_iso.ts";
import { parseWords } from "./parse_words.ts";
import { Fault, type Reading } from "./reading.ts";
import { COMPLETE_LAYOUTS, vocabularyOf } from "./vocabulary.ts";

/** Reads a date in any form. ISO 8601 and HTTP dates mean the same in every locale. */
export function parseAny(source: string, locale: Locale | null): Reading | Fault {
  return parseCommonIso(source) ?? parseHttpDate(source) ?? parseUncommon(source, locale);
}

/** Reads a date by a strftime pattern. */
export function parseExact(
  source: string,
  pattern: string,
  locale: Locale | null,
): Reading | Fault {
  return parsePattern(fold(source), pattern, locale, false);
}

/** Reads ISO 8601 alone. */
export function parseIso(source: string): Reading | Fault {
  return parseCommonIso(source) ?? parseAnyIso(fold(source).trim()) ??
    new Fault("it is not ISO 8601");
}

function parseUncommon(source: string, locale: Locale | null): Reading | Fault {
  const text = fold(source);
  return parseAnyIso(text.trim()) ?? (locale && parseLayouts(text, locale)) ??
    parseWords(text, source, vocabularyOf(locale));
}

/** Tries what the locale itself writes, which need not follow the rules of {@link parseWords}. */
function parseLayouts(text: string, locale: Locale): Reading | null {
  const vocabulary = vocabularyOf(locale);
  const date = vocabulary.patternOf("shortDate");
  const patterns = [
    ...COMPLETE_LAYOUTS.map((layout) => vocabulary.patternOf(layout)),
    `${date} ${vocabulary.patternOf("time")}`,
    `${date} ${vocabulary.patternOf("shortTime")}`,
  ];
  for (const pattern of patterns) {
    const reading = parsePattern(text, pattern, locale, true);
    if (!(reading instanceof Fault)) return reading;
  }
  return null;
}
