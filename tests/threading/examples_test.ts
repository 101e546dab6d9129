// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { runScript, startScript } from "../../bench/support/processes.ts";
import { it } from "./deadline.ts";
import { freshName, needsNames } from "./support.ts";

const example = (name) => new URL(`../../examples/${name}.ts`, import.meta.url);

describe("examples", () => {
  it("semaphore_pool admits five threads, three at most at a time", async () => {
    const lines = (await runScript(example("semaphore_pool"))).trim().split("\n");
    assertEquals(lines[5], "The main thread releases three places.");
    let inside = 0;
    for (const line of lines) {
      inside += Number(line.endsWith("enters.")) - Number(line.endsWith("leaves."));
      assert(inside <= 3);
    }
    assertEquals([lines.length, lines.at(-1)], [22, "All threads have ended."]);
  });

  it("single_instance turns a second copy away, and survives a kill", needsNames, async () => {
    using fresh = freshName();
    const start = (seconds) =>
      startScript(example("single_instance"), { args: [seconds, fresh.name] });
    await using first = start(30);
    assertEquals(await first.line(), "This is the only copy.");
    const second = await start(0).ended;
    assertEquals([second.code, second.stdout], [1, "Another copy is running.\n"]);
    first.kill();
    await first.ended;
    assertStringIncludes((await start(0).ended).stdout, "takes over.\nThis is the only copy.");
  });
});
