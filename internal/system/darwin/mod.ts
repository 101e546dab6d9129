import { NotSupportedError } from "../../../errors.ts";
import type { System } from "../system.ts";
import { loadSockets } from "./sockets.ts";

// The named locks of this system.
function loadLocks(action: string): never {
  throw new NotSupportedError(`Cannot ${action}: macOS has no named locks`);
}

export const darwin: System = { loadSockets, loadLocks };
