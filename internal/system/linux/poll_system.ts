import type { PollSystem } from "../portable/poll_system.ts";
import { posixPollSystem } from "../posix/poll_system.ts";
import { adopt, CLOEXEC, close, loadEpoll } from "./epoll.ts";
import { LIBC } from "./libc.ts";

let system: PollSystem | undefined;

export function pollSystem(): PollSystem {
  loadEpoll();
  return system ??= posixPollSystem(LIBC, { typeFlags: CLOEXEC, adopt, close });
}
