import { now } from "../../clock.ts";
import { READABLE } from "../selector.ts";
import {
  adopt,
  c,
  CLOCK_MONOTONIC,
  CLOEXEC,
  close,
  EPOLL_CTL_ADD,
  epollControl,
  EPOLLET,
  rare,
} from "./epoll.ts";

/** A wait pays off if it ends within this time. */
const WORTHWHILE_MS = 0.15;
/** The alarm ends a wait after this time at the latest. */
const ALARM_MS = 0.5;
/** A `struct itimerspec` that goes off once. */
const ALARM = new Int32Array(new ArrayBuffer(32)).fill(ALARM_MS * 1e6, 6, 7);
/** A timeout for epoll itself, in case the alarm fails. It is too far off to cost anything. */
export const BACKSTOP_MS = 20;
/** After waiting in vain time and again, the thread tries only once in this many waits. */
const MOST_SKIPS = 255;

/**
 * Decides when this thread waits in epoll by itself, which saves two thread switches for each
 * request while they follow each other closely.
 *
 * A short timeout on each wait would reprogram the processor's timer twice a request, which in a
 * virtual machine costs as much as the request (bench/tcp.ts). So one alarm serves many waits.
 */
export class InlineWait {
  /** The alarm, a timerfd. */
  readonly fd: number;
  /** When the alarm goes off, and when the present wait began. */
  readonly #times = new Float64Array(2);
  #skips = 0;
  #penalty = 0;

  /** The alarm's events in `epoll` carry the id 0. */
  constructor(epoll: number) {
    this.fd = rare.timerfd_create(CLOCK_MONOTONIC, CLOEXEC);
    if (this.fd >= 0) adopt(this.fd);
    const event = Int32Array.of(READABLE | EPOLLET, 0, 0, 0);
    if (epollControl(epoll, EPOLL_CTL_ADD, this.fd, event) < 0) this.#skips = 0x3fffffff;
  }

  /** Whether to wait now. If so, call {@link end} afterwards. */
  begin(): boolean {
    if (this.#skips > 0) {
      this.#skips--;
      return false;
    }
    const time = this.#times[1] = now();
    if (this.#times[0] - time < WORTHWHILE_MS) {
      c.timerfd_settime(this.fd, 0, ALARM, null);
      this.#times[0] = time + ALARM_MS;
    }
    return true;
  }

  close(): void {
    if (this.fd >= 0) close(this.fd);
  }

  end(): void {
    if (now() - this.#times[1] < WORTHWHILE_MS) {
      this.#penalty >>= 1;
    } else {
      this.#penalty = Math.min(this.#penalty * 2 + 1, MOST_SKIPS);
      this.#skips = this.#penalty;
    }
  }
}
