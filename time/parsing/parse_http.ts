import { SHORT_MONTHS, SHORT_WEEKDAYS } from "../text/english.ts";
import { pair } from "./parse_iso.ts";
import { Draft, type Fault, type Reading } from "./reading.ts";

const HTTP_DATE = /^[A-Z][a-z][a-z], \d\d [A-Z][a-z][a-z] \d{4} \d\d:\d\d:\d\d GMT$/;

/** A short cut for the one form that HTTP headers use, `Tue, 01 Apr 2008 18:07:05 GMT`. */
export function parseHttpDate(text: string): Reading | Fault | null {
  if (text.length !== 29 || !HTTP_DATE.test(text)) return null;
  const weekday = SHORT_WEEKDAYS.indexOf(text.slice(0, 3));
  const month = SHORT_MONTHS.indexOf(text.slice(8, 11)) + 1;
  if (weekday < 0 || month === 0) return null;
  const draft = new Draft();
  draft.setDate(pair(text, 12) * 100 + pair(text, 14), month, pair(text, 5));
  draft.weekday = weekday;
  draft.hour = pair(text, 17);
  draft.minute = pair(text, 20);
  draft.second = pair(text, 23);
  draft.offset = 0;
  return draft.finish();
}
