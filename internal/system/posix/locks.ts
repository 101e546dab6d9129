import type { LockSystem } from "../lock_system.ts";
import { polledWait } from "../polled_wait.ts";
import type { Libc } from "./lock_calls.ts";
import { Folder, unmap } from "./lock_folder.ts";

/**
 * Named locks with no more than every POSIX system has. No environment variable may go into the
 * path of the `folder`: a service and a shell must agree.
 */
export function posixLocks(libc: Libc, folder: (uid: number) => string): LockSystem {
  return {
    openFolder: (action) => new Folder(libc, action, folder(libc.geteuid())),
    unmap: (words) => unmap(libc, words),
    robust: null,
    ...polledWait,
  };
}
