import { assert } from "@std/assert";
import { METERED_ENV } from "../../bench/support/allocation.ts";
import { runScript } from "../../bench/support/processes.ts";
import { it } from "./deadline.ts";

it("an uncontended lock and unlock allocates nothing", async () => {
  const script = new URL("../../bench/threading_allocation.ts", import.meta.url);
  const output = await runScript(script, { env: METERED_ENV });
  const { "a guard that is kept": control, ...locks } = JSON.parse(output);
  assert(control > 8, output);
  assert(Object.values(locks).every((bytes) => bytes < 2), output);
});
