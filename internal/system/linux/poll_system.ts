import type { PollSystem } from "../portable/poll_system.ts";
import { posixPollSystem } from "../posix/poll_system.ts";
import { adopt, CLOEXEC, close } from "./epoll.ts";
import { LIBC } from "./libc.ts";

let system: PollSystem | undefined;

/** Call `loadEpoll` first. */
export function pollSystem(): PollSystem {
  return system ??= posixPollSystem(LIBC, { typeFlags: CLOEXEC, adopt, close });
}
