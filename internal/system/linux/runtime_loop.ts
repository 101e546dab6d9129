// Finds the epoll set of the runtime's event loop for this thread, which is readable while the
// runtime has I/O, a message or a signal to see to.
//
// Neither runtime tells which set that is. But when this thread's loop is woken, its set turns
// readable and stays so while this thread is here. Those of other threads do that only by chance.
import { now, sleep } from "../../clock.ts";
import { isBun } from "../platform.ts";
import { BackgroundPoll } from "../portable/background_poll.ts";
import { READABLE } from "../selector.ts";
import { c, ENOENT, EPOLL_CTL_DEL, epollControl } from "./epoll.ts";
import { pollSystem } from "./poll_system.ts";

/** The trials that a set must pass in a row. */
const PROOFS = 3;
/** Deno holds two descriptors of its set. */
const MOST_COPIES = isBun ? 1 : 2;
const TRIALS_PER_SEARCH = 24;
const FIRST_PAUSE_MS = 250;
/** The runtime's set is older than ours, so it is not far above it even if descriptors were reused. */
const SEARCH_MARGIN = 512;
/** How long Deno's pool may take to wake the loop. */
const LONGEST_WAKE_MS = 1;

let found = -1;
/** The trials that each set has passed since it last failed one. */
let passes = new Map<number, number>();
let trials = 0;
let nextSearch = 0;
let pause = FIRST_PAUSE_MS;
/** On Deno, a poll whose end wakes the loop. It must have been running since an earlier turn. */
let waker: BackgroundPoll | null = null;
let isWakerRunning = false;

function isReadable(fd: number): boolean {
  const entry = Int32Array.of(fd, READABLE);
  return c.poll(entry, 1, 0) > 0 && entry[1] >>> 16 === READABLE;
}

function wakeLoop(): void {
  if (waker !== null) return waker.stop();
  const word = new Int32Array(new SharedArrayBuffer(4));
  (Atomics as unknown as { waitAsync(...args: unknown[]): unknown }).waitAsync(word, 0, 0);
  Atomics.notify(word, 0);
}

function listSets(ours: number, outsider: number): Map<number, number> {
  const sets = new Map<number, number>();
  const event = new Int32Array(new ArrayBuffer(16));
  for (let fd = 0; fd < ours + SEARCH_MARGIN; fd++) {
    // Only an epoll set answers that it does not hold the descriptor.
    if (fd !== ours && epollControl(fd, EPOLL_CTL_DEL, outsider, event) === -ENOENT) {
      sets.set(fd, 0);
    }
  }
  return sets;
}

function runTrial(): void {
  const quiet = [...passes.keys()].filter((fd) => !isReadable(fd));
  wakeLoop();
  const deadline = now() + LONGEST_WAKE_MS;
  while (!isBun && quiet.length > 0 && !quiet.some(isReadable) && now() < deadline) sleep(0.02);
  for (const [fd, count] of passes) {
    passes.set(fd, isReadable(fd) ? count + Number(quiet.includes(fd)) : 0);
  }
  const left = [...passes].filter(([, count]) => count > 0);
  if (left.length <= MOST_COPIES && left.every(([, count]) => count >= PROOFS)) {
    found = left[0]?.[0] ?? -1;
  }
}

/**
 * The runtime's set, or -1. Until it is known each call makes a trial, so the event loop should look
 * for I/O in between. `ours` is our own set, and `outsider` a descriptor that no other set holds.
 */
export function findRuntimeLoop(ours: number, outsider: number): number {
  if (found >= 0 || now() < nextSearch) return found;
  if (trials === 0) passes = listSets(ours, outsider);
  if (isBun || isWakerRunning) {
    runTrial();
  } else {
    (waker ??= new BackgroundPoll(pollSystem(), () => isWakerRunning = false))
      .start(new Int32Array(0), 0);
    isWakerRunning = true;
  }
  if (found >= 0) {
    endSearch();
  } else if (++trials === TRIALS_PER_SEARCH) {
    endSearch();
    nextSearch = now() + pause;
    pause *= 2;
  }
  return found;
}

/** Gives up the search under way, and what it holds. */
export function endSearch(): void {
  waker?.close();
  waker = null;
  isWakerRunning = false;
  trials = 0;
}
