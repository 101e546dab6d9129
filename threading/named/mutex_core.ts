import { describe } from "../../internal/describe.ts";
import type { LockResult, ProcessMutex } from "../../internal/system/lock_system.ts";
import { BUSY, GUARD, type Holder, INHERITED, type Outcome, TAKEN, THREAD } from "../state/core.ts";
import { checkpoint, isTerminated } from "../workers/current_thread.ts";
import { Kind, STATE, WANTED } from "../state/layout.ts";
import { ABANDONED, deeper, heir, notOwner, OwnedCore } from "../state/mutex_core.ts";
import { offer } from "../waiting/wait_queue.ts";
import type { Mapping } from "./mapping.ts";
import type { NamedKind } from "./open.ts";

/**
 * The system's mutex in a mapped file. It is marked when the owning thread dies, and the next
 * owner is told. STATE is `ABANDONED` where that news is still to be delivered: the
 * owner was a `Thread` that ended, or `waitAll` put the mutex back.
 *
 * An owned mutex stays mapped until it is released.
 */
class NamedMutexCore extends OwnedCore {
  readonly #mapping: Mapping;
  readonly #mutex: ProcessMutex;
  /** As the depth word of a local mutex. A thread has one core for each file, so it lives here. */
  #depth = 0;

  constructor(mapping: Mapping, isNew: boolean) {
    super(mapping.header, mapping.words, mapping.name);
    this.#mapping = mapping;
    const subject = `the Mutex ${describe(mapping.name)}`;
    this.#mutex = mapping.system.openMutex(mapping.words, isNew, subject);
    mapping.beforeDiscard = () => {
      if (this.#depth !== 0) this.#leave(ABANDONED);
    };
  }

  take(holder: Holder): Outcome {
    if (this.#depth === 0) {
      return this.#enter(this.#mutex.tryLock(), holder);
    }
    if (holder !== THREAD || this.#depth < 0) return BUSY;
    this.#depth = deeper(this.#depth);
    return TAKEN;
  }

  override takeWithin(milliseconds: number): Outcome {
    checkpoint();
    const outcome = this.#enter(this.#mutex.lockWithin(milliseconds), THREAD);
    if (outcome !== BUSY && isTerminated()) this.undo(outcome);
    checkpoint();
    return outcome;
  }

  override sleep(milliseconds: number): void {
    const outcome = this.takeWithin(milliseconds);
    if (outcome !== BUSY) this.undo(outcome);
  }

  #enter(result: LockResult, holder: Holder): Outcome {
    if (result === "busy") return BUSY;
    if (result === "ownerDied") this.words[STATE] = ABANDONED;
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
    const rivals = words[WANTED] !== 0 || this.#mutex.hasWaiters() ? 1 : 0;
    words[WANTED] = 0;
    words[STATE] = state;
    this.#depth = 0;
    this.#mutex.unlock();
    offer(this, rivals);
    this.#mapping.drop();
  }

  setDepth(depth: number): void {
    this.#depth = depth;
  }

  override heldHere(): number {
    return this.#depth;
  }

  isReady(holder: Holder): boolean {
    if (this.#depth !== 0) return holder === THREAD && this.#depth > 0;
    return this.#mutex.isFree();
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
