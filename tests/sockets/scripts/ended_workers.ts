// Counts the pollers, by their timerfd, left by Workers that waited for a socket, closed it, and ended.
import { once } from "node:events";
import { readdirSync, readlinkSync } from "node:fs";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { adapter, bytes, None, sleep } from "../adapters.ts";

function count() {
  return readdirSync("/proc/self/fd").filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).includes("timerfd");
    } catch {
      return false; // The listing's own descriptor.
    }
  }).length;
}

if (isMainThread) {
  const before = count();
  // The short wait ends before the helper Worker has started.
  await Promise.all(
    [3, 300].map((workerData) =>
      once(new Worker(new URL(import.meta.url), { workerData }), "exit")
    ),
  );
  for (const end = Date.now() + 5000; count() > before && Date.now() < end;) await sleep(20);
  console.log(JSON.stringify({ leaked: count() - before }));
} else {
  using socket = adapter("native").bound();
  const receiving = socket.receiveAsync(new Uint8Array(1));
  await sleep(workerData);
  socket.sendTo(bytes("a"), None, socket.localEndPoint);
  await receiving;
}
