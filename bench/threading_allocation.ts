// Target: an uncontended lock and unlock allocates nothing. Prints bytes per round, as JSON. Run it
// with `deno run -A`, or with `BUN_JSC_useGC=0 bun`.
import { whyNoSystem } from "../internal/system/select.ts";
import { Mutex, Semaphore, SpinLock } from "../threading/mod.ts";
import { bytesPerRound } from "./support/allocation.ts";

const mutex = new Mutex();
const semaphore = new Semaphore(1, 1);
const spinLock = new SpinLock();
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
