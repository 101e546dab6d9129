// @ts-nocheck: tests have no type annotations
import { readFileSync } from "node:fs";
import { assert, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { observe } from "./observe.ts";

it("Uri gives the answers that were recorded from .NET 10", () => {
  const lines = readFileSync(new URL("recorded.jsonl", import.meta.url), "utf8").trim().split("\n");
  assert(lines.length > 100);
  for (const [question, expected] of lines.map((line) => JSON.parse(line))) {
    const { isWellFormedOriginalString: _, ...actual } = observe(question);
    assertEquals(actual, expected, question.join(" "));
  }
});
