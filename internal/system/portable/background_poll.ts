// Wakes the event loop when a set of descriptors has events, by polling it on another thread.
import { clearTimeout, now, setTimeout, sleep, type Timer } from "../../clock.ts";
import { type CFunctions, openLibrary, viewMemory } from "../../ffi.ts";
import type { PollSystem, WakeChannel } from "./poll_system.ts";
import { longestPoll, openPollThread, type PollThread } from "./poll_thread.ts";

const ALLOCATOR = {
  malloc: { parameters: ["u64"], result: "u64" },
  free: { parameters: ["u64"], result: "void" },
} as const;

/** Stands in the reported events until the poll returns. No system reports all of these at once. */
const UNANSWERED = 0x7fff;
const LONGEST_STOP_MS = 1000;
/** A set with no events is one whose poll timed out, or on Windows one whose poll has only begun. */
const LONGEST_BLANK_STOP_MS = 100;
/** How often a timer looks, while no thread or descriptor can be had. */
const STAND_IN_MS = 8;

let allocator: CFunctions<typeof ALLOCATOR> | undefined;
/** The threads of closed polls, for later ones. */
const spareThreads: PollThread[] = [];

export class BackgroundPoll {
  readonly #system: PollSystem;
  readonly #onWake: () => void;
  #thread: PollThread | null = null;
  #channel: WakeChannel | null = null;
  /** The other thread's copy of the set. It is C memory, as that thread can outlive this one. */
  #set: Int32Array = new Int32Array(0);
  #address = 0n;
  #count = 0;
  #standIn: Timer | null = null;
  #isPolling = false;
  #isSignalled = false;
  #isStopped = false;
  #isClosed = false;

  constructor(system: PollSystem, onWake: () => void) {
    this.#system = system;
    this.#onWake = onWake;
  }

  /** Asks for one wake-up, when one of the first `count` entries has an event, or earlier. */
  start(entries: Int32Array, count: number): void {
    const { words, eventsWord, readable } = this.#system.layout;
    try {
      this.#channel ??= this.#system.openWakeChannel();
      if (this.#channel === null || !this.#reserve((count + 1) * words)) return this.#wakeSoon();
      this.#set[0] = this.#channel.fd;
      this.#set[eventsWord] = readable | UNANSWERED << 16;
      for (let word = 0; word < count * words; word++) {
        this.#set[words + word] = entries[word] & (word % words === eventsWord ? 0xffff : -1);
      }
      this.#count = count + 1;
      this.#thread ??= spareThreads.pop() ?? openPollThread(this.#system);
      this.#thread.poll(this.#address, this.#count, longestPoll()).then(this.#finish, this.#fail);
      this.#isPolling = true;
    } catch {
      this.#wakeSoon(); // As when the permission for FFI has been revoked.
    }
  }

  /** Brings the wake-up forward. */
  interrupt(): void {
    if (!this.#isPolling || this.#isSignalled || this.#isStopped) return;
    if (this.#thread!.withdraw()) {
      this.#isStopped = true;
    } else {
      this.#isSignalled = true;
      this.#channel!.signal();
    }
  }

  /** As {@link interrupt}, and waits until the other thread has let go of the descriptors. */
  stop(): void {
    this.interrupt();
    if (!this.#isPolling || this.#isStopped) return;
    this.#isStopped = true;
    for (const start = now(); now() - start < this.#patience();) sleep(0.02);
  }

  /** How long to wait for the poll to return, by what it has written so far. */
  #patience(): number {
    const { words, eventsWord } = this.#system.layout;
    if (this.#set[eventsWord] >>> 16 === UNANSWERED) return LONGEST_STOP_MS;
    for (let place = 0; place < this.#count; place++) {
      if (this.#set[place * words + eventsWord] >>> 16 !== 0) return 0;
    }
    return LONGEST_BLANK_STOP_MS;
  }

  close(): void {
    this.stop();
    this.#isClosed = true;
    this.#channel?.close();
    clearTimeout(this.#standIn);
    if (!this.#isPolling) this.#release();
  }

  readonly #finish = (result: number): void => {
    if (this.#isSignalled && !this.#isClosed) this.#channel!.drain();
    this.#isPolling = this.#isSignalled = this.#isStopped = false;
    if (this.#isClosed) this.#release();
    else if (result < 0) this.#wakeSoon();
    else this.#onWake();
  };

  readonly #fail = (): void => this.#finish(-1);

  #wakeSoon(): void {
    this.#standIn = setTimeout(this.#onWake, STAND_IN_MS).unref();
  }

  #reserve(words: number): boolean {
    if (words <= this.#set.length) return true;
    allocator ??= openLibrary(this.#system.allocator, ALLOCATOR);
    const address = allocator.malloc(BigInt(words * 8));
    if (address === 0n) return false;
    allocator.free(this.#address);
    this.#set = new Int32Array(viewMemory(this.#address = address, words * 8)).fill(0);
    return true;
  }

  #release(): void {
    allocator?.free(this.#address);
    if (this.#thread !== null) spareThreads.push(this.#thread);
  }
}
