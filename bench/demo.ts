// A few seconds of loopback echo on Deno and Bun, beside each runtime's own API.
import { whyNoSystem } from "../internal/system/select.ts";
import { AddressFamily, type IPEndPoint } from "../net/mod.ts";
import { DatagramBatch, ProtocolType, Socket, SocketType } from "../sockets/mod.ts";
import { CONTENDERS, isAvailable, startServer } from "./peers/contenders.ts";
import { METERED_ENV } from "./support/allocation.ts";
import { median } from "./support/harness.ts";

const IN_FLIGHT = 64;
const WARM_UP_MS = 500;
/** The median run counts: on Bun, a late compilation looks like allocation in the run that it hits. */
const RUNS = 5;
const RUN_MS = 100;

/** Keeps datagrams in flight for a time, and gives the number that came back. */
async function echo(server: IPEndPoint, milliseconds: number): Promise<number> {
  using socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
  await socket.connectAsync(server);
  const batch = new DatagramBatch(IN_FLIGHT, 64);
  for (let slot = 0; slot < IN_FLIGHT; slot++) batch.setSize(slot, 64);
  const signal = AbortSignal.timeout(milliseconds + 10_000);
  const end = performance.now() + milliseconds;
  let sent = await socket.sendBatchAsync(batch, IN_FLIGHT);
  for (let answered = 0; answered < sent;) {
    const count = await socket.receiveBatchAsync(batch, signal);
    answered += count;
    if (performance.now() < end) sent += await socket.sendBatchAsync(batch, count);
  }
  return sent;
}

function printRow(name: string, rate: string, bytes: string): void {
  console.log(`${name.padEnd(32)}${rate.padStart(14)}${bytes.padStart(26)}`);
}

const kinds = whyNoSystem() === null
  ? ["promise", "serveUdp", "blocking", "batch"]
  : ["runtime adapter"];
console.log(`UDP echo on loopback: 64-byte datagrams from one peer, ${IN_FLIGHT} in flight.\n`);
printRow("server", "datagrams/s", "bytes allocated each");
for (const [own, on] of [["Deno.listenDatagram", "Deno"], ["Bun.udpSocket", "Bun"]]) {
  for (const name of [own, ...kinds.map((kind) => `Keelson ${kind}, ${on}`)]) {
    const contender = CONTENDERS.find((each) => each.name === name)!;
    if (!isAvailable(contender)) continue;
    await using server = await startServer(contender, { env: METERED_ENV });
    await server.allocatedBytes();
    await echo(server.endPoint, WARM_UP_MS);
    const rates: number[] = [];
    const bytes: number[] = [];
    for (let run = 0; run < RUNS; run++) {
      const before = await server.allocatedBytes();
      const start = performance.now();
      const count = await echo(server.endPoint, RUN_MS);
      rates.push(Math.round(count / (performance.now() - start)) * 1000);
      bytes.push(Math.max(0, await server.allocatedBytes() - before) / count);
    }
    printRow(name, median(rates).toLocaleString("en"), median(bytes).toFixed(1));
  }
}
console.log(
  "\nThis is one short run. `deno task bench:peers` measures with care, beside C and .NET.",
);
