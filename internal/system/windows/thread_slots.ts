import { cString } from "../../ffi.ts";
import type { ThreadSlots } from "../descriptors.ts";
import { KERNEL32, openDll, WINSOCK } from "./libc.ts";

/** Fiber-local slots, whose callback is `closesocket` itself. */
export function openThreadSlots(): ThreadSlots {
  const c = openDll(KERNEL32, {
    GetModuleHandleA: { parameters: ["buffer"], result: "u64" },
    GetProcAddress: { parameters: ["u64", "buffer"], result: "u64" },
    FlsAlloc: { parameters: ["u64"], result: "i32" },
    FlsFree: { parameters: ["u32"], result: "i32" },
    FlsGetValue: { parameters: ["u32"], result: "u64" },
    FlsSetValue: { parameters: ["u32", "u64"], result: "i32" },
  });
  const close = c.GetProcAddress(c.GetModuleHandleA(cString(WINSOCK)), cString("closesocket"));
  return {
    first: 1,
    count: 127, // All that Windows 10 has before version 1903.
    create: (closesValue) => c.FlsAlloc(closesValue ? close : 0n),
    get: c.FlsGetValue,
    set: (key, value) => void c.FlsSetValue(key, value),
    delete: (key) => void c.FlsFree(key),
  };
}
