// Tells this thread's native sockets when they are ready.
import {
  EDGES,
  ERROR,
  HANG_UP,
  PEER_CLOSED,
  READABLE,
  type Selector,
  URGENT,
} from "../../../internal/system/selector.ts";
import { isHeld } from "../../engine/keep_alive.ts";
import {
  areTurnsQuick,
  hasTasks,
  schedule,
  scheduleAfterTurn,
  type Task,
  wasTurnEmpty,
} from "../../engine/scheduler.ts";
import { check, system } from "./syscalls.ts";

export interface Watcher {
  readonly fd: number;
  /** Whether to hear once of all that arrives, also while it wants nothing, where the selector can. */
  readonly wantsEdges: boolean;
  /** Names the watcher in events. Unlike a descriptor it is not reused, so no stale event finds it. */
  watchId: number;
  /** The events that the selector reports for it. */
  watchedEvents: number;
  /** The events that an operation is waiting for. */
  wantedEvents: number;
  /**
   * `ready` is the part of `wantedEvents` that `reported` satisfies. With `isInline`, the thread
   * is waiting by itself, and will again.
   */
  onEvents(reported: number, ready: number, isInline: boolean): void;
}

let current: Poller | null = null;

export class Poller implements Task {
  nextTask: Task | null = null;
  readonly mayBlock = true;
  readonly #selector: Selector;
  readonly #watchers = new Map<number, Watcher>();
  #lastId = 0;
  /** The number of watchers that want an event. */
  #wanting = 0;
  /** Whether a run is on its way: scheduled, running, or left to the selector's wake-up. */
  #isActive = false;
  /** Whether this run began with a turn of its own. Any other may have the runtime's work behind it. */
  #hasTurned = false;

  private constructor() {
    const selector = system.openSelector(() => this.#step(false));
    if (typeof selector === "number") check("wait for a socket", selector);
    this.#selector = selector as Selector;
  }

  /** Adds a watcher to this thread's poller, which is made when there is none. */
  static join(watcher: Watcher): Poller {
    const poller = current ??= new Poller();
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
    if (this.#watchers.size > 0) return;
    this.#selector.close();
    current = null;
  }

  /** Asks for one report of `event`, which is `READABLE` or `WRITABLE`. */
  want(watcher: Watcher, event: number): void {
    if ((watcher.watchedEvents & event) === 0) this.#subscribe(watcher, event);
    if (watcher.wantedEvents === 0) this.#wanting++;
    watcher.wantedEvents |= event;
    if (this.#isActive) return;
    this.#isActive = true;
    schedule(this);
  }

  #subscribe(watcher: Watcher, event: number): void {
    // Edges cost nothing while nobody wants them, and a stream needs to see all that concern reading.
    const extra = watcher.wantsEdges && this.#selector.hasEdges
      ? EDGES | READABLE | URGENT | PEER_CLOSED
      : 0;
    this.#watch(watcher, watcher.watchedEvents | event | extra);
  }

  #watch(watcher: Watcher, events: number): void {
    const { fd, watchId, watchedEvents } = watcher;
    check("wait for a socket", this.#selector.watch(fd, watchId, events, watchedEvents !== 0));
    watcher.watchedEvents = events;
  }

  unsubscribe(watcher: Watcher): void {
    if (watcher.watchedEvents === 0) return;
    this.#selector.unwatch(watcher.fd);
    watcher.watchedEvents = 0;
  }

  run(): void {
    this.#step(this.#hasTurned && wasTurnEmpty() && !hasTasks());
  }

  #step(mayWait: boolean): void {
    if (this.#wanting === 0) return void (this.#isActive = this.#hasTurned = false);
    const count = this.#selector.select(mayWait);
    if (count > 0) return this.#dispatch(count);
    // Turns keep the process alive, which unreferenced sockets must not.
    this.#hasTurned = areTurnsQuick() && isHeld() && this.#selector.isBrisk();
    if (this.#hasTurned) scheduleAfterTurn(this);
    else this.#selector.arm();
  }

  #dispatch(count: number): void {
    for (let index = 0; index < count; index++) {
      const watcher = this.#watchers.get(this.#selector.idAt(index));
      if (watcher === undefined) continue; // The selector's own, or a socket that a callback has closed.
      const reported = this.#selector.eventsAt(index);
      let ready = reported & (ERROR | HANG_UP) ? ~0 : reported;
      if (reported & (PEER_CLOSED | URGENT)) ready |= READABLE;
      ready &= watcher.wantedEvents;
      if (ready !== 0 && (watcher.wantedEvents &= ~ready) === 0) this.#wanting--;
      if (ready === 0 && (watcher.watchedEvents & EDGES) === 0) this.#narrow(watcher);
      watcher.onEvents(reported, ready, this.#hasTurned);
    }
    schedule(this);
  }

  /** Without edges, what nobody wants would be reported again and again. */
  #narrow(watcher: Watcher): void {
    if (watcher.wantedEvents === 0) this.unsubscribe(watcher);
    else if (watcher.watchedEvents !== watcher.wantedEvents) {
      this.#watch(watcher, watcher.wantedEvents);
    }
  }
}
