// The sockets are in one epoll set, which this thread reads itself. While traffic is
// brisk it also waits there. Otherwise Bun's event loop or another thread waits for it.
import { isBun } from "../platform.ts";
import { BackgroundPoll } from "../portable/background_poll.ts";
import { EDGES, READABLE, type Selector } from "../selector.ts";
import {
  adopt,
  CLOEXEC,
  close,
  EPOLL_CTL_ADD,
  EPOLL_CTL_DEL,
  EPOLL_CTL_MOD,
  EPOLLET,
  EpollSet,
  rare,
} from "./epoll.ts";
import { InlineWait } from "./inline_wait.ts";
import { LoopWatch } from "./loop_watch.ts";
import { pollSystem } from "./poll_system.ts";

/** A timeout for epoll itself, in case the alarm fails. It is too far off to cost anything. */
const BACKSTOP_MS = 20;
/** The kernel walks a whole set each time that it joins another, so a larger one gets a thread. */
const MOST_FOR_LOOP_WATCH = 256;
/** Wake-ups in a row that find no event, after which Bun is taken not to wait. */
const MOST_VAIN_WAKES = 16;

class EpollSelector implements Selector {
  readonly hasEdges = true;
  readonly #set: EpollSet;
  readonly #inlineWait: InlineWait;
  readonly #loopWatch: LoopWatch | null;
  readonly #background: BackgroundPoll;
  /** The set, as a `struct pollfd`. */
  readonly #entry: Int32Array;
  #size = 0;
  #vainWakes = 0;

  constructor(fd: number, onWake: () => void) {
    this.#set = new EpollSet(fd);
    this.#inlineWait = new InlineWait(this.#set);
    this.#loopWatch = isBun ? new LoopWatch(fd, onWake) : null;
    this.#background = new BackgroundPoll(pollSystem(), onWake);
    this.#entry = Int32Array.of(fd, READABLE);
  }

  watch(fd: number, id: number, events: number, isWatched: boolean): number {
    const action = isWatched ? EPOLL_CTL_MOD : EPOLL_CTL_ADD;
    const result = this.#set.control(
      action,
      fd,
      events & EDGES ? events & ~EDGES | EPOLLET : events,
      id,
    );
    if (result === 0 && !isWatched) this.#size++;
    return result;
  }

  unwatch(fd: number): void {
    if (this.#set.control(EPOLL_CTL_DEL, fd, 0, 0) === 0) this.#size--;
  }

  select(mayWait: boolean): number {
    const inlineWait = this.#inlineWait;
    if (inlineWait.isOver) return 0;
    const count = this.#set.wait(mayWait && inlineWait.begin() ? BACKSTOP_MS : 0);
    let hasSockets = false;
    for (let index = 0; index < count; index++) {
      const id = this.#set.idAt(index);
      inlineWait.note(id);
      hasSockets ||= id > 0;
    }
    if (count > 0) this.#vainWakes = 0;
    return hasSockets ? count : 0;
  }

  idAt(index: number): number {
    return this.#set.idAt(index);
  }

  eventsAt(index: number): number {
    return this.#set.eventsAt(index);
  }

  isBrisk(): boolean {
    return this.#inlineWait.isBrisk();
  }

  arm(): void {
    const suitsLoop = this.#loopWatch?.isUsable === true && this.#size <= MOST_FOR_LOOP_WATCH &&
      this.#vainWakes < MOST_VAIN_WAKES;
    if (suitsLoop) this.#vainWakes++;
    if (this.#inlineWait.end(suitsLoop) && suitsLoop && this.#loopWatch!.start()) return;
    this.#background.start(this.#entry, 1);
  }

  close(): void {
    this.#loopWatch?.close();
    this.#background.close();
    this.#inlineWait.close();
    close(this.#set.fd);
  }
}

/** Call `loadEpoll` first. */
export function openEpollSelector(onWake: () => void): Selector | number {
  const fd = rare.epoll_create1(CLOEXEC);
  if (fd < 0) return fd;
  adopt(fd);
  return new EpollSelector(fd, onWake);
}
