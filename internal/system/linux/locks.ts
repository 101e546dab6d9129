import type { LockSystem } from "../lock_system.ts";
import { posixLocks } from "../posix/locks.ts";
import { loadFutex } from "./futex.ts";
import { isMusl, isPortable } from "./libc.ts";
import { loadLibc } from "./lock_calls.ts";
import { loadRobustMutexes } from "./robust_mutex.ts";

export function loadLocks(): LockSystem {
  const portable = posixLocks(loadLibc(), (uid) => `/dev/shm/keelson-${uid}`);
  if (isPortable()) return portable;
  // musl's pthread mutex has another layout than the one in the files.
  return { ...portable, ...loadFutex(), robust: isMusl() ? null : loadRobustMutexes() };
}
