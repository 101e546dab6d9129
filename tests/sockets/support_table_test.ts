// Holds the table of docs/sockets.md true.
import { readFileSync } from "node:fs";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ignore, prefix } from "./namespace.ts";
import { answerOf, PROBES } from "./probes.ts";
import { eachAdapter, runCase } from "./support.ts";

const page = readFileSync(new URL("../../docs/sockets.md", import.meta.url), "utf8");
const [header, _rule, ...rows] = page.match(/^\| feature .*\n(\|.*\n)+/m)[0].trim().split("\n")
  .map((line) => line.split("|").slice(1, -1).map((cell) => cell.trim()));

describe("The table of adapters", () => {
  it("has a probe for each row", () =>
    assertEquals(rows.map(([name]) => name), Object.keys(PROBES)));
});

eachAdapter("The table of adapters", (adapter) => {
  for (const row of rows) {
    const answer = row[header.indexOf(adapter.name)];
    if (answer === "-") continue;
    const [name] = row;
    const isConfined = /multicast|broadcast/i.test(name);
    it(`says ${answer} to ${name}`, { ignore: isConfined && ignore }, async () => {
      const found = isConfined
        ? await runCase("namespace.ts", adapter, ["probe", name], { prefix })
        : await answerOf(adapter, name);
      assertEquals(found, answer);
    });
  }
});
