// Decides when this thread waits in its epoll set by itself, which costs a request half of what a
// wake-up through the event loop does (bench/peers).
//
// The event loop stands still meanwhile, so two more things end the wait. One is the runtime's own
// set, for its I/O. The other is an alarm, for its timers, whose due times cannot be known. A timeout
// on each wait would reprogram the processor's timer twice a request, so one alarm serves a slice.
import { now } from "../../clock.ts";
import { isBun } from "../platform.ts";
import { READABLE } from "../selector.ts";
import {
  adopt,
  c,
  CLOCK_MONOTONIC,
  CLOEXEC,
  close,
  EPOLL_CTL_ADD,
  EPOLL_CTL_DEL,
  EPOLL_CTL_MOD,
  EPOLLET,
  type EpollSet,
  rare,
} from "./epoll.ts";
import { endSearch, findRuntimeLoop } from "./runtime_loop.ts";

/** The longest that a timer is kept waiting. */
const SLICE_MS = 1;
/** A `struct itimerspec` that goes off once. */
const ALARM = new Int32Array(new ArrayBuffer(32)).fill(SLICE_MS * 1e6, 6, 7);
/** An empty slice costs about a quarter of a wake-up, so waiting pays while gaps are below this. */
const BRISK_GAP_MS = 3.5;
/** The silence that ends a spell of waiting. */
const LONGEST_GAP_MS = 7;
/**
 * How long the runtime is taken to have more to do after its last I/O. Bun then gets a turn after
 * each datagram. Deno looks for I/O only when it has nothing else to do, so there waiting stops:
 * ending it for each event would triple the round trip of an HTTP request (bench/peers).
 */
const COMPANY_MS = isBun ? 20 : 50;
/** Adding a set walks it. After this many walks in a row that took over `SLOW_WALK_MS`, it stays in. */
const MOST_SLOW_WALKS = 4;
const SLOW_WALK_MS = 0.2;

const ALARM_ID = 0;
const RUNTIME_ID = -1;

// Places in `#times`.
const LAST_EVENT = 0;
const MEAN_GAP = 1;
const LAST_IO = 2;

export class InlineWait {
  /** Whether the event loop must turn before the next wait. */
  isOver = false;
  readonly #set: EpollSet;
  /** A timerfd, opened when traffic is first brisk. */
  #alarm = -1;
  #isAlarmSet = false;
  #runtime = -1;
  #isRuntimeAdded = false;
  #isRuntimeWatched = false;
  #slowWalks = 0;
  readonly #times = Float64Array.of(-Infinity, LONGEST_GAP_MS, -Infinity);
  #hadEvents = false;
  #hadIo = false;
  #hasCompany = false;

  constructor(set: EpollSet) {
    this.#set = set;
  }

  /** Whether to wait now. */
  begin(): boolean {
    if (!this.#isRuntimeWatched) return false;
    return this.#isAlarmSet ||= c.timerfd_settime(this.#alarm, 0, ALARM, null) === 0;
  }

  /** Call for each report. */
  note(id: number): void {
    if (id > 0) {
      this.#hadEvents = true;
      if (this.#hasCompany) this.isOver = true;
      return;
    }
    this.isOver = true;
    if (id === ALARM_ID) this.#isAlarmSet = false;
    else this.#hadIo = true;
  }

  /** Call whenever there is nothing to report. Gives whether to go on after a turn of the event loop. */
  isBrisk(): boolean {
    const times = this.#times;
    const time = now();
    const gap = Math.min(time - times[LAST_EVENT], LONGEST_GAP_MS);
    const isAlive = this.#hadEvents || gap < LONGEST_GAP_MS;
    if (this.#hadEvents) {
      times[MEAN_GAP] += (gap - times[MEAN_GAP]) / 8;
      times[LAST_EVENT] = time;
    }
    if (this.#hadIo) times[LAST_IO] = time;
    this.#hasCompany = time - times[LAST_IO] < COMPANY_MS;
    this.isOver = this.#hadEvents = this.#hadIo = false;
    if (this.#hasCompany && !isBun) return false;
    return isAlive && times[MEAN_GAP] < BRISK_GAP_MS &&
      (this.#isRuntimeWatched || this.#watchRuntime());
  }

  #watchRuntime(): boolean {
    if (this.#alarm < 0 && !this.#openAlarm()) return false;
    if ((this.#runtime = findRuntimeLoop(this.#set.fd, this.#alarm)) < 0) return false;
    const action = this.#isRuntimeAdded ? EPOLL_CTL_MOD : EPOLL_CTL_ADD;
    const start = now();
    if (this.#set.control(action, this.#runtime, READABLE, RUNTIME_ID) < 0) return false;
    if (action === EPOLL_CTL_ADD) {
      this.#slowWalks = now() - start > SLOW_WALK_MS ? this.#slowWalks + 1 : 0;
    }
    return this.#isRuntimeAdded = this.#isRuntimeWatched = true;
  }

  #openAlarm(): boolean {
    const fd = rare.timerfd_create(CLOCK_MONOTONIC, CLOEXEC);
    if (fd < 0) return false;
    adopt(fd);
    if (this.#set.control(EPOLL_CTL_ADD, fd, READABLE | EPOLLET, ALARM_ID) < 0) close(fd);
    else this.#alarm = fd;
    return this.#alarm >= 0;
  }

  /**
   * Stops watching the runtime's set, before something else waits for ours. Gives whether the two
   * are now apart, as they must be for ours to join the runtime's.
   */
  end(wantsApart: boolean): boolean {
    if (this.#isRuntimeAdded && wantsApart && this.#slowWalks < MOST_SLOW_WALKS) {
      this.#set.control(EPOLL_CTL_DEL, this.#runtime, 0, RUNTIME_ID);
      this.#isRuntimeAdded = false;
    } else if (this.#isRuntimeWatched) {
      this.#set.control(EPOLL_CTL_MOD, this.#runtime, 0, RUNTIME_ID);
    }
    this.isOver = this.#isRuntimeWatched = false;
    return !this.#isRuntimeAdded;
  }

  close(): void {
    endSearch();
    if (this.#alarm >= 0) close(this.#alarm);
  }
}
