// The socket calls that every POSIX system has in the same form.
import { openLibrary, withErrno } from "../../ffi.ts";
import type { ControlCalls, SocketSystem, TransferCalls } from "../socket_system.ts";

export const SOCK_STREAM = 1;
export const SOCK_DGRAM = 2;
/** No less than any system's `PATH_MAX`. */
const LONGEST_PATH = 4096;

const TRANSFER = {
  recvfrom: { parameters: ["i32", "buffer", "u32", "i32", "buffer", "buffer"], result: "i32" },
  sendto: { parameters: ["i32", "buffer", "u32", "i32", "buffer", "u32"], result: "i32" },
  recvfromPointers: {
    name: "recvfrom",
    parameters: ["i32", "pointer", "u32", "i32", "pointer", "pointer"],
    result: "i32",
  },
  sendtoPointers: {
    name: "sendto",
    parameters: ["i32", "pointer", "u32", "i32", "pointer", "u32"],
    result: "i32",
  },
  recvmsg: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  sendmsg: { parameters: ["i32", "buffer", "i32"], result: "i32" },
} as const;

const CONTROL = {
  bind: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  listen: { parameters: ["i32", "i32"], result: "i32" },
  connect: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  shutdown: { parameters: ["i32", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  getsockname: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  getpeername: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  getsockopt: { parameters: ["i32", "i32", "i32", "buffer", "buffer"], result: "i32" },
  setsockopt: { parameters: ["i32", "i32", "i32", "buffer", "u32"], result: "i32" },
  unlink: { parameters: ["buffer"], result: "i32" },
} as const;

const OTHERS = {
  poll: { parameters: ["buffer", "u32", "i32"], result: "i32" },
  getaddrinfo: { parameters: ["buffer", "buffer", "buffer", "buffer"], result: "i32" },
  freeaddrinfo: { parameters: ["u64"], result: "void" },
  realpath: { parameters: ["buffer", "buffer"], result: "u64" },
} as const;

export interface PosixCalls {
  readonly transfer: TransferCalls;
  readonly control: Omit<ControlCalls, "open" | "accept" | "cancelConnect" | "available">;
  readonly poll: SocketSystem["poll"];
}

export function openPosixCalls(libc: string, errno: Int32Array): PosixCalls {
  const { poll, getaddrinfo, freeaddrinfo, realpath } = openLibrary(libc, OTHERS);
  /** A `struct pollfd`: the descriptor, then the wanted and the reported events in one word. */
  const pollFd = new Int32Array(new ArrayBuffer(8));
  return {
    transfer: openLibrary(libc, TRANSFER),
    control: {
      ...withErrno(errno, openLibrary(libc, CONTROL)),
      getaddrinfo,
      freeaddrinfo,
      realpath(path): Uint8Array | null {
        const found = new Uint8Array(LONGEST_PATH);
        return realpath(path, found) === 0n ? null : found.slice(0, found.indexOf(0) + 1);
      },
    },
    poll(fd, events, milliseconds): number {
      pollFd[0] = fd;
      pollFd[1] = events;
      return poll(pollFd, 1, milliseconds) > 0 ? pollFd[1] >>> 16 : 0;
    },
  };
}
