// What the poll thread runs. It is started from text, so it needs no file and no read
// permission, and survives bundling.

/** The words that the two threads share. */
export const Slot = {
  /** Counts the wake-ups. */
  wakes: 0,
  /** The number of sockets. Whichever thread swaps 0 for `CLOSED` closes the descriptors. */
  users: 1,
  /** 0 until the Worker starts, then `RUNNING`, and `ENDED` once it must not or will not wait again. */
  state: 2,
  RUNNING: 1,
  ENDED: 2,
  CLOSED: -0x40000000,
} as const;

export interface WorkerInput {
  libc: string;
  outer: number;
  /** What to close at the end. */
  fds: number[];
  shared: SharedArrayBuffer;
  slot: typeof Slot;
}

interface Libc {
  epoll_wait(epoll: number, events: Int32Array, count: number, milliseconds: number): number;
  close(fd: number): number;
}

interface WorkerGlobals {
  Bun?: unknown;
  Deno: { dlopen(path: string, symbols: object): { symbols: Libc } };
  process: { getBuiltinModule(name: string): WorkerGlobals["Deno"] & { workerData: WorkerInput } };
}

// Must use nothing from outside itself, and hold no inner function for a bundler to wrap.
function main(globals: WorkerGlobals): void {
  const input = globals.process.getBuiltinModule("node:worker_threads").workerData;
  const { slot } = input;
  const library = globals.Bun
    ? globals.process.getBuiltinModule("bun:ffi").dlopen(input.libc, {
      epoll_wait: { args: ["i32", "ptr", "i32", "i32"], returns: "i32" },
      close: { args: ["i32"], returns: "i32" },
    })
    : globals.Deno.dlopen(input.libc, {
      epoll_wait: { parameters: ["i32", "buffer", "i32", "i32"], result: "i32" },
      close: { parameters: ["i32"], result: "i32" },
    });
  const shared = new Int32Array(input.shared);
  const event = new Int32Array(new ArrayBuffer(16));
  if (Atomics.compareExchange(shared, slot.state, 0, slot.RUNNING) !== 0) return;
  // After a quiet second the Worker ends if it has no sockets. Otherwise it looks up once a minute,
  // since a Worker whose parent was terminated cannot end while it is in libc.
  for (let isOver = false, isQuiet = false; !isOver;) {
    isQuiet = library.symbols.epoll_wait(input.outer, event, 1, isQuiet ? 60_000 : 1000) <= 0;
    if (Atomics.load(shared, slot.users) < 0) {
      // The parent is ending, and waits to close the descriptors itself.
      Atomics.store(shared, slot.state, slot.ENDED);
      Atomics.notify(shared, slot.state);
      return;
    }
    if (isQuiet) {
      isOver = Atomics.compareExchange(shared, slot.users, 0, slot.CLOSED) === 0;
      if (!isOver) continue;
    }
    Atomics.add(shared, slot.wakes, 1);
    Atomics.notify(shared, slot.wakes);
  }
  for (const fd of input.fds) library.symbols.close(fd);
}

export function pollThreadSource(): string {
  return `(${main})(globalThis);`;
}
