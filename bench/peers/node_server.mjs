// The echo server of server.ts on Node's dgram.
import { createSocket } from "node:dgram";
import v8 from "node:v8";

let profiler;
let freed = 0;

function report() {
  const used = v8.getHeapStatistics().used_heap_size;
  for (const { beforeGC, afterGC } of profiler?.stop().statistics ?? []) {
    freed += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  console.log(`${used + freed}`);
  (profiler = new v8.GCProfiler()).start();
}

const socket = createSocket("udp4").on("message", (data, sender) => {
  if (data.length === 1) report();
  socket.send(data, sender.port, sender.address);
});
socket.bind(0, "127.0.0.1", () => console.log(`${socket.address().port}`));
