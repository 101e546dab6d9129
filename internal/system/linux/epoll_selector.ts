// The sockets are in one edge-triggered epoll set, which this thread reads itself. While traffic is
// brisk it also waits there, for a moment at a time. Otherwise it asks to be woken.
import { arch } from "../platform.ts";
import type { Selector } from "../selector.ts";
import {
  adopt,
  c,
  CLOEXEC,
  close,
  EPOLL_CTL_ADD,
  EPOLL_CTL_DEL,
  EPOLL_CTL_MOD,
  epollControl,
  EPOLLET,
  loadEpoll,
  rare,
} from "./epoll.ts";
import { EpollWaker } from "./epoll_waker.ts";
import { BACKSTOP_MS, InlineWait } from "./inline_wait.ts";

const MOST_EVENTS = 256;
// `struct epoll_event` is packed on x64 only.
const EVENT_WORDS = arch === "x64" ? 3 : 4;
const EVENT_DATA = arch === "x64" ? 1 : 2;

class EpollSelector implements Selector {
  readonly isEdgeTriggered = true;
  readonly #epoll: number;
  readonly #inlineWait: InlineWait;
  readonly #waker: EpollWaker;
  readonly #events = new Int32Array(new ArrayBuffer(MOST_EVENTS * EVENT_WORDS * 4));
  readonly #change = new Int32Array(new ArrayBuffer(16));
  #size = 0;
  #hadEvents = true;

  constructor(epoll: number, onWake: () => void) {
    this.#epoll = epoll;
    this.#inlineWait = new InlineWait(epoll);
    this.#waker = new EpollWaker(epoll, onWake);
  }

  watch(fd: number, id: number, events: number, isWatched: boolean): number {
    this.#change[0] = events | EPOLLET;
    this.#change[EVENT_DATA] = id;
    const action = isWatched ? EPOLL_CTL_MOD : EPOLL_CTL_ADD;
    const result = epollControl(this.#epoll, action, fd, this.#change);
    if (result === 0 && !isWatched) this.#size++;
    return result;
  }

  unwatch(fd: number): void {
    if (epollControl(this.#epoll, EPOLL_CTL_DEL, fd, this.#change) === 0) this.#size--;
  }

  select(mayWait: boolean): number {
    const waits = mayWait && this.#inlineWait.begin();
    const count = c.epoll_wait(this.#epoll, this.#events, MOST_EVENTS, waits ? BACKSTOP_MS : 0);
    if (waits) this.#inlineWait.end();
    if (count > 0) this.#hadEvents = true;
    return count;
  }

  idAt(index: number): number {
    return this.#events[index * EVENT_WORDS + EVENT_DATA];
  }

  eventsAt(index: number): number {
    return this.#events[index * EVENT_WORDS];
  }

  arm(): void {
    this.#waker.arm(this.#size, this.#hadEvents);
    this.#hadEvents = false;
  }

  close(): void {
    this.#waker.close();
    this.#inlineWait.close();
    close(this.#epoll);
  }
}

export function openEpollSelector(onWake: () => void): Selector | number {
  loadEpoll();
  const epoll = rare.epoll_create1(CLOEXEC);
  if (epoll < 0) return epoll;
  adopt(epoll);
  return new EpollSelector(epoll, onWake);
}
