const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/**
 * Makes `console.log` show the text of a class's instances, on Deno and Bun. Call it from a static
 * block: the hook then stays out of the public types.
 */
export function showAsText(type: { prototype: object }): void {
  Object.defineProperty(type.prototype, INSPECT, {
    configurable: true,
    writable: true,
    value(this: object): string {
      return this.toString();
    },
  });
}
