import { InvalidOperationError, LockRecursionError, SynchronizationLockError } from "../errors.ts";
import { checkBoolean, wrongType } from "../internal/describe.ts";
import { showAsText } from "../internal/inspect.ts";
import { type Timeout, toMilliseconds } from "../time/timeout.ts";
import { checkOptions, closed } from "./state/checks.ts";
import { deadlineAfter, nap, timeLeft } from "./waiting/clock.ts";
import { checkpoint, identity } from "./workers/current_thread.ts";
import {
  compareIds,
  createWords,
  hashId,
  Kind,
  openHandle,
  SETTING,
  type SharedWords,
  STATE,
  TOKEN,
} from "./state/layout.ts";
import { WaitHandle } from "./wait_handle.ts";
import { sendPrimitive } from "./workers/send_primitive.ts";

// The state is FREE or the id of the thread that entered. Nobody is ever woken, so no wake-up can
// be lost. TOKEN is as in a mutex.
const FREE = 0;

/** Pauses double this many times. After that the holder has probably lost its core. */
const DOUBLINGS = 10;
const SHORTEST_NAP = 0.05;
const LONGEST_NAP = 1;

/** How to create a {@linkcode SpinLock}. */
export interface SpinLockOptions {
  /** Whether to catch recursion and an exit by another thread. True by default. */
  trackOwner?: boolean;
}

/** How `fromHandle` gives memory to the constructor. */
class Adopted {
  readonly words: SharedWords;

  constructor(words: SharedWords) {
    this.words = words;
  }
}

/**
 * A lock for sections that last nanoseconds: a waiter keeps looking instead of asking to be woken.
 * It is not recursive, has no async form, and stays held if its holder ends.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { SpinLock } from "@keelson/core/threading";
 *
 * const lock = new SpinLock();
 * lock.enter();
 * try {
 *   assert.equal(lock.isHeldByCurrentThread, true);
 * } finally {
 *   lock.exit();
 * }
 * ```
 */
export class SpinLock implements Disposable {
  readonly #words: SharedWords;
  readonly #tracksOwner: boolean;
  #isClosed = false;

  static {
    showAsText(this);
  }

  /**
   * Creates a spin lock.
   *
   * @param options Whether it tracks its owner.
   */
  constructor(options: SpinLockOptions = {}) {
    if (options instanceof Adopted) {
      this.#words = options.words;
    } else {
      checkOptions("create a SpinLock", options);
      const { trackOwner = true } = options;
      checkBoolean("create a SpinLock", "trackOwner", trackOwner);
      this.#words = createWords(Kind.SpinLock);
      this.#words[SETTING] = Number(trackOwner);
    }
    this.#tracksOwner = this.#words[SETTING] !== 0;
  }

  /**
   * Opens a spin lock that another thread has sent.
   *
   * @param handle The `handle` of a spin lock.
   * @returns An object for the same lock.
   */
  static fromHandle(handle: SharedArrayBuffer): SpinLock {
    return new SpinLock(new Adopted(openHandle(handle, Kind.SpinLock)) as SpinLockOptions);
  }

  /**
   * What to send to a Worker, which passes it to {@linkcode SpinLock.fromHandle}. After
   * {@linkcode SpinLock.close} it is `WaitHandle.InvalidHandle`.
   */
  get handle(): SharedArrayBuffer {
    return this.#isClosed ? WaitHandle.InvalidHandle : this.#words.buffer;
  }

