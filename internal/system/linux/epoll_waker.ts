// Wakes the event loop when an epoll set has events.
import { isBun } from "../platform.ts";
import { BackgroundPoll } from "../portable/background_poll.ts";
import { READABLE } from "../selector.ts";
import { LoopWatch } from "./loop_watch.ts";
import { pollSystem } from "./poll_system.ts";

/** The kernel walks a whole set each time that it joins another, so a large one gets a thread. */
const MOST_FOR_LOOP_WATCH = 256;
/** Wake-ups in a row that find no event, after which Bun is taken not to wait. */
const MOST_VAIN_WAKES = 16;

export class EpollWaker {
  readonly #entry: Int32Array;
  readonly #background: BackgroundPoll;
  readonly #loopWatch: LoopWatch | null;
  #vainWakes = 0;

  constructor(epoll: number, onWake: () => void) {
    this.#entry = Int32Array.of(epoll, READABLE);
    this.#background = new BackgroundPoll(pollSystem(), onWake);
    this.#loopWatch = isBun ? new LoopWatch(epoll, onWake) : null;
  }

  /** Asks for one wake-up from a set of `size` sockets, which has had events since the last or not. */
  arm(size: number, hadEvents: boolean): void {
    this.#vainWakes = hadEvents ? 0 : Math.min(this.#vainWakes + 1, MOST_VAIN_WAKES);
    const suits = size <= MOST_FOR_LOOP_WATCH && this.#vainWakes < MOST_VAIN_WAKES;
    if (suits && this.#loopWatch?.isUsable && this.#loopWatch.start()) return;
    this.#background.start(this.#entry, 1);
  }

  close(): void {
    this.#loopWatch?.close();
    this.#background.close();
  }
}
