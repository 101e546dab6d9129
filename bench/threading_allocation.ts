// Prints the bytes that an uncontended lock and unlock allocates, as JSON. Run it
// with `deno run -A`, or with `BUN_JSC_useGC=0 bun`.
import { whyNoSystem } from "../internal/system/select.ts";
import { Mutex, ReaderWriterLock, Semaphore, SpinLock } from "../threading/mod.ts";
import { bytesPerRound } from "./support/allocation.ts";

const mutex = new Mutex();
const semaphore = new Semaphore(1, 1);
const spinLock = new SpinLock();
const readerWriter = new ReaderWriterLock();
const resource = { [Symbol.dispose](): void {} };
const guards: unknown[] = [];

const loops: Record<string, (rounds: number) => void> = {
  "Mutex"(rounds) {
    for (let i = 0; i < rounds; i++) {
      mutex.lock();
      mutex.unlock();
    }
  },
  "Semaphore"(rounds) {
    for (let i = 0; i < rounds; i++) {
      semaphore.waitOne();
      semaphore.release();
    }
  },
  "SpinLock"(rounds) {
    for (let i = 0; i < rounds; i++) {
      spinLock.enter();
      spinLock.exit();
    }
  },
  "ReaderWriterLock, read"(rounds) {
    for (let i = 0; i < rounds; i++) readerWriter.acquireRead().close();
  },
  "ReaderWriterLock, read with using"(rounds) {
    for (let i = 0; i < rounds; i++) {
      using _guard = readerWriter.acquireRead();
    }
  },
  "ReaderWriterLock, write"(rounds) {
    for (let i = 0; i < rounds; i++) readerWriter.acquireWrite().close();
  },
  "ReaderWriterLock, write with using"(rounds) {
    for (let i = 0; i < rounds; i++) {
      using _guard = readerWriter.acquireWrite();
    }
  },
  // Deno's `using` allocates, whatever it is given.
  "using alone"(rounds) {
    for (let i = 0; i < rounds; i++) {
      using _resource = resource;
    }
  },
  // This one does allocate, which shows that the meter works.
  "a guard that is kept"(rounds) {
    for (let i = 0; i < rounds; i++) (guards[0] = mutex.acquire()).close();
  },
};

if (whyNoSystem() === null) {
  const name = `bench-${crypto.randomUUID()}`;
  const named = new Mutex({ name });
  Mutex.unlink(name);
  loops["named Mutex"] = (rounds) => {
    for (let i = 0; i < rounds; i++) {
      named.lock();
      named.unlock();
    }
  };
}

const bytes: Record<string, number> = {};
for (const [name, loop] of Object.entries(loops)) bytes[name] = await bytesPerRound(loop, 300_000);
console.log(JSON.stringify(bytes, null, 2));
