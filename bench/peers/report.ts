// Turns measurements into Markdown tables, and checks them against the targets.
import { median } from "../support/harness.ts";
import type { Scenario } from "./load.ts";

export interface Figures {
  readonly perSecond: number;
  /** Microseconds of server processor time per datagram. */
  readonly cpu: number;
  readonly p50: number;
  readonly p99: number;
  readonly p999: number;
}

/** One scenario's rounds and their medians, by contender. */
export interface Outcome {
  readonly scenario: Scenario;
  readonly rounds: Map<string, Figures[]>;
  readonly figures: Map<string, Figures>;
}

export function titleOf({ size, peers, inFlight, pause }: Scenario): string {
  const load = pause ? `one every ${pause} ms` : `${inFlight} in flight`;
  return `${size} B, ${peers} ${peers === 1 ? "peer" : "peers"}, ${load}`;
}

export function table(header: string[], rows: string[][]): string {
  const rule = header.map((_, column) => column === 0 ? "---" : "--:");
  return [header, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function detailTable({ figures }: Outcome, allocation: Map<string, number>): string {
  return table(
    ["server", "datagrams/s", "CPU µs", "p50 µs", "p99 µs", "p99.9 µs", "bytes"],
    [...figures].map(([name, { perSecond, cpu, p50, p99, p999 }]) => [
      name,
      (Math.round(perSecond / 100) * 100).toLocaleString("en"),
      cpu.toFixed(2),
      ...[p50, p99, p999].map((time) => time.toFixed(0)),
      allocation.get(name)?.toFixed(1) ?? "",
    ]),
  );
}

/** One figure, with a row for each contender and a column for each scenario. */
export function gridTable(outcomes: Outcome[], figure: keyof Figures, digits: number): string {
  const names = new Set(outcomes.flatMap(({ figures }) => [...figures.keys()]));
  return table(
    [
      "server",
      ...outcomes.map(({ scenario: s }) => s.pause ? "sparse" : `${s.size} B × ${s.peers}`),
    ],
    [...names].map((name) => [
      name,
      ...outcomes.map(({ figures }) => figures.get(name)?.[figure].toFixed(digits) ?? ""),
    ]),
  );
}

const OWN = { Deno: "Deno.listenDatagram", Bun: "Bun.udpSocket" };

type Target = [ours: string, peer: string, limit: number, figure?: "p50"];

function targetsFor(on: keyof typeof OWN): Target[] {
  const targets: Target[] = [
    ["blocking", "C", 1.15],
    ["blocking", ".NET", 1],
    ["promise", "C", 1.35],
    ["promise", OWN.Deno, 0.6],
    ["promise", OWN.Bun, 1],
    ["promise", OWN[on], 1.25, "p50"],
    ["batch", "C batch", 1.1],
    ["batch", OWN.Bun, 0.5],
    ["batch", OWN.Deno, 0.25],
    ["segments", `Keelson blocking, ${on}`, 0.1],
    ["runtime adapter", OWN[on], 1.25],
    ["node:dgram adapter", "Deno node:dgram", 1.25],
  ];
  return targets.map(([ours, ...rest]) => [`Keelson ${ours}, ${on}`, ...rest]);
}

/** Each target's ratio: of CPU under load, or of the round trip of a lone request. A miss is bold. */
export function targetTable(outcomes: Outcome[]): string {
  const label = ({ scenario }: Outcome): string => `${scenario.size} B × ${scenario.peers}`;
  const columns = [...new Set(outcomes.map(label))];
  const rows = [...targetsFor("Deno"), ...targetsFor("Bun")].map(([ours, peer, limit, figure]) => {
    const relevant = outcomes
      .filter(({ scenario }) =>
        !scenario.pause && (scenario.inFlight === 1) === (figure === "p50")
      );
    const ratios = columns.map((column) => {
      const rounds = relevant.find((outcome) => label(outcome) === column)?.rounds;
      const [a, b] = [rounds?.get(ours), rounds?.get(peer)];
      if (a === undefined || b === undefined) return "";
      // Taken round by round, as the machine's speed drifts.
      const ratio = median(a.map((run, round) => run[figure ?? "cpu"] / b[round][figure ?? "cpu"]));
      return ratio <= limit ? ratio.toFixed(2) : `**${ratio.toFixed(3)}**`;
    });
    const what = `${ours.replace("Keelson ", "")}${figure ? ", round trip" : ""}`;
    return [`${what} ÷ ${peer.replace(/^Keelson |, \w+$/g, "")}`, `${limit}`, ...ratios];
  });
  return table(["ratio", "target", ...columns], rows.filter((row) => row.slice(2).some(Boolean)));
}
