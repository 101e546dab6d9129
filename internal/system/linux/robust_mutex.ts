import type { LockResult, ProcessMutex } from "../lock_system.ts";
import {
  EBUSY,
  EOWNERDEAD,
  ETIMEDOUT,
  FUTEX_TID_MASK,
  initializeMutex,
  type Libc,
  lockWithin,
  systemError,
} from "./lock_calls.ts";
import { HEADER_BYTES } from "./lock_folder.ts";

/** A robust pthread mutex. While it is owned it is on its thread's robust list, and must stay mapped. */
export class RobustMutex implements ProcessMutex {
  readonly #libc: Libc;
  readonly #mutex: Int32Array;
  readonly #subject: string;

  constructor(libc: Libc, words: Int32Array, isNew: boolean, subject: string) {
    this.#libc = libc;
    this.#mutex = words.subarray(HEADER_BYTES / 4);
    this.#subject = subject;
    if (isNew) this.#check("create", initializeMutex(libc, this.#mutex));
  }

  tryLock(): LockResult {
    return this.#result(this.#libc.pthread_mutex_trylock(this.#mutex));
  }

  lockWithin(milliseconds: number): LockResult {
    return this.#result(lockWithin(this.#libc, this.#mutex, milliseconds));
  }

  unlock(): void {
    this.#check("release", this.#libc.pthread_mutex_unlock(this.#mutex));
  }

  isFree(): boolean {
    return (Atomics.load(this.#mutex, 0) & FUTEX_TID_MASK) === 0;
  }

  hasWaiters(): boolean {
    return this.#mutex[0] < 0; // The top bit of the futex word.
  }

  #result(errno: number): LockResult {
    if (errno === 0) return "locked";
    if (errno === EBUSY || errno === ETIMEDOUT) return "busy";
    this.#check(
      "lock",
      errno === EOWNERDEAD ? this.#libc.pthread_mutex_consistent(this.#mutex) : errno,
    );
    return "ownerDied";
  }

  #check(verb: string, errno: number): void {
    if (errno !== 0) throw systemError(`${verb} ${this.#subject}`, "pthread", errno);
  }
}
