import { describe } from "../../internal/describe.ts";
import { BUSY, GUARD, type Holder, INHERITED, type Outcome, TAKEN, THREAD } from "../core.ts";
import { checkpoint, isTerminated } from "../current_thread.ts";
import { BYTES, Kind, STATE, WANTED } from "../layout.ts";
import { ABANDONED, deeper, heir, notOwner, OwnedCore } from "../mutex_core.ts";
import { offer } from "../wait_queue.ts";
import {
  EBUSY,
  EOWNERDEAD,
  ETIMEDOUT,
  FUTEX_TID_MASK,
  initializeMutex,
  type Libc,
  lockWithin,
  systemError,
} from "./linux.ts";
import type { Mapping } from "./mapping.ts";
import type { NamedKind } from "./open.ts";

/**
 * A robust pthread mutex in a mapped file. The kernel marks it when the owning thread dies, and the
 * next lock gets `EOWNERDEAD`. STATE is `ABANDONED` where that news is still to be delivered: the
 * owner was a `Thread` that ended, or `waitAll` put the mutex back.
 *
 * An owned mutex is on its thread's robust list, so it stays mapped until it is released.
 */
class NamedMutexCore extends OwnedCore {
  readonly #mapping: Mapping;
  readonly #libc: Libc;
  readonly #mutex: Int32Array;
  /** As the depth word of a local mutex. A thread has one core for each file, so it lives here. */
  #depth = 0;

  constructor(mapping: Mapping, isNew: boolean) {
    super(mapping.header, mapping.words, mapping.name);
    this.#mapping = mapping;
    this.#libc = mapping.libc;
    this.#mutex = mapping.words.subarray(BYTES / 4);
    if (isNew) this.#check("create", initializeMutex(this.#libc, this.#mutex));
    mapping.beforeDiscard = () => {
      if (this.#depth !== 0) this.#leave(ABANDONED);
    };
  }

  take(holder: Holder): Outcome {
    if (this.#depth === 0) {
      return this.#enter(this.#libc.pthread_mutex_trylock(this.#mutex), holder);
    }
    if (holder !== THREAD || this.#depth < 0) return BUSY;
    this.#depth = deeper(this.#depth);
    return TAKEN;
  }

  override takeWithin(milliseconds: number): Outcome {
    checkpoint();
    const outcome = this.#enter(lockWithin(this.#libc, this.#mutex, milliseconds), THREAD);
    if (outcome !== BUSY && isTerminated()) this.undo(outcome);
    checkpoint();
    return outcome;
  }

  override sleep(milliseconds: number): void {
    const outcome = this.takeWithin(milliseconds);
    if (outcome !== BUSY) this.undo(outcome);
  }

  #enter(errno: number, holder: Holder): Outcome {
    if (errno !== 0) {
      if (errno === EBUSY || errno === ETIMEDOUT) return BUSY;
      if (errno === EOWNERDEAD) this.words[STATE] = ABANDONED;
      this.#check(
        "lock",
        errno === EOWNERDEAD ? this.#libc.pthread_mutex_consistent(this.#mutex) : errno,
      );
    }
    this.#mapping.retain();
    const isInherited = this.words[STATE] === ABANDONED;
    this.#depth = isInherited ? heir(holder) : holder;
    return isInherited ? INHERITED : TAKEN;
  }

  release(isGuard: boolean): void {
    const depth = this.#depth;
    if (depth === 0 || (depth === GUARD) !== isGuard) throw notOwner(depth);
    if (depth > 1) this.#depth--;
    else this.#leave(0);
  }

  undo(outcome: Outcome): void {
    if (outcome === INHERITED) this.#leave(ABANDONED);
    else this.release(false);
  }

  #leave(state: number): void {
    const words = this.words;
    // The top bit of the futex word says that a thread is blocked on it.
    const rivals = words[WANTED] !== 0 || this.#mutex[0] < 0 ? 1 : 0;
    words[WANTED] = 0;
    words[STATE] = state;
    this.#depth = 0;
    this.#check("release", this.#libc.pthread_mutex_unlock(this.#mutex));
    offer(this, rivals);
    this.#mapping.drop();
  }

  #check(verb: string, errno: number): void {
    if (errno !== 0) {
      throw systemError(`${verb} the Mutex ${describe(this.name)}`, "pthread", errno);
    }
  }

  override heldHere(): number {
    return this.#depth;
  }

  isReady(holder: Holder): boolean {
    if (this.#depth !== 0) return holder === THREAD && this.#depth > 0;
    return (Atomics.load(this.#mutex, 0) & FUTEX_TID_MASK) === 0;
  }

  arm(): number {
    this.words[WANTED] = 1;
    return 1; // Anything but READY: nobody sleeps on STATE, and the caller polls.
  }

  override retain(): void {
    this.#mapping.retain();
  }

  override drop(): void {
    this.#mapping.drop();
  }
}

export const namedMutex: NamedKind = {
  kind: Kind.Mutex,
  attach: (mapping, isNew) => new NamedMutexCore(mapping, isNew),
};
