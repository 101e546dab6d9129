const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/**
 * Makes `console.log` show what `view` gives for a class's instances, on Deno and Bun. Call it from
 * a static block: the hook then stays out of the public types.
 */
export function showAs<T>(type: { prototype: T }, view: (instance: T) => unknown): void {
  Object.defineProperty(type.prototype, INSPECT, {
    configurable: true,
    writable: true,
    value(this: T): unknown {
      return view(this);
    },
  });
}

/** Makes `console.log` show the text of a class's instances. */
export function showAsText(type: { prototype: object }): void {
  showAs(type, (instance) => instance.toString());
}
