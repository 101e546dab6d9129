// What makes values compare by their contents under node:assert, Bun's `expect` and @std/assert.
//
// The first two see only an object's own enumerable properties. So a value keeps its state in
// private fields, and a copy in plain ones whose names start with "_". Nothing reads the copy, so
// writing to it changes no value; freezing would take half as long again as parsing an address.
//
// @std/assert also reads every getter that it can list on the prototypes. That goes wrong for a
// getter that throws, that makes a new value of its own class, or that tells how a value was spelled.

/**
 * For a mutable class, whose copy would go stale: gives a function that adds `_contents` to a new
 * instance, as a getter. That costs the constructor up to 200 ns.
 */
export function liveContents<T extends object>(read: (instance: T) => unknown): (to: T) => void {
  const descriptor = {
    enumerable: true,
    get(this: T): unknown {
      return read(this);
    },
  };
  return (instance) => void Object.defineProperty(instance, "_contents", descriptor);
}

/**
 * Keeps getters from @std/assert, by moving them to a prototype that lists nothing. Reading one
 * then takes some 30 ns more, as does an `instanceof` that is false.
 */
export function unlistGetters<T extends object>(
  type: { prototype: T },
  ...names: (keyof T & string)[]
): void {
  const { prototype } = type;
  const holder = Object.create(Object.getPrototypeOf(prototype));
  for (const name of names) {
    Object.defineProperty(holder, name, Object.getOwnPropertyDescriptor(prototype, name)!);
    delete prototype[name];
  }
  Object.setPrototypeOf(prototype, new Proxy(holder, { ownKeys: () => [] }));
}

/**
 * Keeps all getters from @std/assert, but only on the instances of `subclass`, which go on passing
 * for instances of `type` itself. The others lose no speed.
 */
export function unlistAllGetters(
  type: { prototype: object },
  subclass: { prototype: object },
): void {
  const { prototype } = subclass;
  const handler = { ownKeys: () => [], getPrototypeOf: () => Object.prototype };
  Object.setPrototypeOf(prototype, new Proxy(type.prototype, handler));
  prototype.constructor = type as never;
  const { isPrototypeOf } = Object.prototype;
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: typeof type, value: object): boolean {
      return this === type && isPrototypeOf.call(prototype, value) ||
        isPrototypeOf.call(this.prototype, value);
    },
  });
}
