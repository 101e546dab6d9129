// @ts-nocheck: tests have no type annotations
import {
  assert,
  assertEquals,
  assertFalse,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { inspect } from "node:util";
import { IPEndPoint, SocketAddressMap } from "../../net/mod.ts";

const peer = (port) => IPEndPoint.parse(`192.0.2.1:${port}`).serialize();

describe("SocketAddressMap", () => {
  it("copies keys on the way in and on the way out", () => {
    const key = peer(1);
    const map = new SocketAddressMap([[key, "a"]]);
    key.port = [...map.keys()][0].port = [...map][0][0].port = 2;
    assertEquals([map.get(peer(1)), map.has(peer(1)), map.has(key)], ["a", true, false]);
  });

  it("getOrInsert and getOrInsertComputed store only for a new peer", () => {
    const map = new SocketAddressMap();
    assertEquals([map.getOrInsert(peer(1), "a"), map.getOrInsert(peer(1), "b")], ["a", "a"]);
    assertEquals(map.getOrInsertComputed(peer(1), () => assert(false)), "a");
    const key = peer(2);
    assertEquals(map.getOrInsertComputed(key, (copy) => key.port = ++copy.port), 3);
    assertEquals([map.get(peer(2)), map.size], [3, 2]);
  });

  it("forEach goes in order of insertion, and lets the callback delete and add", () => {
    const map = new SocketAddressMap([3, 1, 2].map((port) => [peer(port), port]));
    const seen = [];
    map.forEach(function (value, key, owner) {
      assertStrictEquals(owner, map);
      this.push(value);
      assert(map.delete(key));
      if (value === 3) map.delete(peer(1));
      if (value === 2) map.set(peer(9), 9);
    }, seen);
    assertEquals([seen, map.size], [[3, 2, 9], 0]);
  });

  it("keeps apart peers whose hashes collide", () => {
    const colliding = (port) => Object.assign(peer(port), { hashCode: () => 7 });
    for (const order of [[1, 2, 3], [2, 3, 1], [3, 1, 2]]) {
      const map = new SocketAddressMap([1, 2, 3].map((port) => [colliding(port), port]));
      for (const [index, port] of order.entries()) {
        for (const left of order.slice(index)) assertEquals(map.get(colliding(left)), left);
        assert(map.delete(colliding(port)));
        assertFalse(map.has(colliding(port)));
      }
    }
  });

  it("has a hash that spreads neighbouring peers", () => {
    const key = peer(0);
    const hashes = new Set();
    for (let port = 0; port < 65536; port++) hashes.add(Object.assign(key, { port }).hashCode());
    assert(hashes.size > 65500); // Chance alone gives two collisions.
  });

  it("refuses other keys and callbacks", () => {
    const map = new SocketAddressMap();
    assertThrows(() => map.get(IPEndPoint.parse("1.2.3.4")), TypeError, "a SocketAddress");
    assertThrows(() => map.forEach(), TypeError, "a function");
  });

  it("shows its entries on the console", () => {
    assertStringIncludes(inspect(new SocketAddressMap([[peer(1), 5]])), "192.0.2.1:1 => 5");
  });
});
