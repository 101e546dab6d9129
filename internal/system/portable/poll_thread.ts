// Runs one poll at a time on another thread: on Deno one of the runtime's pool, and on Bun a Worker.
import process from "node:process";
import { setTimeout } from "../../clock.ts";
import { isBun } from "../platform.ts";
import type { PollSystem } from "./poll_system.ts";
import { PollWorker } from "./poll_worker.ts";

export interface PollThread {
  /** Polls the set at `address`, and gives the result. Does not keep the program alive. */
  poll(address: bigint, count: number, milliseconds: number): Promise<number>;
  /** Takes back a poll that has not begun, and says whether there was one. */
  withdraw(): boolean;
}

type Unref = (promise: Promise<unknown>) => void;

/** How long a poll that cannot be unreferenced may put off the end of the program. */
const LONGEST_HOLD_MS = 250;

const POLL = { parameters: ["pointer", "u32", "i32"], result: "i32", nonblocking: true } as const;

class PoolThread implements PollThread {
  readonly #poll: Deno.UnsafeFnPointer<typeof POLL>;
  readonly #unref: Unref | undefined;

  constructor({ library, symbol }: PollSystem) {
    // Called by address, since an open library is a resource that a test's sanitizer reports.
    const opened = Deno.dlopen(library, { poll: { name: symbol, type: "pointer" } });
    const address = opened.symbols.poll as Deno.PointerObject<typeof POLL>;
    this.#poll = new Deno.UnsafeFnPointer(address, POLL);
    opened.close();
    // Deno has no public way to let a program end during such a call.
    const deno = Deno as unknown as Record<symbol, { core?: { unrefOpPromise?: Unref } }>;
    this.#unref = deno[(Deno as { internal?: symbol }).internal!]?.core?.unrefOpPromise;
  }

  poll(address: bigint, count: number, milliseconds: number): Promise<number> {
    const set = Deno.UnsafePointer.create(address);
    if (this.#unref === undefined) {
      // The program can end in the gap between two polls.
      return this.#poll.call(set, count, LONGEST_HOLD_MS)
        .then((ready) => ready || new Promise((done) => setTimeout(() => done(0), 1).unref()));
    }
    const polling = this.#poll.call(set, count, milliseconds);
    this.#unref(polling);
    return polling;
  }

  withdraw(): boolean {
    return false;
  }
}

export function openPollThread(system: PollSystem): PollThread {
  return isBun ? new PollWorker(system) : new PoolThread(system);
}

/** How long one poll may last. A Worker that is terminated cannot end before its poll has. */
export function longestPoll(): number {
  return process.getBuiltinModule("node:worker_threads").isMainThread ? 60_000 : 500;
}
