// Counts the bytes that this thread allocates.
import process from "node:process";
import { getHeapStatistics } from "node:v8";
import { runtime } from "./processes.ts";

/** Bun keeps no running total, so its process must start with the collector off. */
export const METERED_ENV: Record<string, string> = { BUN_JSC_useGC: "0" };

/** Whether {@link allocatedBytes} works in this process. */
export const isMetered: boolean = runtime === "deno" || process.env.BUN_JSC_useGC === "0";

/** A running total: V8's own count on Deno, and resident memory on Bun. */
export function allocatedBytes(): number {
  if (!isMetered) throw new Error("Cannot count allocation on Bun: set BUN_JSC_useGC=0");
  if (runtime === "bun") return process.memoryUsage.rss();
  return (getHeapStatistics() as unknown as { total_allocated_bytes: number })
    .total_allocated_bytes;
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
  return runs.slice(2).sort((a, b) => a - b)[2];
}
