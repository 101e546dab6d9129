import { showAsText } from "../../internal/inspect.ts";

interface TimeValue {
  readonly ticks: bigint;
}

/**
 * Lets `console.log` show a class's text, and `<` compare its ticks, where it would silently
 * compare that text. Done here, the hooks stay out of the public types.
 */
export function installHooks(type: { prototype: TimeValue }): void {
  showAsText(type);
  Object.defineProperty(type.prototype, Symbol.toPrimitive, {
    value(this: TimeValue, hint: string): bigint | string {
      return hint === "number" ? this.ticks : this.toString();
    },
  });
}
