// Deadlines and sleeps, in milliseconds on the monotonic clock.
import { checkpoint } from "./current_thread.ts";

/** The longest delay that a timer takes. */
export const LONGEST_TIMER = 2 ** 31 - 1;
/** The longest gap between two looks at something that cannot wake this thread. */
export const LONGEST_POLL = 8;

let neverWoken: Int32Array | undefined;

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
