import { NotSupportedError } from "../../../errors.ts";
import type { System } from "../system.ts";

function loadSockets(): never {
  throw new NotSupportedError("Cannot use the native adapter on macOS");
}

// The named locks of this system.
function loadLocks(action: string): never {
  throw new NotSupportedError(`Cannot ${action}: macOS has no named locks`);
}

export const darwin: System = { loadSockets, loadLocks };
