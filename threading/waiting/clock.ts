// Deadlines and sleeps, in milliseconds on the monotonic clock.
import { checkpoint } from "../workers/current_thread.ts";

/** The longest delay that a timer takes. */
export const LONGEST_TIMER = 2 ** 31 - 1;
/** The longest gap between two looks at something that cannot wake this thread. */
export const LONGEST_POLL = 8;

let neverWoken: Int32Array | undefined;
let holds = 0;
let keeper: ReturnType<typeof setInterval> | undefined;

export function deadlineAfter(milliseconds: number): number {
  return milliseconds === Infinity ? Infinity : performance.now() + milliseconds;
}

export function timeLeft(deadline: number): number {
  return deadline === Infinity ? Infinity : deadline - performance.now();
}

/** Blocks for about this long. */
export function nap(milliseconds: number): void {
  Atomics.wait(neverWoken ??= new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  checkpoint();
}

/** Keeps the program alive until the matching {@link letExit}. */
export function keepAlive(): void {
  if (holds++ === 0) keeper = setInterval(() => {}, LONGEST_TIMER);
}

/** Ends one {@link keepAlive}. */
export function letExit(): void {
  if (--holds === 0) clearInterval(keeper);
}
