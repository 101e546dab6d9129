// The async waiters of this thread, in one first-come queue for each primitive. A queue has at most
// one `Atomics.waitAsync` out, so a release costs the same however many tasks wait.
import { keepAlive, letExit, LONGEST_POLL } from "./clock.ts";
import { type Core, READY } from "../state/core.ts";
import { checkpoint } from "../workers/current_thread.ts";
import { STATE } from "../state/layout.ts";

/** An async wait. */
export interface Waiter {
  /** Tries to finish. It leaves its queues if it does, and may move to another if it does not. */
  attempt(): void;
}

/** A waiter's place in one queue. */
export interface Place {
  readonly waiter: Waiter;
  readonly queue: WaitQueue;
  previous: Place | null;
  next: Place | null;
}

type Timer = ReturnType<typeof setTimeout>;

/** After this many hand-overs in front of other threads, a queue stands back for a moment. */
const TURNS = 8;

const queues = new Map<string, WaitQueue>();
const resolved = Promise.resolve();

// Deno loads its timers at their first use, and runs pending microtasks while it does. That must
// not happen in the middle of a change to a queue.
clearTimeout(undefined);

export class WaitQueue {
  readonly core: Core;
  #first: Place | null = null;
  #last: Place | null = null;
  #isArmed = false;
  #isScheduled = false;
  #isServing = false;
  #timer: Timer | undefined;
  #poll = 1;
  #turns = 0;

  constructor(core: Core) {
    this.core = core;
  }

  add(waiter: Waiter): Place {
    const place: Place = { waiter, queue: this, previous: this.#last, next: null };
    if (this.#last === null) this.#first = place;
    else this.#last.next = place;
    this.#last = place;
    if (place === this.#first) this.#schedule();
    return place;
  }

  remove(place: Place): void {
    const { previous, next } = place;
    // A dead place in the old generation would otherwise keep every later one alive.
    place.previous = place.next = null;
    if (previous === null) this.#first = next;
    else previous.next = next;
    if (next === null) this.#last = previous;
    else next.previous = previous;
    if (this.#first !== null) return;
    queues.delete(this.core.id);
    clearTimeout(this.#timer);
    if (!this.#isArmed) return;
    this.#disarm();
    // The only way to withdraw a `waitAsync`. The other sleepers look, and sleep again.
    Atomics.notify(this.core.words, STATE);
  }

  waiters(): Waiter[] {
    const waiters: Waiter[] = [];
    for (let place = this.#first; place !== null; place = place.next) waiters.push(place.waiter);
    return waiters;
  }

  /** This thread has made the primitive available, and has woken `woken` sleepers. */
  offer(woken: number): void {
    if (this.#isScheduled) return;
    const hasRivals = woken > (this.#isArmed ? 1 : 0);
    if (!hasRivals || ++this.#turns % TURNS !== 0) return this.#schedule();
    // A microtask beats any other thread, so a queue that never empties would starve them all.
    this.#isScheduled = true;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(this.#resume, this.core.name === null ? 1 : LONGEST_POLL + 2);
  }

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    resolved.then(this.#resume);
  }

  readonly #resume = (): void => {
    this.#isScheduled = false;
    this.serve();
  };

  /** Lets waiters through while it can, and then arranges to be called again. */
  serve(): void {
    if (this.#isServing) return this.#schedule(); // A wait for all has put an event back.
    if (this.#first === null) return;
    checkpoint();
    const core = this.core;
    const since = core.mark();
    this.#isServing = true;
    if (core.isBroadcast) {
      for (const waiter of this.waiters()) waiter.attempt();
    } else {
      for (let place: Place | null = this.#first; place !== null; place = this.#first) {
        place.waiter.attempt();
        if (place === this.#first || core.heldHere() !== 0) break;
      }
    }
    this.#isServing = false;
    // A mutex that is owned here will be released here, and that calls `offer`.
    if (this.#first !== null && !this.#isArmed && core.heldHere() === 0) this.#watch(since);
  }

  #watch(since: number): void {
    const core = this.core;
    const value = core.arm(since);
    if (value === READY) return this.#schedule();
    if (core.name !== null) {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(this.#resume, this.#poll);
      this.#poll = Math.min(this.#poll * 2, LONGEST_POLL);
      return;
    }
    const wait = Atomics.waitAsync(core.words, STATE, value);
    if (!wait.async) return this.#schedule();
    this.#isArmed = true;
    keepAlive(); // A pending `Atomics.waitAsync` does so on neither runtime.
    wait.value.then(() => {
      if (!this.#isArmed) return;
      this.#disarm();
      if (!this.#isScheduled) this.serve();
    });
  }

  #disarm(): void {
    this.#isArmed = false;
    letExit();
  }
}

/** The queue of this thread's tasks that wait for `core`, if there are any. */
export function queueOf(core: Core): WaitQueue | undefined {
  return queues.size === 0 ? undefined : queues.get(core.id);
}

/** Puts a waiter at the back of the queue for `core`. */
export function enqueue(core: Core, waiter: Waiter): Place {
  let queue = queues.get(core.id);
  if (queue === undefined) queues.set(core.id, queue = new WaitQueue(core));
  return queue.add(waiter);
}

/** Tells this thread's tasks of a release, once the releasing code has run to its end. */
export function offer(core: Core, woken: number): void {
  queueOf(core)?.offer(woken);
}

/** Serves this thread's tasks at once, so that a signal counts before the next can merge with it. */
export function offerNow(core: Core): void {
  queueOf(core)?.serve();
}
