import type { System } from "../system.ts";
import { openLibc } from "./libc.ts";
import { loadLocks } from "./locks.ts";
import { loadSockets } from "./sockets.ts";

let hasGlibc: boolean | undefined;

function obstacle(): string | null {
  if (hasGlibc === undefined) {
    try {
      // musl answers to the same file name but lays out some structures differently.
      openLibc({ gnu_get_libc_version: { parameters: [], result: "u64" } });
      hasGlibc = true;
    } catch {
      hasGlibc = false;
    }
  }
  return hasGlibc ? null : "it needs glibc";
}

export const linux: System = { obstacle, loadSockets, loadLocks };
