// @ts-nocheck: tests have no type annotations
// Compares as `equal` of @std/assert 1.0 does. Unlike node:assert, that reads every property that it
// can list on an instance and its prototypes, so getters run, and it takes 0 and -0 as equal.

const BY_TEXT = [RegExp, URL, URLSearchParams];
const PLAIN = [null, Object.prototype, Array.prototype];

function listedKeys(object) {
  const keys = [];
  for (let at = object; !PLAIN.includes(at); at = Object.getPrototypeOf(at)) {
    keys.push(...Reflect.ownKeys(at));
  }
  return keys;
}

export function equal(first, second) {
  const pairs = new Map();

  function hasSameEntries(a, b) {
    const others = [...b.entries()];
    return a.size === b.size &&
      [...a.entries()].every(([key, value]) =>
        (b.has(key) && (a instanceof Set || isSame(value, b.get(key)))) ||
        others.some((other) => isSame(key, other[0]) && isSame(value, other[1]))
      );
  }

  function isSame(a, b) {
    if (a === b || Object.is(a, b)) return true;
    if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
    const [type, otherType] = [a, b].map((each) => Object.getPrototypeOf(each) ?? Object.prototype);
    if (type !== otherType) return false;
    if (a instanceof Date) return Object.is(+a, +b);
    if (BY_TEXT.some(({ prototype }) => prototype === type)) return `${a}` === `${b}`;
    if (a instanceof ArrayBuffer || a instanceof SharedArrayBuffer) {
      return isSame(new Uint8Array(a), new Uint8Array(b));
    }
    if (ArrayBuffer.isView(a) && !(a instanceof DataView)) {
      return a.length === b.length && a.every((item, index) => isSame(item, b[index]));
    }
    if (pairs.get(a) === b) return true;
    pairs.set(a, b);
    const verdict = hasSameMembers(a, b, type);
    if (!verdict) pairs.delete(a);
    return verdict;
  }

  function hasSameMembers(a, b, type) {
    if (Object.keys(a).length !== Object.keys(b).length) return false;
    if (a instanceof Map || a instanceof Set) return hasSameEntries(a, b);
    const keys = PLAIN.includes(type)
      ? Reflect.ownKeys({ ...a, ...b })
      : new Set([...listedKeys(a), ...listedKeys(b)]);
    return [...keys].every((key) => isSame(a[key], b[key]) && key in a === key in b);
  }

  return isSame(first, second);
}
