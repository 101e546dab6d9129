// A presence is a mutex of Windows, named for a random id, that its thread owns and never releases.
import type { BunFfi, Liveness, Presence } from "../lock_system.ts";
import { isLeftOver, listPresence } from "../own_presences.ts";
import { type Kernel, systemError, wideString, WIN32 } from "./lock_calls.ts";

let current: Presence | undefined;

/** `Global\` spans the user's sessions. Unlike shared memory, a mutex needs no privilege to be there. */
function nameOf(id: number): Uint16Array {
  return wideString(`Global\\keelson-thread-${id}`);
}

function livenessOf(kernel: Kernel, id: number): Liveness {
  const mutex = kernel.OpenMutexW(WIN32.MUTANT_QUERY_STATE, 0, nameOf(id));
  if (mutex === 0n) return kernel.lastError[0] === WIN32.ERROR_FILE_NOT_FOUND ? "ended" : "unknown";
  // A wait would take the mutex, and would succeed on the owner's own thread.
  const basicInformation = new Int32Array(2);
  const status = kernel.NtQueryMutant(
    mutex,
    0,
    basicInformation,
    basicInformation.byteLength,
    null,
  );
  kernel.CloseHandle(mutex);
  if (status !== 0) return "unknown";
  const isOwned = basicInformation[0] <= 0;
  const isOwnedHere = (basicInformation[1] & 0xff) !== 0;
  return !isOwned || (isOwnedHere && isLeftOver(id)) ? "ended" : "alive";
}

export function threadPresence(kernel: Kernel, action: string): Presence {
  while (current === undefined) {
    const id = crypto.getRandomValues(new Uint32Array(1))[0] >>> 2 || 1;
    const name = nameOf(id);
    const mutex = kernel.CreateMutexW(null, 1, name);
    const code = kernel.lastError[0];
    if (mutex === 0n) throw systemError(action, "CreateMutex", code);
    if (code === WIN32.ERROR_ALREADY_EXISTS) {
      kernel.CloseHandle(mutex);
      continue;
    }
    listPresence(id);
    const endWait = { run: awaitEnd, data: mutex };
    current = { id, token: 1, predecessor: 0, livenessOf: (id) => livenessOf(kernel, id), endWait };
  }
  return current;
}

/** Runs on Bun, as text. Waits up to two seconds for a presence to end. */
function awaitEnd(mutex: bigint): void {
  const ffi = globalThis.process.getBuiltinModule("bun:ffi") as BunFfi;
  const kernel = ffi.dlopen("kernel32.dll", {
    WaitForSingleObject: { args: ["i64", "u32"], returns: "u32" },
    ReleaseMutex: { args: ["i64"], returns: "i32" },
    CloseHandle: { args: ["i64"], returns: "i32" },
  });
  kernel.symbols.WaitForSingleObject(mutex, 2000);
  // The release fails if the wait did, and the presence must then go on.
  if (kernel.symbols.ReleaseMutex(mutex) !== 0) kernel.symbols.CloseHandle(mutex);
  kernel.close();
}
