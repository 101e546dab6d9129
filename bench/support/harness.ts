// One list of cases for both runtimes: `deno bench FILE` registers them with Deno.bench, and
// `deno run -A FILE` or `bun FILE` times them here, interleaved, and prints medians.
import { runtime } from "./processes.ts";

/** Does the measured thing `count` times. Returning a value keeps the work from being dropped. */
export type Case = (count: number) => unknown;

const SAMPLES = 15;
const SAMPLE_MS = 15;

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

async function time(run: Case, count: number): Promise<number> {
  const start = performance.now();
  await run(count);
  return performance.now() - start;
}

/** Compares cases. The first is the baseline: each line says how many times as long it takes. */
export async function compare(group: string, cases: Record<string, Case>): Promise<void> {
  const entries = Object.entries(cases);
  if (runtime === "deno" && isDenoBench()) {
    entries.forEach(([name, run], index) => {
      const options = { group, baseline: index === 0 };
      Deno.bench(`${name} (x1000)`, options, async () => void await run(1000));
    });
    return;
  }
  const counts: number[] = [];
  for (const [, run] of entries) {
    let count = 1;
    while (await time(run, count) < SAMPLE_MS || await time(run, count) < SAMPLE_MS) count *= 2;
    counts.push(count);
  }
  const samples = entries.map((): number[] => []);
  for (let sample = 0; sample < SAMPLES; sample++) {
    for (const [index, [, run]] of entries.entries()) {
      samples[index].push(await time(run, counts[index]) * 1e6 / counts[index]);
    }
  }
  console.log(`${group} (${runtime})`);
  const medians = samples.map(median);
  entries.forEach(([name], index) => {
    const nanoseconds = medians[index].toFixed(1).padStart(12);
    const ratio = (medians[index] / medians[0]).toFixed(2).padStart(9);
    console.log(`  ${name.padEnd(40)}${nanoseconds} ns${ratio} x`);
  });
}

/** Outside `deno bench`, Deno.bench is a function that takes no parameter and does nothing. */
function isDenoBench(): boolean {
  return Deno.bench.length > 0;
}
