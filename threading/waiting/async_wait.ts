// Waits that leave the event loop running. A waiter takes a primitive and settles in one
// synchronous step, so a timeout or an abort never finds it half way.
import { type Abortable, listen, stopListening } from "./abort.ts";
import { deadlineAfter, LONGEST_TIMER, timeLeft } from "./clock.ts";
import { BUSY, type Core, type Holder, type Outcome, TASK } from "../state/core.ts";
import { checkpoint } from "../workers/current_thread.ts";
import { AllOf, NONE, succeeded, takeAny } from "./take.ts";
import { enqueue, type Place, queueOf, type Waiter } from "./wait_queue.ts";

/** What to wait for. */
export interface Wait<T> {
  /** The objects through which the wait was made. Closing one of them ends it. */
  readonly handles: readonly object[];
  readonly milliseconds: number;
  readonly signal: AbortSignal | undefined;
  /** The result when the time runs out. */
  readonly timedOut: T;
  /** Tries once. Returns `timedOut` if it took nothing. */
  take(waiter: AsyncWaiter<T>): T;
}

interface Cancelable extends Waiter {
  cancelIfUses(handle: object, reason: () => Error): void;
}

/** A wait for all stands in one queue at a time, so closing another handle looks for it here. */
const roamers = new Set<Cancelable>();

class AsyncWaiter<T> implements Abortable, Cancelable {
  readonly promise: Promise<T>;
  readonly #wait: Wait<T>;
  #places: Place[];
  #resolve!: (value: T) => void;
  #reject!: (reason: unknown) => void;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isSettled = false;

  constructor(wait: Wait<T>, cores: readonly Core[]) {
    this.#wait = wait;
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    this.#places = cores.map((core) => enqueue(core, this));
    if (wait.signal !== undefined) listen(wait.signal, this);
    if (wait.milliseconds !== Infinity) this.#expireAt(deadlineAfter(wait.milliseconds));
  }

  attempt(): void {
    if (this.#isSettled) return;
    try {
      const result = this.#wait.take(this);
      if (result === this.#wait.timedOut) return;
      this.#resolve(result);
    } catch (error) {
      this.#reject(error);
    }
    this.#leave();
  }

  /** Waits for `core` instead. */
  moveTo(core: Core): void {
    const [place] = this.#places;
    if (place.queue.core.id === core.id) return;
    place.queue.remove(place);
    this.#places = [enqueue(core, this)];
  }

  abort(reason: unknown): void {
    this.#reject(reason);
    this.#leave();
  }

  cancelIfUses(handle: object, reason: () => Error): void {
    if (this.#wait.handles.includes(handle)) this.abort(reason());
  }

  #expireAt(deadline: number): void {
    this.#timer = setTimeout(() => {
      // A timer can fire a little early, and cannot span more than 24 days.
      if (timeLeft(deadline) > 0) return this.#expireAt(deadline);
      checkpoint();
      this.attempt();
      this.#resolve(this.#wait.timedOut);
      this.#leave();
    }, Math.min(Math.max(0, Math.ceil(timeLeft(deadline))), LONGEST_TIMER));
  }

  #leave(): void {
    if (this.#isSettled) return;
    this.#isSettled = true;
    for (const place of this.#places) place.queue.remove(place);
    if (roamers.size !== 0) roamers.delete(this);
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    if (this.#wait.signal !== undefined) stopListening(this.#wait.signal, this);
  }
}

/** Takes `core` if it is available and no task of this thread was waiting first. */
export function takeInTurn(core: Core, holder: Holder, since: number): Outcome {
  checkpoint();
  return queueOf(core) === undefined ? core.take(holder, since) : BUSY;
}

/** Waits in the queue of `core`. */
export function waitInQueue<T>(core: Core, wait: Wait<T>): Promise<T> {
  return new AsyncWaiter(wait, [core]).promise;
}

/** Takes one primitive. Gives false if the time runs out. */
export function waitOneAsync(
  handle: object,
  core: Core,
  milliseconds: number,
  signal: AbortSignal | undefined,
  since: number,
): boolean | Promise<boolean> {
  const take = (): boolean => succeeded(core, core.take(TASK, since));
  if (succeeded(core, takeInTurn(core, TASK, since))) return true;
  if (milliseconds === 0) return take();
  return waitInQueue(core, { handles: [handle], milliseconds, signal, timedOut: false, take });
}

/** Takes exactly one of the primitives and gives its index, or {@link NONE} if time runs out. */
export function waitAnyAsync(
  handles: readonly object[],
  cores: readonly Core[],
  milliseconds: number,
  signal: AbortSignal | undefined,
): number | Promise<number> {
  checkpoint();
  const marks = cores.map((core) => core.mark());
  const take = (): number => takeAny(cores, TASK, marks);
  const index = take();
  if (index !== NONE || milliseconds === 0) return index;
  return new AsyncWaiter({ handles, milliseconds, signal, timedOut: NONE, take }, cores).promise;
}

/** Takes all of the primitives at once. Gives false if the time runs out. */
export function waitAllAsync(
  handles: readonly object[],
  cores: readonly Core[],
  milliseconds: number,
  signal: AbortSignal | undefined,
): boolean | Promise<boolean> {
  checkpoint();
  const all = new AllOf(cores);
  const first = all.take(TASK);
  if (first === null || milliseconds === 0) return first === null;
  const take = (waiter: AsyncWaiter<boolean>): boolean => {
    const obstacle = all.take(TASK);
    if (obstacle !== null) waiter.moveTo(obstacle);
    return obstacle === null;
  };
  const waiter = new AsyncWaiter({ handles, milliseconds, signal, timedOut: false, take }, [first]);
  roamers.add(waiter);
  return waiter.promise;
}

/** Rejects the waits that were made through `handle`. */
export function cancelWaits(handle: object, core: Core, reason: () => Error): void {
  const waiters = queueOf(core)?.waiters() as Cancelable[] | undefined;
  for (const waiter of [...waiters ?? [], ...roamers]) waiter.cancelIfUses(handle, reason);
}
