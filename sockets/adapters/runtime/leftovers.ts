// Cleans up what a runtime leaves behind when a program or a Worker ends with a socket open.
import process from "node:process";
import { threadEnd } from "../../../internal/thread_end.ts";
import { isOldBun } from "../../../internal/system/version.ts";
import { bun } from "./bun_api.ts";

let cleanups: Set<() => void> | undefined;

function cleanUp(): void {
  for (const cleanup of cleanups!) cleanup();
}

/** Calls `cleanup` when this thread ends or its watcher restarts it. Gives a way to call that off. */
export function atExit(cleanup: () => void): () => void {
  if (cleanups === undefined) {
    cleanups = new Set();
    process.on("exit", cleanUp);
    threadEnd?.atEnd.add(cleanUp);
    // Bun 1.3 emits "exit" once a process. After these, only a listener can save a Worker.
    if (isOldBun && !bun.isMainThread) {
      process.on("beforeExit", () => process.listenerCount("beforeExit") === 1 && cleanUp());
      process.on(
        "uncaughtExceptionMonitor",
        () => process.listenerCount("uncaughtException") === 0 && cleanUp(),
      );
    }
  }
  cleanups.add(cleanup);
  return () => void cleanups!.delete(cleanup);
}

/** Tells one file from another that later has its path; null if there is none to be seen. */
function identify(path: string): string | null {
  try {
    const { dev, ino, birthtimeMs } = process.getBuiltinModule("node:fs").lstatSync(path);
    return `${dev} ${ino} ${birthtimeMs}`;
  } catch {
    return null;
  }
}

/** Whether something has this path. An abstract name is no path. */
export function isTaken(path: string): boolean {
  return !path.startsWith("\0") && identify(path) !== null;
}

/** Takes charge of the file of a Unix listener, and gives the function that removes it. */
export function ownSocketFile(path: string): (() => void) | null {
  const identity = path.startsWith("\0") ? null : identify(path);
  if (identity === null) return null;
  const remove = (): void => {
    callOff();
    try {
      if (identify(path) === identity) process.getBuiltinModule("node:fs").unlinkSync(path);
    } catch {
      // Its folder has become read-only, and a close cannot fail.
    }
  };
  const callOff = atExit(remove);
  return remove;
}
