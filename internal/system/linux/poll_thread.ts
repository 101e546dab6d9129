// Wakes the event loop when an epoll set has events.
//
// Neither runtime can watch a foreign descriptor, so a Worker does. It sleeps on a second epoll set
// that holds the first in one-shot mode: busy sockets do not wake it until it is armed again.
import process from "node:process";
import { isMainThread, Worker } from "node:worker_threads";
import { now, setTimeout } from "../../clock.ts";
import { isBun } from "../platform.ts";
import { READABLE, WRITABLE } from "../selector.ts";
import {
  CLOEXEC,
  EPOLL_CTL_ADD,
  EPOLL_CTL_MOD,
  epollControl,
  EPOLLONESHOT,
  rare,
} from "./epoll.ts";
import { LIBC } from "./libc.ts";
import { pollThreadSource, Slot, type WorkerInput } from "./poll_thread_main.ts";

interface AsyncAtomics {
  waitAsync(array: Int32Array, index: number, value: number): { value: Promise<string> | string };
}

const SPARE_DESCRIPTORS = 16;
const LONGEST_FAREWELL_MS = 1000;

/** The only poll thread of this thread that may still be open, once one has started a Worker. */
let latest: PollThread | null = null;

/** Deno ends the whole process if a starting Worker cannot open the descriptors that it needs. */
function hasSpareDescriptors(): boolean {
  const fds = Array.from(
    { length: SPARE_DESCRIPTORS },
    () => rare.epoll_create1(CLOEXEC),
  );
  for (const fd of fds) if (fd >= 0) rare.close(fd);
  return fds.every((fd) => fd >= 0);
}

export class PollThread {
  /** Minus `errno` if it could not be set up, and has closed everything. */
  readonly failure: number;
  readonly #inner: number;
  readonly #outer: number;
  /** Always writable, so asking epoll about it wakes the Worker. */
  readonly #nudge: number;
  readonly #fds: number[];
  readonly #wake: () => void;
  readonly #shared = new Int32Array(new SharedArrayBuffer(12));
  readonly #event = new Int32Array(new ArrayBuffer(16));
  #hasWorker = false;
  /** The time from which to try starting the Worker. */
  #nextTry = 0;

  /** Starts with one user. Takes over `epoll` and `alarm`, and closes them some time after the last user leaves. */
  constructor(epoll: number, alarm: number, wake: () => void) {
    this.#inner = epoll;
    this.#wake = wake;
    this.#shared[Slot.users] = 1;
    this.#outer = rare.epoll_create1(CLOEXEC);
    this.#nudge = rare.eventfd(0, CLOEXEC);
    this.#fds = [this.#outer, this.#nudge, epoll, alarm];
    const failure = Math.min(
      ...this.#fds,
      ...[epoll, this.#nudge].map((fd) => this.#control(EPOLL_CTL_ADD, fd, 0)),
    );
    if (failure < 0) { for (const fd of this.#fds) if (fd >= 0) rare.close(fd); }
    this.failure = failure;
  }

  #control(action: number, fd: number, events: number): number {
    this.#event[0] = events | EPOLLONESHOT;
    return epollControl(this.#outer, action, fd, this.#event);
  }

  /** Adds a user. False if the poll thread has closed for lack of any. */
  retain(): boolean {
    // Once closed, the count is so far below zero that it stays there.
    return Atomics.add(this.#shared, Slot.users, 1) >= 0;
  }

  release(): void {
    // While the last user is still counted, the Worker cannot have closed anything.
    const isLast = Atomics.load(this.#shared, Slot.users) === 1;
    if (isLast) this.#control(EPOLL_CTL_MOD, this.#nudge, WRITABLE);
    Atomics.sub(this.#shared, Slot.users, 1);
    if (!this.#hasWorker) this.#close();
  }

  #close(): void {
    if (Atomics.compareExchange(this.#shared, Slot.users, 0, Slot.CLOSED) !== 0) return;
    if (this.#hasWorker && !this.#stopWorker()) return;
    for (const fd of this.#fds) rare.close(fd);
  }

  /** Whether the Worker is sure not to use a descriptor again. */
  #stopWorker(): boolean {
    if (Atomics.compareExchange(this.#shared, Slot.state, 0, Slot.ENDED) === 0) return true;
    this.#control(EPOLL_CTL_MOD, this.#nudge, WRITABLE);
    const outcome = Atomics.wait(this.#shared, Slot.state, Slot.RUNNING, LONGEST_FAREWELL_MS);
    return outcome !== "timed-out";
  }

  /** Asks for one wake-up, which may come early. Does not keep the process alive. */
  arm(): void {
    if (this.#nextTry !== Infinity && now() >= this.#nextTry) this.#startWorker();
    // A timer stands in while the Worker starts, and for as long as it cannot.
    if (!this.#hasWorker || Atomics.load(this.#shared, Slot.state) === 0) {
      setTimeout(this.#wake, 1).unref();
      return;
    }
    const wakes = Atomics.load(this.#shared, Slot.wakes);
    const { value } = (Atomics as unknown as AsyncAtomics).waitAsync(
      this.#shared,
      Slot.wakes,
      wakes,
    );
    this.#control(EPOLL_CTL_MOD, this.#inner, READABLE);
    Promise.resolve(value).then(this.#wake);
  }

  #startWorker(): void {
    this.#nextTry = hasSpareDescriptors() ? Infinity : now() + 1000;
    if (this.#nextTry !== Infinity) return;
    const workerData: WorkerInput = {
      libc: LIBC,
      outer: this.#outer,
      fds: this.#fds,
      shared: this.#shared.buffer,
      slot: Slot,
    };
    const onFailure = (): void => {
      this.#hasWorker = false;
      Atomics.notify(this.#shared, Slot.wakes);
      this.#close();
    };
    // Bun ends a thread's Workers with it, before they can close anything.
    if (latest === null && isBun && !isMainThread) process.on("exit", () => latest!.#close());
    latest = this;
    this.#hasWorker = true; // First, as Deno runs pending microtasks within the constructor.
    try {
      // With no `env`, Deno would prompt for --allow-env in order to copy it.
      const options = { eval: true, env: {}, workerData };
      new Worker(pollThreadSource(), options).on("error", onFailure).unref();
    } catch {
      onFailure();
    }
  }
}
