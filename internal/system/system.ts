import type { LockSystem } from "./lock_system.ts";
import type { SocketSystem } from "./socket_system.ts";

/** All that differs between operating systems. Each has a folder here, and a line in select.ts. */
export interface System {
  /** Binds what sockets need. Called once a thread. */
  loadSockets(): SocketSystem;
  /** Binds what named locks need. Called once a thread; `action` is for its errors. */
  loadLocks(action: string): LockSystem;
}
