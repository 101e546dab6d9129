// @ts-nocheck: tests have no type annotations
import process from "node:process";
import { DateTime } from "../../time/mod.ts";

export const ZONES = [
  "America/New_York",
  "Europe/Dublin",
  "Australia/Lord_Howe",
  "Asia/Kathmandu",
  "Pacific/Apia",
];

/** Runs `body` with TZ set. Both runtimes take up the change at once. */
export function inZone(zone, body) {
  const before = process.env.TZ ?? new Intl.DateTimeFormat().resolvedOptions().timeZone;
  process.env.TZ = zone;
  try {
    return body();
  } finally {
    process.env.TZ = before;
  }
}

/** A bigint from 0 up to, but not including, `limit`. */
export function bigBelow(random, limit) {
  return (BigInt(random.uint32()) << 32n | BigInt(random.uint32())) % limit;
}

/** Ticks anywhere in the range, often at one of its ends or at the turn of a month. */
export function randomTicks(random) {
  const max = DateTime.MaxValue.ticks;
  const near = bigBelow(random, 10n ** BigInt(random.below(14)));
  switch (random.below(8)) {
    case 0:
      return near;
    case 1:
      return max - near;
    case 2:
      return new DateTime(2 + random.below(9998), random.pick([1, 3, 12]), 1).ticks +
        (random.chance(0.5) ? near : -near);
    default:
      return bigBelow(random, max + 1n);
  }
}

/** The instants, in Unix milliseconds, at which a zone changes its offset. */
export function transitions(zone, fromYear, toYear) {
  const found = [];
  let time = new Temporal.PlainDate(fromYear, 1, 1).toZonedDateTime(zone);
  while ((time = time.getTimeZoneTransition("next")) && time.year < toYear) {
    found.push(time.epochMilliseconds);
  }
  return found;
}
