// @ts-nocheck: tests have no type annotations
// Reads the numbers that MinGW's Windows headers define (Debian: mingw-w64-common).
import { existsSync, readFileSync } from "node:fs";
import process from "node:process";

const FOLDER = "/usr/share/mingw-w64/include";

/** Options for a test that reads the headers. Without them it is skipped, or in CI fails. */
export const needsWindowsHeaders = {
  ignore: !existsSync(FOLDER) && !process.env.KEELSON_REQUIRE_TOOLS,
};

/** The macros of these files that are a number, or a number added to `WSABASEERR`. */
export function windowsConstants(...files) {
  const text = files.map((file) => readFileSync(`${FOLDER}/${file}`, "latin1")).join("");
  const macro =
    /^#\s*define\s+(\w+)\s+(?:__MSABI_LONG)?\(?(WSABASEERR ?\+ ?)?(0x[\da-f]+|\d+)[ul]*\s*\)?\s*(?:\/\*.*)?$/gim;
  return Object.fromEntries(
    [...text.matchAll(macro)].map((
      [, name, base, digits],
    ) => [name, Number(digits) + (base ? 10000 : 0)]),
  );
}
