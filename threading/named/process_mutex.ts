// The lock inside a named mutex. An owner takes two words in turn:
//
// 1. OWNER, with the id of its presence. Whoever finds that this presence has ended takes over.
// 2. FUTEX, which keeps out the first release and carries the news of a death to the next owner.
//
// FUTEX alone would not do. When a thread dies while it is trying for a robust futex, the kernel
// compares bare thread ids, and so frees the lock of a living owner in another PID namespace. Only
// the holder of OWNER tries for FUTEX, and it never sleeps in the attempt.
//
// FUTEX is taken through pthread where that is possible, so that the kernel tells the first release
// of the owner's death too. Elsewhere it is set to UNWATCHED, and the heir to OWNER marks it.
import type {
  LockResult,
  LockSystem,
  Presence,
  RobustMutex,
} from "../../internal/system/lock_system.ts";
import { FUTEX, OWNER, OWNER_DIED, OWNER_TOKEN, THREAD_ID, UNWATCHED, WAITERS } from "./layout.ts";

const SLEEPERS = 1;

/** Whether a thread holds FUTEX through pthread. It is alive, or the kernel would have cleared it. */
function isWatched(futex: number): boolean {
  const thread = futex & THREAD_ID;
  return thread !== 0 && thread !== UNWATCHED;
}

/** A mutex that processes share, and that reports its owner's death. It is not recursive. */
export class ProcessMutex {
  readonly #system: LockSystem;
  readonly #presence: Presence;
  readonly #words: Int32Array;
  readonly #owner: Int32Array;
  readonly #futex: Int32Array;
  readonly #robust: RobustMutex | null;
  #isWatched = false;

  /** `subject` names it in errors. */
  constructor(system: LockSystem, presence: Presence, words: Int32Array, subject: string) {
    this.#system = system;
    this.#presence = presence;
    this.#words = words;
    this.#owner = words.subarray(OWNER);
    this.#futex = words.subarray(FUTEX);
    this.#robust = system.robust?.open(words, subject) ?? null;
  }

  tryLock(): LockResult {
    const words = this.#words;
    const owner = Atomics.compareExchange(words, OWNER, 0, this.#presence.id);
    if (owner !== 0 && !this.#takeOver(owner)) return "busy";
    words[OWNER_TOKEN] = this.#presence.token;
    let result: LockResult = "busy";
    try {
      return result = this.#takeFutex();
    } finally {
      if (result === "busy") this.#leaveOwner();
    }
  }

  unlock(): void {
    try {
      if (this.#isWatched) this.#robust!.unlock();
      else if (Atomics.exchange(this.#words, FUTEX, 0) & WAITERS) this.#system.wake(this.#futex);
    } finally {
      this.#leaveOwner();
    }
  }

  /** Whether {@link tryLock} would succeed now. */
  isFree(): boolean {
    const owner = Atomics.load(this.#words, OWNER);
    return owner === 0 ? !isWatched(Atomics.load(this.#words, FUTEX)) : this.#hasEnded(owner);
  }

  /** Blocks until it may be free. Can return early. */
  sleep(milliseconds: number): void {
    const owner = Atomics.load(this.#words, OWNER);
    if (owner !== 0) return this.#markAndWait(this.#owner, owner, SLEEPERS, milliseconds);
    const futex = Atomics.load(this.#words, FUTEX);
    if (!isWatched(futex)) return;
    this.#markAndWait(this.#futex, futex, WAITERS, milliseconds);
    // The first release wakes one sleeper, and counts on it to wake the next.
    if (Atomics.load(this.#words, FUTEX) !== (futex | WAITERS)) this.#system.wake(this.#futex);
  }

  #markAndWait(word: Int32Array, value: number, mark: number, milliseconds: number): void {
    if (Atomics.compareExchange(word, 0, value, value | mark) !== value) return;
    this.#system.wait(word, value | mark, milliseconds);
  }

  /** Whether `owner` is gone, and nobody of the first release has come since. */
  #hasEnded(owner: number): boolean {
    const futex = Atomics.load(this.#words, FUTEX);
    if (isWatched(futex)) return false;
    const presence = this.#presence;
    const id = owner & ~SLEEPERS;
    const token = Atomics.load(this.#words, OWNER_TOKEN);
    // An owner does not ask, so this is a thread that had the id before.
    if (id === presence.id && (token === presence.token || token === 0)) return true;
    const liveness = presence.livenessOf(id, token);
    return liveness === "unknown" ? (futex & OWNER_DIED) !== 0 : liveness === "ended";
  }

  #takeOver(owner: number): boolean {
    if (!this.#hasEnded(owner)) return false;
    this.#words[OWNER_TOKEN] = 0;
    const heir = this.#presence.id | owner & SLEEPERS;
    return Atomics.compareExchange(this.#words, OWNER, owner, heir) === owner;
  }

  #takeFutex(): LockResult {
    const words = this.#words;
    const thread = words[FUTEX] & THREAD_ID;
    if (thread === UNWATCHED) Atomics.xor(words, FUTEX, UNWATCHED | OWNER_DIED);
    else if (thread !== 0) return "busy";
    const result = this.#robust === null ? null : this.#robust.tryLock();
    this.#isWatched = result !== null;
    return result ?? this.#takeUnwatched();
  }

  #takeUnwatched(): LockResult {
    for (let futex = 0; (futex & THREAD_ID) === 0;) {
      const seen = Atomics.compareExchange(this.#words, FUTEX, futex, futex & WAITERS | UNWATCHED);
      if (seen === futex) return futex & OWNER_DIED ? "ownerDied" : "locked";
      futex = seen;
    }
    return "busy";
  }

  #leaveOwner(): void {
    this.#words[OWNER_TOKEN] = 0;
    if (Atomics.exchange(this.#words, OWNER, 0) & SLEEPERS) this.#system.wake(this.#owner);
  }
}
