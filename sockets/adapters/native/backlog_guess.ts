/** Where it seldom finds anything, one receive in this many still looks. */
const SAMPLE_EVERY = 8;
/** A look that finds a datagram saves about twice what one in vain costs. */
const REWARD = 2;
const MOST_CREDIT = 8;

/**
 * Guesses whether a second datagram waits behind the one that ended a wait. If not, the next async
 * receive goes straight back to waiting, which saves one system call in four (bench/peers). A wrong
 * guess loses nothing, since the selector reports a datagram socket for as long as it is readable.
 */
export class BacklogGuess {
  /** Whether the next async receive should not ask the kernel. */
  isEmpty = false;
  /** Set by each receive that succeeds. */
  hasReceived = false;
  #isWoken = false;
  #isLooking = false;
  #credit = 0;
  #skips = 0;

  /** Call when a wait ends. Only a thread that waits by itself can go back to it cheaply. */
  noteWake(isInline: boolean): void {
    this.#isWoken = isInline;
    this.isEmpty = false;
  }

  /** Call when a request has received something. */
  noteReceive(): void {
    this.hasReceived = !this.#isWoken;
    if (!this.#isWoken) return;
    this.#isWoken = false;
    this.#isLooking = this.#credit > 0 || (this.#skips = (this.#skips + 1) % SAMPLE_EVERY) === 0;
    this.isEmpty = !this.#isLooking;
  }

  /** Call when a receive has to wait. */
  noteWait(): void {
    if (!this.#isLooking) return;
    this.#isLooking = false;
    const change = this.hasReceived ? REWARD : -1;
    this.#credit = Math.min(Math.max(this.#credit + change, 0), MOST_CREDIT);
  }
}
