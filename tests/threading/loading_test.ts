import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import { isInstalled, runScript, runtime } from "../../bench/support/processes.ts";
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
      const run = (...command) => execFileSync("env", command, { cwd: folder, encoding: "utf8" });
      try {
        run("bun", "build", "--compile", "--minify", app, bare, "--outfile", "app");
        assertEquals(run("./app"), OUTPUT);
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  );
});
