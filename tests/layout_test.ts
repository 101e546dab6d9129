import { readdirSync, readFileSync } from "node:fs";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";

const MAY_IMPORT = {
  internal: [],
  net: [],
  time: [],
  format: [],
  uri: ["net"],
  threading: ["time"],
  sockets: ["net", "time"],
};
const root = new URL("../", import.meta.url);

describe("Imports", () => {
  for (const [module, others] of Object.entries(MAY_IMPORT)) {
    it(`of ${module} run one way`, () => {
      const allowed = [module, ...others, "internal", "errors.ts"];
      const found = new Set();
      for (const name of readdirSync(new URL(`${module}/`, root), { recursive: true })) {
        if (!name.endsWith(".ts")) continue;
        const file = new URL(`${module}/${name.replaceAll("\\", "/")}`, root);
        for (
          const [, from] of readFileSync(file, "utf8").matchAll(
            /^(?:import|export|\}).* from "(.+)";$/gm,
          )
        ) {
          if (!from.startsWith("node:")) {
            found.add(new URL(from, file).href.slice(root.href.length).split("/")[0]);
          }
        }
      }
      assert(module === "internal" || found.has("errors.ts"));
      assertEquals([...found].filter((target) => !allowed.includes(target)), []);
    });
  }
});
