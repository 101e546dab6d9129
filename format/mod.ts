/**
 * Values to text and back: {@linkcode format} with .NET's braces, {@linkcode sprintf} with C's
 * conversions and glibc's rounding, {@linkcode parse} and {@linkcode Color}. The text is the same
 * on every machine, whatever its locale.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Color, format, parse, sprintf } from "@keelson/core/format";
 *
 * assert.equal(format("{0,-6}{1:N2}", "total", 1234.5), "total 1,234.50");
 * assert.equal(sprintf("%-6s%#06x", "flags", 42), "flags 0x002a");
 * assert.equal(parse(Color, "steel blue").toArgb(), 0xff4682b4);
 * ```
 *
 * @module
 */
export { FormatError } from "../errors.ts";
export { formatSymbol } from "../internal/format_symbol.ts";
export { Color } from "./color.ts";
export { format } from "./format.ts";
export type { Formattable } from "./formattable.ts";
export { type Parsable, parse, tryParse } from "./parse.ts";
export { sprintf } from "./sprintf.ts";
