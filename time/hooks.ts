import { formatSymbol } from "../internal/format_symbol.ts";
import { showAsText } from "../internal/inspect.ts";

interface TimeValue {
  readonly ticks: bigint;
  toString(letter?: string): string;
}

/**
 * Lets `console.log` show a class's text, `format` pass it a letter, and `<` compare its ticks,
 * where it would silently compare that text. Done here, the hooks stay out of the public types.
 */
export function installHooks(type: { prototype: TimeValue }): void {
  showAsText(type);
  Object.defineProperties(type.prototype, {
    [formatSymbol]: {
      value(this: TimeValue, specifier: string): string {
        return this.toString(specifier);
      },
    },
    [Symbol.toPrimitive]: {
      value(this: TimeValue, hint: string): bigint | string {
        return hint === "number" ? this.ticks : this.toString();
      },
    },
  });
}
