// Uncontended locks, beside multithreading, async-mutex and proper-lockfile. See also
// threading_contention.ts.
import { Mutex as AsyncMutex } from "async-mutex";
import { Mutex as PeerMutex, RwLock } from "multithreading";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import process from "node:process";
import lockfile from "proper-lockfile";
import { whyNoSystem } from "../internal/system/select.ts";
import { Mutex, ReaderWriterLock, Semaphore, SpinLock } from "../threading/mod.ts";
import { compare } from "./support/harness.ts";

const word = new Int32Array(new SharedArrayBuffer(4));
const mutex = new Mutex();
const semaphore = new Semaphore(1, 1);
const spinLock = new SpinLock();
const peer = new PeerMutex();
const asyncPeer = new AsyncMutex();

await compare("uncontended lock and unlock", {
  "Mutex"(count) {
    for (let i = 0; i < count; i++) {
      mutex.lock();
      mutex.unlock();
    }
  },
  "compareExchange and exchange"(count) {
    for (let i = 0; i < count; i++) {
      Atomics.compareExchange(word, 0, 0, 1);
      Atomics.exchange(word, 0, 0);
    }
  },
  "multithreading"(count) {
    for (let i = 0; i < count; i++) peer.blockingLock().dispose();
  },
  "Mutex, with a guard"(count) {
    for (let i = 0; i < count; i++) mutex.acquire().close();
  },
  "Semaphore"(count) {
    for (let i = 0; i < count; i++) {
      semaphore.waitOne();
      semaphore.release();
    }
  },
  "SpinLock"(count) {
    for (let i = 0; i < count; i++) {
      spinLock.enter();
      spinLock.exit();
    }
  },
});

const readerWriter = new ReaderWriterLock();
const peerReaderWriter = new RwLock();

await compare("uncontended read", {
  "ReaderWriterLock"(count) {
    for (let i = 0; i < count; i++) readerWriter.acquireRead().close();
  },
  "multithreading"(count) {
    for (let i = 0; i < count; i++) peerReaderWriter.blockingRead().dispose();
  },
});

await compare("uncontended write", {
  "ReaderWriterLock"(count) {
    for (let i = 0; i < count; i++) readerWriter.acquireWrite().close();
  },
  "multithreading"(count) {
    for (let i = 0; i < count; i++) peerReaderWriter.blockingWrite().dispose();
  },
});

for (const tasks of [1, 2, 100]) {
  const together = (task: (rounds: number) => Promise<void>) => (count: number) =>
    Promise.all(Array.from({ length: tasks }, (_, i) => task(Math.floor((count + i) / tasks))));
  await compare(`async acquire and release, ${tasks} task${tasks === 1 ? "" : "s"}`, {
    "Mutex": together(async (rounds) => {
      for (let i = 0; i < rounds; i++) (await mutex.acquireAsync()).close();
    }),
    "async-mutex": together(async (rounds) => {
      for (let i = 0; i < rounds; i++) (await asyncPeer.acquire())();
    }),
  });
}

if (whyNoSystem() === null) {
  const name = `bench-${crypto.randomUUID()}`;
  const named = new Mutex({ name });
  Mutex.unlink(name);
  const folder = mkdtempSync(`${tmpdir()}/keelson-`);
  process.on("exit", () => rmSync(folder, { recursive: true }));
  await compare("lock and unlock between processes", {
    "named Mutex"(count) {
      for (let i = 0; i < count; i++) {
        named.lock();
        named.unlock();
      }
    },
    "proper-lockfile"(count) {
      for (let i = 0; i < count; i++) lockfile.lockSync(folder)();
    },
  });
}
