// @ts-nocheck: tests have no type annotations
import nodeAssert from "node:assert";
import { assert, assertEquals, assertFalse, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as keelson from "../../mod.ts";
import { equal } from "../support/std/equal.ts";
import { readAll, SAMPLES } from "./samples.ts";

const { AddressFamily, IPEndPoint, SocketAddress, UnixDomainSocketEndPoint, Uri, UriKind } =
  keelson;

/** Only a failed assertion means "different": any other error is a fault. */
const passes = (check) => (a, b) => {
  try {
    check(a, b);
    return true;
  } catch (error) {
    if (error.name === "AssertionError" || /expect\(/.test(error.message)) return false;
    throw error;
  }
};

const COMPARERS = {
  "deepStrictEqual": passes(nodeAssert.deepStrictEqual),
  "deepEqual": passes(nodeAssert.deepEqual),
  "@std/assert's rules": equal,
};
if ("Bun" in globalThis) {
  const { expect } = await import("bun:test" as string);
  COMPARERS.toEqual = passes((a, b) => expect(a).toEqual(b));
  COMPARERS.toStrictEqual = passes((a, b) => expect(a).toStrictEqual(b));
}

describe("A deep comparison", () => {
  for (const [name, rows] of Object.entries(SAMPLES)) {
    it(`goes by the contents of a ${name}`, () => {
      const all = rows.flatMap((row, index) => row.map((make) => ({ make, index })));
      for (const [comparer, isEqual] of Object.entries(COMPARERS)) {
        for (const [i, a] of all.entries()) {
          for (const [j, b] of all.entries()) {
            const verdict = isEqual({ value: readAll(a.make()) }, { value: b.make() });
            assertStrictEquals(verdict, a.index === b.index, `${comparer}, samples ${i} and ${j}`);
          }
        }
      }
    });
  }

  it("has samples of every value class", () => {
    const classes = Object.keys(keelson).filter((name) =>
      keelson[name].prototype?.equals && !("handle" in keelson[name].prototype)
    );
    assertEquals(classes.filter((name) => !(name in SAMPLES)), ["EndPoint"]);
  });

  it("follows a socket address as its bytes change", () => {
    const [a, b] = ["1.1.1.1:1", "1.1.1.1:2"].map((text) => IPEndPoint.parse(text).serialize());
    a.buffer[3] = 2;
    for (const isEqual of Object.values(COMPARERS)) assert(isEqual(a, b));
  });

  it("by own properties ignores a socket address's capacity, and takes any family", () => {
    const roomy = new SocketAddress(AddressFamily.Unspecified);
    for (const endPoint of [IPEndPoint.parse("1.1.1.1:1"), new UnixDomainSocketEndPoint("/a")]) {
      nodeAssert.notDeepStrictEqual(roomy, endPoint.serialize());
      roomy.size = endPoint.serialize(roomy.buffer);
      nodeAssert.deepStrictEqual(roomy, endPoint.serialize());
    }
  });
});

describe("A value", () => {
  it("stays as it is when its properties are written to", () => {
    for (const make of Object.values(SAMPLES).flat(2)) {
      const value = make();
      if (typeof value.equals !== "function" || value instanceof keelson.UriBuilder) continue;
      const own = { ...value };
      for (const key of Reflect.ownKeys(value)) Reflect.set(value, key, 7);
      assert(value.equals(make()));
      assertStrictEquals(JSON.stringify(value), JSON.stringify(make()));
      // Some samples are constants, which other tests compare.
      for (const [key, item] of Object.entries(own)) Reflect.set(value, key, item);
    }
  });

  it("that is a relative Uri is still an instance of its class alone", () => {
    class Link extends Uri {}
    const [uri, link] = [Uri, Link].map((type) => new type("a", UriKind.Relative));
    assert(uri instanceof Uri && link instanceof Uri && link instanceof Link);
    assertFalse(uri instanceof Link || {} instanceof Uri || null instanceof Uri);
    assertStrictEquals(uri.constructor, Uri);
  });
});
