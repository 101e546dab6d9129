// The sockets are in one edge-triggered epoll set, which this thread reads itself. While traffic is
// brisk it also waits there, for a moment at a time. Otherwise the poll thread waits for it.
import { arch } from "../platform.ts";
import type { Selector } from "../selector.ts";
import {
  c,
  CLOEXEC,
  EPOLL_CTL_ADD,
  EPOLL_CTL_DEL,
  EPOLL_CTL_MOD,
  epollControl,
  EPOLLET,
  loadEpoll,
  rare,
} from "./epoll.ts";
import { BACKSTOP_MS, InlineWait } from "./inline_wait.ts";
import { PollThread } from "./poll_thread.ts";

const MOST_EVENTS = 256;
// `struct epoll_event` is packed on x64 only.
const EVENT_WORDS = arch === "x64" ? 3 : 4;
const EVENT_DATA = arch === "x64" ? 1 : 2;

class EpollSelector implements Selector {
  readonly #epoll: number;
  readonly #inlineWait: InlineWait;
  readonly #thread: PollThread;
  readonly #events = new Int32Array(new ArrayBuffer(MOST_EVENTS * EVENT_WORDS * 4));
  readonly #change = new Int32Array(new ArrayBuffer(16));

  constructor(epoll: number, inlineWait: InlineWait, thread: PollThread) {
    this.#epoll = epoll;
    this.#inlineWait = inlineWait;
    this.#thread = thread;
  }

  watch(fd: number, id: number, events: number, isWatched: boolean): number {
    this.#change[0] = events | EPOLLET;
    this.#change[EVENT_DATA] = id;
    return epollControl(this.#epoll, isWatched ? EPOLL_CTL_MOD : EPOLL_CTL_ADD, fd, this.#change);
  }

  unwatch(fd: number): void {
    epollControl(this.#epoll, EPOLL_CTL_DEL, fd, this.#change);
  }

  select(mayWait: boolean): number {
    const waits = mayWait && this.#inlineWait.begin();
    const count = c.epoll_wait(this.#epoll, this.#events, MOST_EVENTS, waits ? BACKSTOP_MS : 0);
    if (waits) this.#inlineWait.end();
    return count;
  }

  idAt(index: number): number {
    return this.#events[index * EVENT_WORDS + EVENT_DATA];
  }

  eventsAt(index: number): number {
    return this.#events[index * EVENT_WORDS];
  }

  arm(): void {
    this.#thread.arm();
  }

  retain(): boolean {
    return this.#thread.retain();
  }

  release(): void {
    this.#thread.release();
  }
}

export function openEpollSelector(onWake: () => void): Selector | number {
  loadEpoll();
  const epoll = rare.epoll_create1(CLOEXEC);
  if (epoll < 0) return epoll;
  const inlineWait = new InlineWait(epoll);
  const thread = new PollThread(epoll, inlineWait.fd, onWake);
  return thread.failure < 0 ? thread.failure : new EpollSelector(epoll, inlineWait, thread);
}
