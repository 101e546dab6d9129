// epoll, and the descriptors that go with it.
import { type CFunctions, pointerOf, withErrno } from "../../ffi.ts";
import type { Descriptors } from "../descriptors.ts";
import { arch } from "../platform.ts";
import { openLibc, openLibcErrno } from "./libc.ts";

export const EPOLLET = 1 << 31;
export const EPOLL_CTL_ADD = 1;
export const EPOLL_CTL_DEL = 2;
export const EPOLL_CTL_MOD = 3;
export const ENOENT = 2;
export const CLOCK_MONOTONIC = 1;
/** `EPOLL_CLOEXEC`, `SOCK_CLOEXEC` and `TFD_CLOEXEC`. */
export const CLOEXEC = 0x80000;

const MOST_EVENTS = 256;
// `struct epoll_event` is packed on x64 only.
const EVENT_WORDS = arch === "x64" ? 3 : 4;
const EVENT_DATA = arch === "x64" ? 1 : 2;

const RARE = {
  close: { parameters: ["i32"], result: "i32" },
  timerfd_create: { parameters: ["i32", "i32"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  epoll_create1: { parameters: ["i32"], result: "i32" },
} as const;

const FREQUENT = {
  epoll_ctl: { parameters: ["i32", "i32", "i32", "buffer"], result: "i32" },
  epoll_wait: { parameters: ["i32", "pointer", "i32", "i32"], result: "i32" },
  poll: { parameters: ["buffer", "u32", "i32"], result: "i32" },
  timerfd_settime: { parameters: ["i32", "i32", "buffer", "buffer"], result: "i32" },
} as const;

/** Each gives its result, or minus `errno`. Set by {@link loadEpoll}. */
export let rare: CFunctions<typeof RARE>;
export let c: CFunctions<typeof FREQUENT>;
let errno: Int32Array;
let descriptors: Descriptors;

export function loadEpoll(registry: Descriptors): void {
  if (c !== undefined) return;
  descriptors = registry;
  errno = openLibcErrno();
  rare = withErrno(errno, openLibc(RARE));
  c = openLibc(FREQUENT);
}

/** Has `fd` closed if its thread is killed. At an orderly end, the last socket closes the selector. */
export function adopt(fd: number): void {
  descriptors.add(fd, () => {});
}

export function close(fd: number): void {
  if (descriptors.remove(fd)) rare.close(fd);
}

export function epollControl(epoll: number, action: number, fd: number, event: Int32Array): number {
  return c.epoll_ctl(epoll, action, fd, event) < 0 ? -errno[0] : 0;
}

/** An epoll set whose entries carry 32-bit ids. */
export class EpollSet {
  readonly #events = new Int32Array(new ArrayBuffer(MOST_EVENTS * EVENT_WORDS * 4));
  readonly #pointer = pointerOf(this.#events);
  readonly #change = new Int32Array(new ArrayBuffer(16));

  constructor(readonly fd: number) {}

  control(action: number, fd: number, events: number, id: number): number {
    this.#change[0] = events;
    this.#change[EVENT_DATA] = id;
    return epollControl(this.fd, action, fd, this.#change);
  }

  /** Gives the number of reports, or -1 after a signal. */
  wait(milliseconds: number): number {
    return c.epoll_wait(this.fd, this.#pointer, MOST_EVENTS, milliseconds);
  }

  idAt(index: number): number {
    return this.#events[index * EVENT_WORDS + EVENT_DATA];
  }

  eventsAt(index: number): number {
    return this.#events[index * EVENT_WORDS];
  }
}