  /** Whether any thread holds the lock. */
  get isHeld(): boolean {
    return Atomics.load(this.#open("read isHeld"), STATE) !== FREE;
  }

  /** Whether this thread holds the lock. Throws `InvalidOperationError` without owner tracking. */
  get isHeldByCurrentThread(): boolean {
    const words = this.#open("read isHeldByCurrentThread");
    if (this.#tracksOwner) return isOwner(words);
    throw new InvalidOperationError(
      "Cannot read isHeldByCurrentThread: the SpinLock does not track its owner",
    );
  }

  /** Whether the lock knows which thread holds it. */
  get isThreadOwnerTrackingEnabled(): boolean {
    return this.#tracksOwner;
  }

  /**
   * Spins until this thread holds the lock. If it holds it already, this throws
   * `LockRecursionError`, or without owner tracking spins until another thread exits for it.
   */
  enter(): void {
    if (!tryOnce(this.#open("enter"))) this.#contend(Infinity);
  }

  /**
   * Like {@linkcode SpinLock.enter}, but gives up.
   *
   * @param timeout How long to spin. By default it only tries.
   * @returns False if the time ran out.
   */
  tryEnter(timeout: Timeout = 0): boolean {
    const milliseconds = toMilliseconds(timeout, "enter");
    return tryOnce(this.#open("enter")) || this.#contend(milliseconds);
  }

  #contend(milliseconds: number): boolean {
    const words = this.#words;
    if (this.#tracksOwner && isOwner(words)) {
      throw new LockRecursionError("Cannot enter the SpinLock: this thread holds it already");
    }
    const deadline = deadlineAfter(milliseconds);
    for (let round = 0, left = milliseconds; left > 0; round++, left = timeLeft(deadline)) {
      if (round < DOUBLINGS) {
        for (let pauses = 2 << round; pauses > 0; pauses--) Atomics.pause();
      } else {
        nap(Math.min(left, SHORTEST_NAP * 2 ** (round - DOUBLINGS), LONGEST_NAP));
      }
      // Reading first leaves the cache line with the holder.
      if (Atomics.load(words, STATE) === FREE && tryOnce(words)) return true;
    }
    return false;
  }

  /**
   * Releases the lock. With owner tracking, throws `SynchronizationLockError` unless this thread
   * holds it.
   *
   * @param useMemoryBarrier Whether the exit must be published at once. It always is: JavaScript
   * has no weaker store that keeps the section's writes in order.
   */
  exit(useMemoryBarrier: boolean = true): void {
    const words = this.#open("exit");
    checkBoolean("exit", "useMemoryBarrier", useMemoryBarrier);
    if (this.#tracksOwner && !isOwner(words)) {
      throw new SynchronizationLockError("Cannot exit the SpinLock: this thread does not hold it");
    }
    words[TOKEN] = 0;
    Atomics.store(words, STATE, FREE);
  }

  /** Ends the use of this object. It releases nothing. Later calls do nothing. */
  close(): void {
    this.#isClosed = true;
  }

  /** Calls {@linkcode SpinLock.close}. */
  [Symbol.dispose](): void {
    this.close();
  }

  /**
   * Compares identities.
   *
   * @param other Any value.
   * @returns Whether it stands for the same lock.
   */
  equals(other: unknown): boolean {
    return other instanceof SpinLock && this.compareTo(other) === 0;
  }

  /**
   * Orders locks. The order is arbitrary, but the same in every thread.
   *
   * @param other Another spin lock.
   * @returns -1, 0 or 1.
   */
  compareTo(other: SpinLock): number {
    if (!(other instanceof SpinLock)) throw wrongType("compare", "the other", "a SpinLock", other);
    return compareIds(this.#words, other.#words);
  }

  /**
   * Hashes the identity.
   *
   * @returns A 32-bit integer that equal locks share.
   */
  hashCode(): number {
    return hashId(this.#words);
  }

  /**
   * Names the primitive.
   *
   * @returns `"SpinLock"`.
   */
  toString(): string {
    return "SpinLock";
  }

  #open(action: string): SharedWords {
    if (this.#isClosed) throw closed(action, this);
    return this.#words;
  }
}

function tryOnce(words: SharedWords): boolean {
  checkpoint();
  if (Atomics.compareExchange(words, STATE, FREE, identity.id) !== FREE) return false;
  words[TOKEN] = identity.token;
  return true;
}

function isOwner(words: SharedWords): boolean {
  return words[TOKEN] === identity.token && words[STATE] === identity.id;
}

sendPrimitive(SpinLock, "SpinLock", "threading/spin_lock");
