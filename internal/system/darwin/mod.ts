import type { System } from "../system.ts";
import { loadLocks } from "./locks.ts";
import { loadSockets } from "./sockets.ts";

export const darwin: System = { loadSockets, loadLocks };
