// examples/dns_server.ts beside dnsmasq, under dnsperf: server CPU for each query.
//
//   deno run -A bench/dns.ts [--rounds 7] [--seconds 1] [--clients 1] [--rate QUERIES_A_SECOND]
//
// It needs dnsperf, dnsmasq, ip and unshare, and runs in a network namespace that has only loopback.
// The servers share one core and take turns; dnsperf has another.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { table } from "./peers/report.ts";
import { cpuMicroseconds, splitCores } from "./support/cpu.ts";
import { median } from "./support/harness.ts";
import { type Child, installedRuntimes, startCommand, startScript } from "./support/processes.ts";

const NAMES = 1000;
const { values } = parseArgs({
  options: {
    rounds: { type: "string", default: "7" },
    seconds: { type: "string", default: "1" },
    clients: { type: "string", default: "1" },
    rate: { type: "string" },
    confined: { type: "boolean" },
  },
});

process.env.PATH += ":/usr/sbin:/sbin";
if (!values.confined) {
  const self = [process.execPath, "run", "-A", import.meta.filename!, ...process.argv.slice(2)];
  const flags = [...process.getuid!() === 0 ? [] : ["--map-root-user"], "--net"];
  const { status } = spawnSync("unshare", [...flags, ...self, "--confined"], { stdio: "inherit" });
  process.exit(status ?? 1);
}
execFileSync("ip", ["link", "set", "lo", "up"]);

interface Server {
  name: string;
  port: number;
  child: Child;
  perSecond: number[];
  cpu: number[];
}

await using running = new AsyncDisposableStack();
const folder = mkdtempSync(join(tmpdir(), "keelson-dns-"));
running.defer(() => rmSync(folder, { recursive: true }));
const [hosts, queries] = ["hosts", "queries"].map((name) => join(folder, name));
const lines = (line: (n: number) => string): string =>
  Array.from({ length: NAMES }, (_, n) => `${line(n)}\n`).join("");
writeFileSync(
  hosts,
  lines((n) => `10.0.${n >> 8}.${n & 255} host${n}.example\n2001:db8::${n} host${n}.example`),
);
// Of ten queries, six are for A, three for AAAA, and one for a name that does not exist.
writeFileSync(
  queries,
  lines((n) => `${n % 10 === 0 ? "none" : "host"}${n}.example ${n % 10 % 3 === 2 ? "AAAA" : "A"}`),
);

const options = { prefix: splitCores(), timeout: 3_600_000 };
const servers: Server[] = [];

function add(name: string, start: (port: number) => Child): Child {
  const port = 5300 + servers.length;
  const child = running.use(start(port));
  servers.push({ name, port, child, perSecond: [], cpu: [] });
  return child;
}

add("dnsmasq", (port) =>
  startCommand([
    "dnsmasq",
    ...["--no-daemon", "--conf-file=/dev/null", "--no-resolv", "--no-hosts", "--local=/example/"],
    ...[`--addn-hosts=${hosts}`, `--port=${port}`, "--listen-address=127.0.0.1"],
    ...["--bind-interfaces", `--cache-size=${NAMES * 4}`],
  ], options));
const example = new URL("../examples/dns_server.ts", import.meta.url);
for (const runtime of installedRuntimes()) {
  for (const flags of [[], ["--blocking"]]) {
    await add(`${runtime}, ${flags[0] ?? "serveUdp"}`, (port) => {
      const args = ["--port", port, "--hosts", hosts, ...flags];
      return startScript(example, { ...options, runtime, args });
    }).line();
  }
}

async function load({ name, port, child }: Server): Promise<[perSecond: number, cpu: number]> {
  const args = ["-s", "127.0.0.1", "-p", port, "-d", queries, "-l", values.seconds];
  args.push("-c", values.clients, ...values.rate ? ["-Q", values.rate] : []);
  const before = cpuMicroseconds(child.pid);
  const { stdout, stderr } = await startCommand(["dnsperf"], { args }).ended;
  const used = cpuMicroseconds(child.pid) - before;
  const figure = (label: string): number => Number(stdout.match(`${label}:? +([\\d.]+)`)?.[1]);
  const completed = figure("Queries completed");
  if (figure("Queries lost") !== 0 || !(Math.abs(figure("NOERROR") / completed - 0.9) < 0.01)) {
    throw new Error(`${name} lost queries, or gave wrong answers:\n${stdout}${stderr}`);
  }
  return [figure("Queries per second"), used / completed];
}

for (const server of servers) await load(server); // Warms up.
for (let round = 0; round < Number(values.rounds); round++) {
  for (const server of servers) [server.perSecond[round], server.cpu[round]] = await load(server);
}
console.log(table(
  ["server", "queries/s", "CPU µs", "of dnsmasq's"],
  servers.map(({ name, perSecond, cpu }) => [
    name,
    (Math.round(median(perSecond) / 100) * 100).toLocaleString("en"),
    median(cpu).toFixed(2),
    median(cpu.map((each, round) => each / servers[0].cpu[round])).toFixed(2),
  ]),
));
