import type { LockSystem } from "./lock_system.ts";
import type { SocketSystem } from "./socket_system.ts";

/** All that differs between operating systems. Each has a folder here, and a line in select.ts. */
export interface System {
  /** Why it cannot be used, in words that follow a colon; null where it can. FFI is permitted. */
  obstacle(): string | null;
  /** Binds what sockets need. Called once a thread. */
  loadSockets(): SocketSystem;
  /** Binds what named locks need. Called once a thread; `action` is for its errors. */
  loadLocks(action: string): LockSystem;
}
