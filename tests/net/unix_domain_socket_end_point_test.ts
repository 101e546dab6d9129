// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertFalse, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import process from "node:process";
import {
  AddressFamily,
  IPEndPoint,
  SocketAddress,
  UnixDomainSocketEndPoint,
} from "../../net/mod.ts";

const unix = (path) => new UnixDomainSocketEndPoint(path);

describe("UnixDomainSocketEndPoint", { ignore: process.platform !== "linux" }, () => {
  it("ends a path with a NUL, and an abstract name with its size", () => {
    for (
      const [path, native, text] of [
        ["/é", [1, 0, 47, 0xc3, 0xa9, 0], "/é"],
        ["\0a\0b", [1, 0, 0, 97, 0, 98], "@a\0b"],
      ]
    ) {
      const bytes = new Uint8Array(7).fill(9);
      assertEquals([unix(path).serialize(bytes), unix(path).socketAddressSize], [6, 6]);
      assertEquals([...bytes], [...native, 9]);
      assertEquals(unix("x").create(bytes.subarray(0, 6)).path, path);
      assertEquals(unix(path).serialize().toEndPoint().toJSON(), text);
    }
  });

  it("limits the name in bytes", () => {
    assertEquals(unix("a".repeat(107)).serialize().size, 110);
    assertEquals(unix("\0".repeat(108)).serialize().size, 110);
    assertThrows(() => unix("é".repeat(54)), RangeError, "108 bytes, and the limit is 107");
    assertThrows(() => unix("\0".repeat(109)), RangeError, "limit is 108");
  });

  it("refuses a path that would name another file", () => {
    assertThrows(() => unix(""), RangeError, "empty");
    assertThrows(() => unix("a\0b"), RangeError, "NUL");
    assertThrows(() => unix("a\ud800"), RangeError, "surrogate");
    assertThrows(() => unix(1), TypeError);
  });

  it("gives an unnamed peer an empty path", () => {
    const address = unix("/stale").serialize();
    for (address.size of [0, 2]) assertEquals(address.toEndPoint().path, "");
    assertEquals(unix("x").create(new Uint8Array(0)).serialize().size, 2);
  });

  it("keeps a name that is not UTF-8, in a copy", () => {
    const bytes = Buffer.from([1, 0, 0, 0xff]);
    const first = unix("x").create(bytes);
    bytes[3] = 0xfe;
    assertFalse(first.equals(unix("x").create(bytes)));
    assertEquals([...first.serialize().buffer.subarray(0, 4)], [1, 0, 0, 0xff]);
  });

  it("reads a path that fills the address and has no NUL", () => {
    const address = new SocketAddress(AddressFamily.Unix);
    address.buffer.fill(97, 2);
    assertEquals(address.toEndPoint().path, "a".repeat(108));
    assert(address.toEndPoint().serialize().equals(address));
  });

  it("create refuses another family", () => {
    const address = IPEndPoint.parse("1.2.3.4").serialize();
    assertThrows(() => unix("x").create(address), RangeError, "InterNetwork");
  });
});
