// Builds dist/ for the npm package: Deno refuses TypeScript under node_modules.
//
// With --if-possible, a missing compiler is no error. Bun installs none for a git dependency, and
// runs the source.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { compile, DISPOSABLE_LIB, hasCompiler, root } from "./compile.mjs";

// The compiler's own rewriting skips declarations, and wraps each import() in a helper.
const STATIC_IMPORT = /^((?:import|export) (?:.* from )?"\.[^"]*)\.ts(?=";$)/gm;
const IMPORTED_TYPE = /(\bimport\("\.[^"]*)\.ts(?="\)\.)/g;

if (hasCompiler || !process.argv.includes("--if-possible")) {
  const dist = join(root, "dist");
  rmSync(dist, { recursive: true, force: true });
  compile(dist);
  for (const name of readdirSync(dist, { recursive: true })) {
    if (!/\.[jt]s$/.test(name)) continue;
    const file = join(dist, name);
    const text = (name.endsWith(".d.ts") ? DISPOSABLE_LIB : "") + readFileSync(file, "utf8");
    writeFileSync(file, text.replace(STATIC_IMPORT, "$1.js").replace(IMPORTED_TYPE, "$1.js"));
  }
}
