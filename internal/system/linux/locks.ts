import type { LockSystem } from "../lock_system.ts";
import { futexWait, futexWake, loadLibc } from "./lock_calls.ts";
import { Folder, unmap } from "./lock_folder.ts";
import { RobustMutex } from "./robust_mutex.ts";

export function loadLocks(action: string): LockSystem {
  const libc = loadLibc(action);
  return {
    openFolder: (action) => new Folder(libc, action),
    unmap: (words) => unmap(libc, words),
    openMutex: (words, isNew, subject) => new RobustMutex(libc, words, isNew, subject),
    wait: (word, value, milliseconds) => futexWait(libc, word, value, milliseconds),
    wake: (word) => futexWake(libc, word),
  };
}
