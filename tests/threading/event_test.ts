// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertFalse } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { AutoResetEvent, ManualResetEvent, WaitHandle } from "../../threading/mod.ts";
import { it } from "./deadline.ts";
import { PATIENCE, startJob } from "./support.ts";

describe("ManualResetEvent", () => {
  it("stays set until it is reset", () => {
    const event = new ManualResetEvent(true);
    assert(event.waitOne(0) && event.waitOne());
    event.reset();
    assertFalse(event.waitOne(1));
  });

  it("releases every task that waited, though reset at once", async () => {
    const event = new ManualResetEvent(false);
    const blocked = WaitHandle.waitAllAsync([event, new ManualResetEvent(false)], 5);
    const waits = [event.waitOneAsync(), WaitHandle.waitAnyAsync([event, event])];
    event.set();
    event.reset();
    assertEquals(await Promise.all([...waits, blocked]), [true, 0, false]);
    assertFalse(await event.waitOneAsync(1));
  });

  it("never loses another thread's pulse in signalAndWait", async () => {
    const [ping, pong] = [new AutoResetEvent(false), new ManualResetEvent(false)];
    const thread = startJob("pulse", ping, pong, 200);
    for (let round = 0; round < 100; round++) {
      assert(WaitHandle.signalAndWait(ping, pong, PATIENCE));
      while (pong.waitOne(0));
      assert(await WaitHandle.signalAndWaitAsync(ping, pong, PATIENCE));
      while (pong.waitOne(0));
    }
    await thread.joinAsync();
  });
});

describe("AutoResetEvent", () => {
  it("lets one wait through, and does not count", () => {
    const event = new AutoResetEvent(true);
    event.set();
    assertEquals([event.waitOne(0), event.waitOne(0)], [true, false]);
    event.set();
    event.reset();
    assertFalse(event.waitOne(1));
  });

  it("releases one waiting task for each set", async () => {
    const event = new AutoResetEvent(false);
    const waits = [event.waitOneAsync(), event.waitOneAsync(), event.waitOneAsync(5)];
    event.set();
    event.set();
    assertEquals(await Promise.all(waits), [true, true, false]);
  });
});
