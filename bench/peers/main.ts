// Compares UDP echo servers. This process is the load; each server is another, on another core.
//
//   deno task bench:peers [--rounds 25] [--ms 50] [--only REGEXP] [--scenario REGEXP] [--chart FILE]
import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { METERED_ENV } from "../support/allocation.ts";
import { cpuMicroseconds, splitCores } from "../support/cpu.ts";
import { median } from "../support/harness.ts";
import { chart } from "./chart.ts";
import { type Contender, CONTENDERS, isAvailable, type Server, startServer } from "./contenders.ts";
import { runLoad, type Scenario, type Traffic } from "./load.ts";
import {
  detailTable,
  type Figures,
  gridTable,
  type Outcome,
  targetTable,
  titleOf,
} from "./report.ts";

const { values: options } = parseArgs({
  options: {
    rounds: { type: "string", default: "25" },
    ms: { type: "string", default: "50" },
    only: { type: "string", default: "" },
    scenario: { type: "string", default: "" },
    chart: { type: "string" },
  },
});

const SCENARIOS: Scenario[] = [
  ...[64, 1].flatMap((inFlight) =>
    [64, 1200].flatMap((size) => [1, 8, 1000].map((peers) => ({ size, peers, inFlight })))
  ),
  { size: 64, peers: 1, inFlight: 1, pause: 1 },
];
const HEADLINE = SCENARIOS[1];
const SEGMENTED = SCENARIOS[3];

const prefix = splitCores();
const contenders = CONTENDERS.filter(({ name }) => name.match(options.only)).filter(isAvailable);
const isSegmented = ({ name }: Contender): boolean => name.includes("segments");

function load(contender: Contender, server: Server, scenario: Scenario, time: number): Traffic {
  const offload = isSegmented(contender);
  return runLoad(server.endPoint, offload ? SEGMENTED : scenario, time, offload);
}

function measure(contender: Contender, server: Server, scenario: Scenario): Figures {
  const time = Number(options.ms);
  load(contender, server, scenario, time / 4);
  const before = cpuMicroseconds(server.pid);
  const { count, seconds, roundTrips } = load(contender, server, scenario, time);
  const cpu = (cpuMicroseconds(server.pid) - before) / count;
  roundTrips.sort();
  const [p50, p99, p999] = [0.5, 0.99, 0.999].map((p) =>
    roundTrips[Math.floor(p * roundTrips.length)]
  );
  return { perSecond: count / seconds, cpu, p50, p99, p999 };
}

/** In a process of its own, since Bun must run with its collector off. */
async function bytesPerDatagram(contender: Contender): Promise<number> {
  await using server = await startServer(contender, { prefix, env: METERED_ENV });
  await server.allocatedBytes();
  const runs: number[] = [];
  for (let run = 0; run < 6; run++) {
    const before = await server.allocatedBytes();
    const { count } = load(contender, server, HEADLINE, Number(options.ms) * 16);
    runs.push(Math.max(0, await server.allocatedBytes() - before) / count);
  }
  return median(runs.slice(3));
}

function medians(runs: Figures[]): Figures {
  const of = (figure: keyof Figures): number => median(runs.map((run) => run[figure]));
  return {
    perSecond: of("perSecond"),
    cpu: of("cpu"),
    p50: of("p50"),
    p99: of("p99"),
    p999: of("p999"),
  };
}

await using running = new AsyncDisposableStack();
const servers = new Map<Contender, Server>();
for (const contender of contenders) {
  const server = running.use(await startServer(contender, { prefix, timeout: 3_600_000 }));
  servers.set(contender, server);
  for (const scenario of [SCENARIOS[6], HEADLINE]) {
    load(contender, server, scenario, Number(options.ms) * 12);
  }
}

const outcomes: Outcome[] = [];
for (const scenario of SCENARIOS.filter((scenario) => titleOf(scenario).match(options.scenario))) {
  const entrants = contenders.filter((each) => scenario === SEGMENTED || !isSegmented(each));
  const runs = entrants.map((): Figures[] => []);
  for (let round = 0; round < Number(options.rounds); round++) {
    entrants.forEach((each, index) =>
      runs[index].push(measure(each, servers.get(each)!, scenario))
    );
  }
  outcomes.push({
    scenario,
    rounds: new Map(entrants.map(({ name }, index) => [name, runs[index]])),
    figures: new Map(entrants.map(({ name }, index) => [name, medians(runs[index])])),
  });
}

await sleep(1000);
const before = [...servers.values()].map(({ pid }) => cpuMicroseconds(pid));
await sleep(2000);
const idle = [...servers].map(([{ name }, { pid }], index) =>
  `${name}: ${((cpuMicroseconds(pid) - before[index]) / 2e4).toFixed(3)}%`
);

const allocation = new Map<string, number>();
const headline = outcomes.find(({ scenario }) => scenario === HEADLINE);
if (headline) {
  for (const each of contenders) allocation.set(each.name, await bytesPerDatagram(each));
}

const print = (title: string, body: string): void => console.log(`\n### ${title}\n\n${body}`);
for (const outcome of outcomes) print(titleOf(outcome.scenario), detailTable(outcome, allocation));
const withInFlight = (count: number): Outcome[] =>
  outcomes.filter(({ scenario }) => scenario.inFlight === count);
print("CPU µs per datagram, 64 in flight", gridTable(withInFlight(64), "cpu", 2));
print("Median round trip in µs, one at a time", gridTable(withInFlight(1), "p50", 1));
print("Targets", targetTable(outcomes));
print("CPU while idle", idle.join("; "));
if (options.chart && headline) writeFileSync(options.chart, chart(headline));
