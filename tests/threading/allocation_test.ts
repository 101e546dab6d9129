// @ts-nocheck: tests have no type annotations
import { assert } from "@std/assert";
import { METERED_ENV } from "../../bench/support/allocation.ts";
import { runScript } from "../../bench/support/processes.ts";
import { needsMeter } from "../support/tools.ts";
import { it } from "./deadline.ts";

it("an uncontended lock and unlock allocates nothing", needsMeter, async () => {
  const script = new URL("../../bench/threading_allocation.ts", import.meta.url);
  const output = await runScript(script, { env: METERED_ENV });
  const { "a guard that is kept": control, ...all } = JSON.parse(output);
  const locks = Object.entries(all).filter(([name]) => !name.includes("using"));
  assert(control > 8, output);
  assert(locks.every(([, bytes]) => bytes < 2), output);
});
