// TCP echo on the native adapter beside each runtime's own, with and without 10,000 idle connections.
// This process is the load; each server is another, on another core.
import { setTimeout as sleep } from "node:timers/promises";
import { AddressFamily, IPAddress, IPEndPoint } from "../net/mod.ts";
import { LingerOption, ProtocolType, SelectMode, Socket, SocketType } from "../sockets/mod.ts";
import { table } from "./peers/report.ts";
import { cpuMicroseconds, splitCores } from "./support/cpu.ts";
import { median } from "./support/harness.ts";
import { type Child, installedRuntimes, type Runtime, startScript } from "./support/processes.ts";

const BUSY = 32;
const IDLE = 10_000;
const ROUNDS = 15;
const ROUND_MS = 80;
const message = new Uint8Array(64);

interface Server {
  name: string;
  child: Child;
  busy: Socket[];
  heapPerConnection: string;
}

function connect(to: IPEndPoint, count: number): Socket[] {
  return Array.from({ length: count }, () => {
    const socket = running.use(
      new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp),
    );
    socket.noDelay = true;
    socket.lingerState = new LingerOption(true, 0); // Leaves no port in TIME_WAIT.
    socket.connect(to);
    socket.send(message);
    socket.receive(message);
    return socket;
  });
}

async function heapOf(child: Child): Promise<number> {
  await sleep(200);
  child.write("\n");
  return Number(await child.line());
}

async function start(runtime: Runtime, kind: string, idle: number): Promise<Server> {
  const denoFlags = ["-A", "--v8-flags=--expose-gc"];
  const options = { runtime, args: [kind], prefix, denoFlags, timeout: 600_000 };
  const child = running.use(startScript(new URL("./tcp_server.ts", import.meta.url), options));
  const to = new IPEndPoint(IPAddress.Loopback, Number(await child.line()));
  const busy = connect(to, BUSY);
  const before = await heapOf(child);
  connect(to, idle);
  const heapPerConnection = idle ? ((await heapOf(child) - before) / idle).toFixed(0) : "";
  const name = `${kind === "native" ? "Keelson native" : "the runtime's own"}, ${runtime}`;
  return { name: idle ? `${name}, ${idle} idle` : name, child, busy, heapPerConnection };
}

/** Server CPU in microseconds per message, with one in flight on each socket. */
function measure({ child }: Server, sockets: Socket[], milliseconds: number): number {
  const before = cpuMicroseconds(child.pid);
  const end = performance.now() + milliseconds;
  let count = 0;
  for (const socket of sockets) socket.send(message);
  for (let isLast = false; !isLast;) {
    isLast = performance.now() > end;
    for (const socket of sockets) {
      while (!socket.poll(0, SelectMode.SelectRead)); // Spins, so the server never has to wake it.
      if (socket.receive(message) !== message.length) throw new Error("An echo came back short");
      if (!isLast) socket.send(message);
    }
    count += sockets.length;
  }
  return (cpuMicroseconds(child.pid) - before) / count;
}

const prefix = splitCores();
let running: AsyncDisposableStack;
const rows: string[][] = [];
for (const runtime of installedRuntimes()) {
  await using _servers = running = new AsyncDisposableStack();
  const servers = [
    await start(runtime, "own", 0),
    await start(runtime, "native", 0),
    await start(runtime, "native", IDLE),
  ];
  for (const server of servers) measure(server, server.busy, 1000);
  const columns = [BUSY, 1].map((count) => {
    const runs = servers.map((): number[] => []);
    for (let round = 0; round < ROUNDS; round++) {
      servers.forEach((server, index) =>
        runs[index].push(measure(server, server.busy.slice(0, count), ROUND_MS))
      );
    }
    return runs.map(median).map((cpu, _, [own]) => `${cpu.toFixed(1)} (${(cpu / own).toFixed(2)})`);
  });
  servers.forEach(({ name, heapPerConnection }, index) =>
    rows.push([name, columns[0][index], columns[1][index], heapPerConnection])
  );
  for (const { child } of servers) child.kill();
}
console.log(
  table(["server", `CPU µs, ${BUSY} busy`, "CPU µs, 1 busy", "heap bytes per idle one"], rows),
);
