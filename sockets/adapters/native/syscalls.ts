// The libc calls of the native adapter. Each gives its result, or minus `errno`.
import { type CFunctions, openErrno, openLibc } from "../../../internal/libc.ts";
import { socketError, WOULD_BLOCK } from "../failure.ts";
import type { Request } from "../request.ts";
import { Errno } from "./linux.ts";

const RARE = {
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  bind: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  listen: { parameters: ["i32", "i32"], result: "i32" },
  accept4: { parameters: ["i32", "buffer", "buffer", "i32"], result: "i32" },
  connect: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  shutdown: { parameters: ["i32", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  getsockname: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  getpeername: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  getsockopt: { parameters: ["i32", "i32", "i32", "buffer", "buffer"], result: "i32" },
  setsockopt: { parameters: ["i32", "i32", "i32", "buffer", "u32"], result: "i32" },
  ioctl: { parameters: ["i32", "u32", "buffer"], result: "i32" },
  unlink: { parameters: ["buffer"], result: "i32" },
  timerfd_create: { parameters: ["i32", "i32"], result: "i32" },
  eventfd: { parameters: ["u32", "i32"], result: "i32" },
  epoll_create1: { parameters: ["i32"], result: "i32" },
} as const;

const FREQUENT = {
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
  recvmmsg: { parameters: ["i32", "buffer", "u32", "i32", "buffer"], result: "i32" },
  sendmmsg: { parameters: ["i32", "buffer", "u32", "i32"], result: "i32" },
  poll: { parameters: ["buffer", "u32", "i32"], result: "i32" },
  epoll_ctl: { parameters: ["i32", "i32", "i32", "buffer"], result: "i32" },
  epoll_wait: { parameters: ["i32", "buffer", "i32", "i32"], result: "i32" },
  timerfd_settime: { parameters: ["i32", "i32", "buffer", "buffer"], result: "i32" },
} as const;

/** The calls that need not be fast. Set by {@link loadSyscalls}. */
export let rare: CFunctions<typeof RARE>;
/** The frequent calls, as libc has them. Read `errno[0]` straight after one that fails. */
export let c: CFunctions<typeof FREQUENT>;
export let errno: Int32Array;

export function loadSyscalls(): void {
  if (c !== undefined) return;
  errno = openErrno();
  const entries = Object.entries(openLibc(RARE)).map(([name, call]) => [
    name,
    (...args: unknown[]): number => {
      const result = (call as (...args: unknown[]) => number)(...args);
      return result < 0 ? -errno[0] : result;
    },
  ]);
  rare = Object.fromEntries(entries);
  c = openLibc(FREQUENT);
}

// Written out one by one, so that each call site has one target and compiles to a direct call.
// `errno` is read with nothing in between, and a call that a signal interrupts is repeated.

export function recvfrom(
  fd: number,
  buffer: Uint8Array | null,
  size: number,
  flags: number,
  name: Uint8Array | null,
  nameSize: Int32Array | null,
): number {
  let result;
  do result = c.recvfrom(fd, buffer, size, flags, name, nameSize); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function sendto(
  fd: number,
  buffer: Uint8Array | null,
  size: number,
  flags: number,
  name: Uint8Array | null,
  nameSize: number,
): number {
  let result;
  do result = c.sendto(fd, buffer, size, flags, name, nameSize); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function recvmsg(fd: number, header: Int32Array, flags: number): number {
  let result;
  do result = c.recvmsg(fd, header, flags); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function sendmsg(fd: number, header: Int32Array, flags: number): number {
  let result;
  do result = c.sendmsg(fd, header, flags); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function recvmmsg(fd: number, headers: Int32Array, count: number, flags: number): number {
  let result;
  do result = c.recvmmsg(fd, headers, count, flags, null); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function sendmmsg(fd: number, headers: Int32Array, count: number, flags: number): number {
  let result;
  do result = c.sendmmsg(fd, headers, count, flags); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function epollControl(epoll: number, action: number, fd: number, event: Int32Array): number {
  return c.epoll_ctl(epoll, action, fd, event) < 0 ? -errno[0] : 0;
}

const NAMES = new Map<number, string>(Object.entries(Errno).map(([name, code]) => [-code, name]));

/** The POSIX name for a failed call's result. */
export function nameOf(result: number): string {
  return NAMES.get(result) ?? `errno ${-result}`;
}

/** Passes a call's result on, or throws its error. */
export function check(action: string, result: number): number {
  if (result < 0) throw socketError(action, nameOf(result));
  return result;
}

/** Turns a failed call's result into that of a request. */
export function failure(request: Request, result: number): number {
  return result === -Errno.EAGAIN ? WOULD_BLOCK : request.fail(nameOf(result));
}
