import { viewMemory } from "../../ffi.ts";
import type { LockSystem } from "../lock_system.ts";
import { polledWait } from "../polled_wait.ts";
import { KERNEL32, openDll } from "./libc.ts";
import { loadKernel, systemError, wideString, WIN32 } from "./lock_calls.ts";
import { Folder } from "./lock_folder.ts";

/** `KUSER_SHARED_DATA.BootId`, which every process can read at this address. */
const BOOT_ID = 0x7ffe02c4n;

/** The user's AppData\Local, asked of the system so that a service and a shell agree. */
function localAppData(action: string): string {
  // Bound functions do not keep their library loaded, and the runtime may not have this one.
  openDll(KERNEL32, { LoadLibraryW: { parameters: ["buffer"], result: "i64" } })
    .LoadLibraryW(wideString("shell32.dll"));
  const { SHGetFolderPathW } = openDll("shell32.dll", {
    SHGetFolderPathW: { parameters: ["buffer", "i32", "buffer", "u32", "buffer"], result: "u32" },
  });
  const units = new Uint16Array(WIN32.MAX_PATH);
  const folder = WIN32.CSIDL_LOCAL_APPDATA | WIN32.CSIDL_FLAG_CREATE;
  const result = SHGetFolderPathW(null, folder, null, 0, units);
  if (result !== 0) throw systemError(action, "finding the user's AppData folder", result & 0xffff);
  return String.fromCharCode(...units.subarray(0, units.indexOf(0)));
}

export function loadLocks(action: string): LockSystem {
  const kernel = loadKernel();
  // Each boot has a folder of its own, so that names end with it as they do on Linux.
  const [boot] = new Uint32Array(viewMemory(BOOT_ID, 4));
  const path = `${localAppData(action)}\\keelson-${boot}`;
  return {
    openFolder: (action) => new Folder(kernel, action, path),
    unmap: (words) => void kernel.UnmapViewOfFile(words),
    robust: null,
    ...polledWait,
  };
}
