// @ts-nocheck: tests have no type annotations
// This file stays away from node:test, which would load Deno's timers before the library does.
import assert from "node:assert/strict";
import { ManualResetEvent } from "../../threading/mod.ts";

globalThis.Deno?.test("ManualResetEvent.set runs no microtask of the caller", async () => {
  const event = new ManualResetEvent(false);
  const wait = event.waitOneAsync();
  let hasRun = false;
  Promise.resolve().then(() => hasRun = true);
  event.set();
  assert.equal(hasRun, false);
  assert(await wait);
});
