// "09:00-17:00" and "09:00-05:00" have one shape, but the first is opening hours and the second is
// a time in New York.
import { type Draft, Fault, matchAt } from "./reading.ts";

const AFTER_MINUS = /-(\d\d?)(?:(:?)(\d\d)(:\d\d)?)?(?!\d)/y;
const HAS_SECONDS = /\d\d?([:.])\d\d?\1\d|\d{6}/y;
const LACKS_COLON = /\d{4}/y;
const DAY_MINUTES = 24 * 60;
// How far a zone is behind UTC at most: today, and before the date line moved.
const FURTHEST_WEST = 12 * 60;
const FURTHEST_WEST_EVER = 16 * 60;
const LONGEST_NIGHT = 12 * 60;

/** A fault if the minus at `index` may start a second time, after the one at `start`. */
export function rangeFault(text: string, start: number, index: number, time: Draft): Fault | null {
  const match = matchAt(AFTER_MINUS, text, index);
  if (match === null) return null;
  const [found, hours, colon, minutes, seconds] = match;
  const to = Number(hours) * 60 + Number(minutes ?? 0);
  const isAfterT = text[start - 1] === "t";
  // People write both ends of a range alike.
  if (matchAt(HAS_SECONDS, text, start) !== null && seconds === undefined) {
    if (isAfterT || to < FURTHEST_WEST_EVER) return null;
  }
  const hour = time.afternoon === undefined ? time.hour : time.hour % 12 + +time.afternoon * 12;
  const from = hour * 60 + time.minute;
  const isAlike = !isAfterT &&
    text[index - 1] !== " " && (colon !== "" || matchAt(LACKS_COLON, text, start) !== null);
  const isNight = from % 5 === 0 && to + DAY_MINUTES - from <= LONGEST_NIGHT;
  if (to <= FURTHEST_WEST && !(isAlike && (to > from || isNight || hours.length === 1))) {
    return null;
  }
  return new Fault(
    `"${found}" at index ${index} can be the end of a range of times; ` +
      "before an offset, write a T and the seconds",
    index,
  );
}
