// @ts-nocheck: tests have no type annotations
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { fileURLToPath } from "node:url";
import { findProgram, startCommand } from "../../bench/support/processes.ts";
import { is, skipIf } from "../support/skip.ts";

describe("The compiler", () => {
  it(
    "refuses a kind in the millisecond's place, and no other use of it",
    skipIf(!is.deno, "it is Deno's compiler on either runtime"),
    async () => {
      const file = fileURLToPath(new URL("./kind_types.ts", import.meta.url));
      await using child = startCommand([findProgram("deno"), "check", "--quiet", file], {
        timeout: 55_000,
      });
      const { code, stderr } = await child.ended;
      assertEquals(code, 0, stderr);
    },
  );
});
