// @ts-nocheck: tests have no type annotations
// recorded.tsv holds answers of .NET 10 and glibc 2.36, written by tests/oracles/time/compare.ts.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import { answer } from "./answer.ts";
import { inZone, ZONES } from "./support.ts";

const rows = readFileSync(new URL("./recorded.tsv", import.meta.url), "utf8").split("\n").map((
  line,
) => line.split("\t"));

describe("DateTime and TimeSpan", () => {
  for (const zone of ["UTC", ...ZONES]) {
    it(`give the recorded answers of .NET and glibc in ${zone}`, () => {
      const cases = rows.filter((row) => row[0] === zone);
      assert(cases.length > 20);
      inZone(zone, () => {
        for (const [, expected, ...question] of cases) {
          assertEquals(answer(question.join("\t")), expected, question.join(" "));
        }
      });
    });
  }
});
