// Counts the bytes that this thread allocates.
import process from "node:process";
import v8 from "node:v8";
import { median } from "./harness.ts";
import { runtime } from "./processes.ts";

/** Bun keeps no running total, so its process must start with the collector off. */
export const METERED_ENV: Record<string, string> = { BUN_JSC_useGC: "0" };

/** Whether {@link allocatedBytes} works in this process. */
export const isMetered: boolean = runtime === "deno" || process.env.BUN_JSC_useGC === "0";

let profiler: v8.GCProfiler | undefined;
let freed = 0;
let collections = 0;

/**
 * The heap in use plus what collections have freed, less this function's own garbage. V8's
 * `total_allocated_bytes` agrees over a long run, but each reading adds up to a megabyte to it.
 */
function allocatedOnV8(): number {
  const used = v8.getHeapStatistics().used_heap_size;
  for (const { beforeGC, afterGC } of profiler?.stop().statistics ?? []) {
    freed += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
    collections++;
  }
  const total = used + freed;
  (profiler = new v8.GCProfiler()).start();
  freed = total - v8.getHeapStatistics().used_heap_size;
  return total;
}

/** On Deno, the garbage collections between the first and the last {@link allocatedBytes}. */
export function collectionCount(): number {
  return collections;
}

/** A running total: of V8's heap on Deno, and of resident memory on Bun. */
export function allocatedBytes(): number {
  if (!isMetered) throw new Error("Cannot count allocation on Bun: set BUN_JSC_useGC=0");
  return runtime === "bun" ? process.memoryUsage.rss() : allocatedOnV8();
}

/**
 * Bytes allocated per round of `loop(rounds)`: the median of five runs after two of warm-up, so
 * that a late compilation does not count and steady garbage does.
 */
export async function bytesPerRound(
  loop: (rounds: number) => unknown,
  rounds: number,
): Promise<number> {
  const runs: number[] = [];
  for (let run = 0; run < 7; run++) {
    const before = allocatedBytes();
    await loop(rounds);
    runs.push(Math.max(0, allocatedBytes() - before) / rounds);
  }
  return median(runs.slice(2));
}
