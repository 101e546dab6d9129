// @ts-nocheck: tests have no type annotations
import { assertEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findProgram, isInstalled, runScript, runtime } from "../../bench/support/processes.ts";
import { is } from "../support/skip.ts";
import { it } from "./deadline.ts";
import { fixture, onlyWith } from "./support.ts";

const [app, bare] = ["app.ts", "bare.ts"].map((name) => fileURLToPath(fixture(name)));
const OUTPUT = "started\n0 2\n";

describe("Thread.start", () => {
  it(
    "needs to read only the module, if no primitive is passed",
    { ignore: runtime !== "deno" },
    async () => {
      assertEquals(
        await runScript(app, { ...onlyWith(`--allow-read=${bare}`), args: ["plain"] }),
        "started\nundefined 0\n",
      );
    },
  );

  it(
    "works in a minified executable, whose program runs once",
    { ignore: !isInstalled("bun") },
    () => {
      const folder = mkdtempSync(`${tmpdir()}/keelson-`);
      const run = (program, ...args) =>
        execFileSync(program, args, { cwd: folder, encoding: "utf8" });
      try {
        run(findProgram("bun"), "build", "--compile", "--minify", app, bare, "--outfile", "app");
        assertEquals(run(join(folder, is.windows ? "app.exe" : "app")), OUTPUT);
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  );
});
