// epoll, and the descriptors that go with it.
import { type CFunctions, withErrno } from "../../ffi.ts";
import { openLibc, openLibcErrno } from "./libc.ts";

export const EPOLLET = 1 << 31;
export const EPOLL_CTL_ADD = 1;
export const EPOLL_CTL_DEL = 2;
export const EPOLL_CTL_MOD = 3;
export const CLOCK_MONOTONIC = 1;
/** `EPOLL_CLOEXEC`, `SOCK_CLOEXEC` and `TFD_CLOEXEC`. */
export const CLOEXEC = 0x80000;

const RARE = {
  close: { parameters: ["i32"], result: "i32" },
  timerfd_create: { parameters: ["i32", "i32"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  epoll_create1: { parameters: ["i32"], result: "i32" },
} as const;

const FREQUENT = {
  epoll_ctl: { parameters: ["i32", "i32", "i32", "buffer"], result: "i32" },
  epoll_wait: { parameters: ["i32", "buffer", "i32", "i32"], result: "i32" },
  timerfd_settime: { parameters: ["i32", "i32", "buffer", "buffer"], result: "i32" },
} as const;

/** Each gives its result, or minus `errno`. Set by {@link loadEpoll}. */
export let rare: CFunctions<typeof RARE>;
export let c: CFunctions<typeof FREQUENT>;
let errno: Int32Array;

export function loadEpoll(): void {
  if (c !== undefined) return;
  errno = openLibcErrno();
  rare = withErrno(errno, openLibc(RARE));
  c = openLibc(FREQUENT);
}

export function adopt(_fd: number): void {}

export function close(fd: number): void {
  rare.close(fd);
}

export function epollControl(epoll: number, action: number, fd: number, event: Int32Array): number {
  return c.epoll_ctl(epoll, action, fd, event) < 0 ? -errno[0] : 0;
}
