import { clock } from "../waiting/clock.ts";

/** How many takes are judged together. */
const SAMPLE = 64;
/** Below this many milliseconds from one take to the next, a thread does little else. */
const TIGHT_ROUND = 0.000_2;

/**
 * Whether a thread takes a lock in a tight loop. Two such threads gain nothing by running side by
 * side, and lose much to the cache line that they pass to and fro: see bench/threading_contention.ts.
 */
export class Pace {
  #takes = 0;
  #awake = 0;
  #wokeAt = 0;
  #isTight = false;

  /** Notes that the thread has to wait after so many `takes`, and says whether its loop has been tight. */
  pause(takes: number): boolean {
    this.#takes += takes;
    this.#awake += clock.now() - this.#wokeAt;
    if (this.#takes >= SAMPLE || this.#awake > 1) {
      this.#isTight = this.#awake < this.#takes * TIGHT_ROUND;
      this.#takes = this.#awake = 0;
    }
    return this.#isTight;
  }

  resume(): void {
    this.#wokeAt = clock.now();
  }
}
