import type { formatSymbol } from "../internal/format_symbol.ts";

/**
 * An object that formats itself: `format` hands it the specifier of its item. `DateTime` and
 * `TimeSpan` do so.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { format, formatSymbol, type Formattable } from "@keelson/core/format";
 *
 * class Celsius implements Formattable {
 *   constructor(readonly degrees: number) {}
 *
 *   [formatSymbol](specifier: string): string {
 *     return specifier === "K" ? format("{:F2} K", this.degrees + 273.15) : `${this.degrees} °C`;
 *   }
 * }
 *
 * assert.equal(format("{0} is {0:K}", new Celsius(20)), "20 °C is 293.15 K");
 * ```
 */
export interface Formattable {
  /**
   * Gives the object's text. Throw a `FormatError` for a specifier that means nothing to it.
   *
   * @param specifier What stands between the colon and the closing brace, or `""`.
   * @returns The text, which `format` then aligns.
   */
  [formatSymbol](specifier: string): string;
}
