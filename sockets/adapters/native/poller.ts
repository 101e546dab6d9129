// Tells this thread's native sockets when they are ready.
//
// The sockets are in one edge-triggered epoll set, which this thread reads itself. While traffic is
// brisk it also waits there, for a moment at a time. Otherwise it hands the waiting to the
// doorbell and goes back to the event loop.
import { hasTasks, schedule, type Task } from "../../scheduler.ts";
import { Doorbell } from "./doorbell.ts";
import { BACKSTOP_MS, Linger } from "./linger.ts";
import * as linux from "./linux.ts";
import { c, check, epollControl, rare } from "./syscalls.ts";

export interface Watcher {
  readonly fd: number;
  /** Names the watcher in events. Unlike a descriptor it is not reused, so no stale event finds it. */
  watchId: number;
  /** The events that epoll reports for it. */
  watchedEvents: number;
  /** The events that an operation is waiting for. */
  wantedEvents: number;
  /** `ready` is the part of `wantedEvents` that `reported` satisfies. */
  onEvents(reported: number, ready: number): void;
}

const MOST_EVENTS = 256;

let current: Poller | null = null;

export class Poller implements Task {
  nextTask: Task | null = null;
  readonly mayBlock = true;
  readonly #epoll: number;
  readonly #doorbell: Doorbell;
  readonly #linger: Linger;
  readonly #layout = linux.epollEventLayout();
  readonly #events = new Int32Array(new ArrayBuffer(MOST_EVENTS * this.#layout.words * 4));
  readonly #change = new Int32Array(new ArrayBuffer(16));
  readonly #watchers = new Map<number, Watcher>();
  #lastId = 0;
  /** The number of watchers that want an event. */
  #wanting = 0;
  /** Whether a run is on its way: scheduled, running, or left to the doorbell. */
  #isActive = false;

  private constructor() {
    this.#epoll = check("wait for a socket", rare.epoll_create1(linux.EPOLL_CLOEXEC));
    this.#linger = new Linger(this.#epoll);
    this.#doorbell = new Doorbell(this.#epoll, this.#linger.fd, () => this.#step(false));
  }

  /** Adds a watcher to this thread's poller, which is made when there is none. */
  static join(watcher: Watcher): Poller {
    if (current === null || !current.#doorbell.retain()) current = new Poller();
    const poller = current;
    do poller.#lastId = poller.#lastId % 0x3fffffff + 1; while (
      poller.#watchers.has(poller.#lastId)
    );
    poller.#watchers.set(watcher.watchId = poller.#lastId, watcher);
    return poller;
  }

  leave(watcher: Watcher): void {
    // Closing is not enough: a child process holds a copy of the descriptor until it calls exec.
    this.unsubscribe(watcher);
    this.#watchers.delete(watcher.watchId);
    if (watcher.wantedEvents !== 0) this.#wanting--;
    this.#doorbell.release();
  }

  /** Asks for one report of `event`, which is `POLLIN` or `POLLOUT`. */
  want(watcher: Watcher, event: number): void {
    if ((watcher.watchedEvents & event) === 0) this.#subscribe(watcher, event);
    if (watcher.wantedEvents === 0) this.#wanting++;
    watcher.wantedEvents |= event;
    if (this.#isActive) return;
    this.#isActive = true;
    schedule(this);
  }

  #subscribe(watcher: Watcher, event: number): void {
    const action = watcher.watchedEvents === 0 ? linux.EPOLL_CTL_ADD : linux.EPOLL_CTL_MOD;
    const events = watcher.watchedEvents | event | linux.POLLIN | linux.POLLPRI | linux.POLLRDHUP;
    this.#change[0] = events | linux.EPOLLET;
    this.#change[this.#layout.data] = watcher.watchId;
    check("wait for a socket", epollControl(this.#epoll, action, watcher.fd, this.#change));
    watcher.watchedEvents = events;
  }

  unsubscribe(watcher: Watcher): void {
    epollControl(this.#epoll, linux.EPOLL_CTL_DEL, watcher.fd, this.#change);
    watcher.watchedEvents = 0;
  }

  run(): void {
    this.#step(!hasTasks());
  }

  #step(mayWait: boolean): void {
    if (this.#wanting === 0) return void (this.#isActive = false);
    const waits = mayWait && this.#linger.begin();
    const count = c.epoll_wait(this.#epoll, this.#events, MOST_EVENTS, waits ? BACKSTOP_MS : 0);
    if (waits) this.#linger.end();
    this.#dispatch(count);
  }

  #dispatch(count: number): void {
    if (count <= 0) return this.#doorbell.arm();
    const { words, data } = this.#layout;
    for (let at = 0; at < count * words; at += words) {
      const watcher = this.#watchers.get(this.#events[at + data]);
      if (watcher === undefined) continue; // The alarm, or a socket that a callback has closed.
      const reported = this.#events[at];
      let ready = reported & (linux.POLLERR | linux.POLLHUP) ? ~0 : reported;
      if (reported & (linux.POLLRDHUP | linux.POLLPRI)) ready |= linux.POLLIN;
      ready &= watcher.wantedEvents;
      if (ready !== 0 && (watcher.wantedEvents &= ~ready) === 0) this.#wanting--;
      watcher.onEvents(reported, ready);
    }
    schedule(this);
  }
}
