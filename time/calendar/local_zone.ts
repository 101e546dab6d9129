// The offsets of the process's time zone. They come from Date, and follow a change of TZ just as
// Date does. An offset is local time less UTC, in milliseconds.
import { clockMs, daysOf, msOfDay, UNIX_EPOCH_MS, weekdayOf } from "./calendar.ts";
import { MS_PER_DAY, MS_PER_HOUR, MS_PER_SECOND } from "./units.ts";

/** The offset that a local time had when it was made from an instant, if it was. */
export type KnownOffset = number | undefined;

// Asking the engine about a new instant costs more than a whole parse (bench/time_bench.ts), but a
// Date that it has seen before answers at once. So Dates stand at regular marks, and where the marks
// on both sides of an instant agree, that is its offset. Keeping Dates, and not their offsets,
// leaves it to the engine to notice a change of TZ.

/** Less than the shortest time between two changes in any zone, which is just under 7 days. */
const MARK_MS = 6 * MS_PER_DAY;
/** A power of two. This many marks cover 67 years before one displaces another. */
const SLOTS = 4096;
const markNumbers = /* @__PURE__ */ new Int32Array(SLOTS);
const markDates = /* @__PURE__ */ new Array<Date | undefined>(SLOTS);

/** The offset at an instant. */
export function offsetAt(utc: number): number {
  const mark = Math.floor(utc / MARK_MS) | 0;
  const offset = offsetAtMark(mark);
  return offset === offsetAtMark(mark + 1) ? offset : askEngine(utc);
}

function offsetAtMark(mark: number): number {
  const slot = mark & SLOTS - 1;
  let date = markDates[slot];
  if (date === undefined || markNumbers[slot] !== mark) {
    date = markDates[slot] = new Date(mark * MARK_MS - UNIX_EPOCH_MS);
    markNumbers[slot] = mark;
  }
  return offsetOfDate(date, mark * (MARK_MS / MS_PER_DAY), 0);
}

function askEngine(utc: number): number {
  const time = msOfDay(utc);
  return offsetOfDate(new Date(utc - UNIX_EPOCH_MS), daysOf(utc), time - time % MS_PER_SECOND);
}

/** getTimezoneOffset would drop the seconds that many offsets had before about 1920. */
function offsetOfDate(date: Date, utcDays: number, utcTime: number): number {
  const offset = clockMs(date.getHours(), date.getMinutes(), date.getSeconds()) - utcTime;
  if (date.getDay() === weekdayOf(utcDays)) return offset;
  return offset < 0 ? offset + MS_PER_DAY : offset - MS_PER_DAY;
}

/**
 * The offset of a local time. One that the clock shows twice keeps its known offset, and is
 * otherwise the later of the two. One that the clock skips takes the offset from before the change.
 * In the usual changes, both are standard time.
 */
export function offsetOfLocal(local: number, known: KnownOffset): number {
  if (known !== undefined && offsetAt(local - known) === known) return known;
  const before = offsetAt(local - MS_PER_DAY);
  const after = offsetAt(local + MS_PER_DAY);
  return before === after || offsetAt(local - after) === after ? after : before;
}

// Every local time asks the next question as it is made, and has no time to ask the engine
// (bench/time_bench.ts). So for a mark and an offset, the local times near it that repeat are kept:
// four numbers, which are the mark, the offset, and the start and end as counted from the mark.
// A change of TZ goes unnoticed here, which can only hide a repeated hour from a deep comparison.
const repeats = /* @__PURE__ */ new Int32Array(8 * SLOTS);

/** Whether the clock shows a local time twice, and its known offset makes it the first of them. */
export function isEarlierOfTwo(local: number, known: number): boolean {
  const mark = local * (1 / MARK_MS) | 0;
  // Bit 7 of an offset tells odd hours from even ones, so summer and winter have a slot each.
  const at = (mark & SLOTS - 1) << 3 | known >> 5 & 4;
  if (repeats[at] !== mark || repeats[at + 1] !== known) findRepeat(at, mark, known);
  const time = local - mark * MARK_MS;
  return time < repeats[at + 3] && time >= repeats[at + 2] && differsFromLater(local, known);
}

function findRepeat(at: number, mark: number, offset: number): void {
  let start = 0;
  let end = 0;
  for (let near = mark - 1; near <= mark + 1; near++) {
    if (offsetAtMark(near) !== offset || offsetAtMark(near + 1) >= offset) continue;
    // To within a quarter of an hour, and rounded outwards.
    let before = near * MARK_MS;
    let step = MARK_MS;
    for (; step > MS_PER_HOUR / 4; step /= 2) {
      if (askEngine(before + step / 2) === offset) before += step / 2;
    }
    start = before + offsetAtMark(near + 1) - mark * MARK_MS;
    end = before + step + offset - mark * MARK_MS;
  }
  repeats[at] = mark;
  repeats[at + 1] = offset;
  repeats[at + 2] = start;
  repeats[at + 3] = end;
}

function differsFromLater(local: number, known: number): boolean {
  return offsetOfLocal(local, known) !== offsetOfLocal(local, undefined);
}

/** The offset that makes a repeated local time the earlier of the two. */
export function earlierOffset(local: number): number {
  return offsetAt(local - MS_PER_DAY);
}

/**
 * Whether a local time exists and is in daylight saving time. JavaScript does not expose the zone's
 * own flag, so this asks whether the clock is ahead of where it is both in the year before and in
 * the year after.
 */
export function isDaylightSaving(local: number, known: KnownOffset): boolean {
  const offset = offsetOfLocal(local, known);
  const utc = local - offset;
  return offsetAt(utc) === offset && fallsBehind(utc, offset, -1) && fallsBehind(utc, offset, 1);
}

function fallsBehind(utc: number, offset: number, direction: number): boolean {
  // Four weeks is less than the shortest spell of standard time, which is Ramadan in Morocco.
  for (let days = 28; days <= 364; days += 28) {
    const lead = offset - offsetAt(utc + direction * days * MS_PER_DAY);
    // A move across the date line changes the offset by a day, but not the clock.
    const onClock = (lead + 2 * MS_PER_DAY) % MS_PER_DAY;
    if (onClock > 0 && onClock <= 2 * MS_PER_HOUR) return true;
  }
  return false;
}
