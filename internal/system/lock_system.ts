// What named locks need from an operating system.

/** This user's folder of lock files, open and checked. */
export interface LockFolder {
  /** Maps a file. Returns null if there is none, and no words if it has the wrong size. */
  map(file: string): Int32Array | null;
  /** Creates a file of zeros, and maps it. */
  create(file: string): Int32Array;
  /** Gives a file a second name, atomically. Returns false if that name is taken. */
  link(file: string, name: string): boolean;
  /** Returns false if there is no such file. */
  unlink(file: string): boolean;
  close(): void;
}

/** How an attempt at a {@link ProcessMutex} ended. `ownerDied` has locked it too. */
export type LockResult = "locked" | "busy" | "ownerDied";

/** A mutex that processes share, and that is marked when its owner dies. */
export interface ProcessMutex {
  tryLock(): LockResult;
  /** Gives up after `milliseconds` or sooner. */
  lockWithin(milliseconds: number): LockResult;
  unlock(): void;
  isFree(): boolean;
  /** Whether a thread is blocked on it. */
  hasWaiters(): boolean;
}

export interface LockSystem {
  /** `action` is for its errors. */
  openFolder(action: string): LockFolder;
  unmap(words: Int32Array): void;
  /** The mutex in a mapped file. `subject` names it in errors. */
  openMutex(words: Int32Array, isNew: boolean, subject: string): ProcessMutex;
  /** `Atomics.wait` across processes, on the first element of `word`. Can return early. */
  wait(word: Int32Array, value: number, milliseconds: number): void;
  /** Wakes everyone in {@link wait} on `word`, and returns how many they were. */
  wake(word: Int32Array): number;
}
