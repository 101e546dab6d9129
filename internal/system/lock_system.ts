// What named locks need from an operating system.

/** The size of a named primitive's file. threading/named/layout.ts says what is in it. */
export const FILE_BYTES = 128;
/** The word of such a file at which its {@link RobustMutex} begins. */
export const ROBUST_WORD = 16;

/** This user's folder of lock files, open and checked. */
export interface LockFolder {
  /** Maps a file. Returns null if there is none, and no words if it is too short. */
  map(file: string): Int32Array | null;
  /** Creates a file of zeros, and maps it. */
  create(file: string): Int32Array;
  /** Gives a file a name, atomically, and may take its old one. Returns false if the name is taken. */
  link(file: string, name: string): boolean;
  /** Returns false if there is no such file. */
  unlink(file: string): boolean;
  /** This thread's presence among the users of the folder. It outlives {@link close}. */
  presence(): Presence;
  close(): void;
}

export type Liveness = "alive" | "ended" | "unknown";

/**
 * A lock that a thread holds for life, and that the system frees however the thread or its process
 * ends. Unlike a process or thread id, it means the same in every container.
 */
export interface Presence {
  /** A number from 1 to below 2³⁰, which no other living thread has. */
  readonly id: number;
  /** Never 0. It tells this presence from one with the same id in a folder that has been replaced. */
  readonly token: number;
  /** The id of an earlier run of the program on this system thread, where that is known; or 0. */
  readonly predecessor: number;
  /** Asks the system about another presence. A `token` of 0 is not compared. */
  livenessOf(id: number, token: number): Liveness;
  /** What another thread runs, after it has killed this one, to wait for the system to notice. */
  readonly endWait: EndWait;
}

/** A function for `ThreadContext.afterKill`, with its argument. It can use nothing but globals. */
export interface EndWait {
  readonly run: (data: never) => void;
  readonly data: unknown;
}

/** How an attempt at a lock ended. `ownerDied` has locked it too. */
export type LockResult = "locked" | "busy" | "ownerDied";

/** A pthread mutex of glibc, which the kernel marks when its owner dies. */
export interface RobustMutex {
  /** Gives null, and does not try, if the kernel would not watch one more for this thread. */
  tryLock(): LockResult | null;
  unlock(): void;
}

/** glibc's robust mutexes, which are all that the first release knows. */
export interface RobustMutexes {
  /** The mutex in a mapped file. `subject` names it in errors. */
  open(words: Int32Array, subject: string): RobustMutex;
  /** Unlocks those that other code on this system thread holds, if `choose` picks their file. */
  unlockHeld(choose: (words: Int32Array) => boolean): void;
  readonly endWait: EndWait;
}

export interface LockSystem {
  /** `action` is for its errors. */
  openFolder(action: string): LockFolder;
  unmap(words: Int32Array): void;
  /** Null where the system has none. */
  readonly robust: RobustMutexes | null;
  /** `Atomics.wait` across processes, on the first element of `word`. Can return early. */
  wait(word: Int32Array, value: number, milliseconds: number): void;
  /** Wakes everyone in {@link wait} on `word`. */
  wake(word: Int32Array): void;
}

/** As much of `bun:ffi` as an {@link EndWait} uses. */
export interface BunFfi {
  dlopen(file: string, signatures: object): {
    symbols: Record<string, (...args: unknown[]) => number>;
    close(): void;
  };
}
