// poll(2), and a pair of Unix sockets to end it with.
import { openLibrary } from "../../ffi.ts";
import type { PollSystem } from "../portable/poll_system.ts";
import { SOCK_STREAM } from "./socket_calls.ts";

const AF_UNIX = 1;

const CALLS = {
  socketpair: { parameters: ["i32", "i32", "i32", "buffer"], result: "i32" },
  read: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  write: { parameters: ["i32", "buffer", "u32"], result: "i32" },
} as const;

/** How a system keeps its descriptors from child processes, and from outliving their thread. */
export interface DescriptorRules {
  /** Added to a socket's type: `SOCK_CLOEXEC`, where there is one. */
  readonly typeFlags: number;
  adopt(fd: number): void;
  close(fd: number): void;
}

export function posixPollSystem(libc: string, rules: DescriptorRules): PollSystem {
  const c = openLibrary(libc, CALLS);
  const byte = new Uint8Array(new ArrayBuffer(1));
  return {
    library: libc,
    symbol: "poll",
    allocator: libc,
    layout: { words: 2, eventsWord: 1, readable: 1, writable: 4, error: 8 | 0x20, hangUp: 0x10 },
    openWakeChannel() {
      const ends = new Int32Array(new ArrayBuffer(8));
      if (c.socketpair(AF_UNIX, SOCK_STREAM | rules.typeFlags, 0, ends) < 0) return null;
      for (const fd of ends) rules.adopt(fd);
      return {
        fd: ends[0],
        signal: () => void c.write(ends[1], byte, 1),
        drain: () => void c.read(ends[0], byte, 1),
        close: () => ends.forEach((fd) => rules.close(fd)),
      };
    },
  };
}
