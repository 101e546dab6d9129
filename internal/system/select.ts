// The one place that chooses an operating system.
import { NotSupportedError } from "../../errors.ts";
import { isGranted } from "../ffi.ts";
import { darwin } from "./darwin/mod.ts";
import { linux } from "./linux/mod.ts";
import type { LockSystem } from "./lock_system.ts";
import { arch, isBun, isDeno, platform } from "./platform.ts";
import type { SocketSystem } from "./socket_system.ts";
import type { System } from "./system.ts";
import { windows } from "./windows/mod.ts";

const SYSTEMS: Record<string, System | undefined> = {
  darwin,
  linux,
  win32: windows,
};

let sockets: SocketSystem | undefined;
let locks: LockSystem | undefined;

/** Why the system cannot be called, in words that follow a colon; null where it can. Never prompts. */
export function whyNoSystem(): string | null {
  if (!isBun && !isDeno) return "it needs Deno or Bun";
  if (SYSTEMS[platform] === undefined || (arch !== "x64" && arch !== "arm64")) {
    return `it needs Linux, macOS or Windows on x64 or arm64, and this is ${platform} on ${arch}`;
  }
  return isGranted("ffi") ? null : "it needs --allow-ffi, with no list and no --deny-ffi";
}

/** This system's sockets. Check {@link whyNoSystem} first. */
export function socketSystem(): SocketSystem {
  return sockets ??= SYSTEMS[platform]!.loadSockets();
}

/** This system's named locks. Throws `NotSupportedError` where they cannot be used. */
export function lockSystem(action: string): LockSystem {
  const cause = whyNoSystem();
  if (cause !== null) throw new NotSupportedError(`Cannot ${action}: ${cause}`);
  return locks ??= SYSTEMS[platform]!.loadLocks(action);
}
