// @ts-nocheck: tests have no type annotations
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import {
  AutoResetEvent,
  Barrier,
  Mutex,
  Semaphore,
  SpinLock,
  Thread,
} from "../../threading/mod.ts";
import { it } from "./deadline.ts";
import { sharedInts, startJob } from "./support.ts";

describe("a counter without atomics", () => {
  it("is exact under each lock, with 8 threads", async () => {
    const pair = [new Mutex(), new Mutex()];
    const plans = [
      ["mutex", [new Mutex()], 250_000],
      ["semaphore", [new Semaphore(1, 1)], 250_000],
      ["spin", [new SpinLock()], 250_000],
      ["event", [new AutoResetEvent(true)], 250_000],
      ["any", [new Semaphore(1, 1), new Semaphore()], 10_000],
    ];
    const counter = sharedInts(plans.length + 1);
    const start = new Barrier(8);
    const threads = Array.from({ length: 8 }, (_, index) => {
      const all = ["all", index % 2 ? pair : pair.toReversed(), 10_000];
      return startJob("count", start, counter, [...plans, all]);
    });
    await Thread.joinAllAsync(threads);
    assertEquals([...counter], [2e6, 2e6, 2e6, 2e6, 80_000, 80_000]);
  });

  it("is exact beside a thread that locks as layout version 1 first did", async () => {
    const [mutex, counter] = [new Mutex(), sharedInts(1)];
    await Thread.joinAllAsync([
      startJob("countWithoutClaims", mutex, counter, 1e6),
      ...[1, 2].map(() => startJob("count", new Barrier(1), counter, [["mutex", [mutex], 1e6]])),
    ]);
    assertEquals(counter[0], 3e6);
  });

  it("is exact under tasks on several threads", async () => {
    const counters = [sharedInts(1), sharedInts(1)];
    const threads = [new Mutex(), new Semaphore(1, 1)].flatMap((primitive, index) =>
      [1, 2].map(() => startJob("countAsync", primitive, counters[index], 20_000))
    );
    await Thread.joinAllAsync(threads);
    assertEquals(counters.map((counter) => counter[0]), [120_000, 120_000]);
  });
});
