// @ts-nocheck: tests have no type annotations
import { assert, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { METERED_ENV } from "../../bench/support/allocation.ts";
import { is } from "../support/skip.ts";
import { needsMeter } from "../support/tools.ts";
import { onNative, runCase } from "./support.ts";

// An emulator takes thirty times as long over a datagram.
const GROUPS = is.emulated
  ? [["whole"], ["try"]]
  : [["whole", "offset", "try", "endPoint", "waiting"], ["batch", "segments", "event"]];

onNative("Allocation", (on) => {
  for (const forms of GROUPS) {
    it(
      `is under 1 byte a datagram, or 2 with event args, in the forms: ${forms.join(", ")}`,
      needsMeter,
      async () => {
        const options = { env: METERED_ENV, timeout: 58_000 };
        const { control, eventPerMillisecond, ...sizes } = await runCase(
          "allocation.ts",
          on,
          forms,
          options,
        );
        assert(control > 16, `the meter missed a subarray a round: ${control}`);
        assertEquals(Object.keys(sizes), forms);
        for (const [form, size] of Object.entries(sizes)) {
          // Letting timers run costs by the millisecond, which on a slow machine is more per datagram.
          assert(
            form === "event" ? size < 2 || eventPerMillisecond < 350 : size < 1,
            `${form}: ${size}`,
          );
        }
      },
    );
  }
});
