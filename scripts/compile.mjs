// Runs the TypeScript compiler over the library.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../", import.meta.url));

/** The source file of each entry point, by subpath. */
export const entryPoints = JSON.parse(readFileSync(join(root, "deno.json"), "utf8")).exports;

/** Lets declarations name `Symbol.dispose` whatever the target of the program that uses them. */
export const DISPOSABLE_LIB = '/// <reference lib="esnext.disposable" />\n';

const tsc = join(root, "node_modules/typescript/bin/tsc");

export const hasCompiler = existsSync(tsc);

/** Writes JavaScript and declarations into a folder. Their imports still end in ".ts". */
export function compile(folder, ...flags) {
  if (!hasCompiler) throw new Error("Cannot compile: TypeScript is not installed; run npm ci");
  execFileSync("node", [
    tsc,
    "--ignoreConfig",
    "--noCheck", // That is left to `deno check`, which has Deno's types.
    "--strict",
    "--declaration",
    "--verbatimModuleSyntax",
    // Some functions travel to Workers as text, so the compiler must not add helpers to them.
    ...["--target", "esnext", "--module", "preserve"],
    ...["--newLine", "lf", "--rootDir", ".", "--outDir", folder],
    ...flags,
    ...Object.values(entryPoints),
    "browser.ts",
  ], { cwd: root, stdio: ["ignore", 2, 2] });
}
