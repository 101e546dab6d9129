// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertFalse, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { AddressFamily, FormatError, IPAddress, IPEndPoint, SocketAddress } from "../../net/mod.ts";

describe("IPEndPoint.parse", () => {
  it("takes an optional decimal port, which IPv6 has only after brackets", () => {
    for (
      const [text, printed] of [
        ["1.2.3.4", "1.2.3.4:0"],
        ["1.2.3.4:65535", "1.2.3.4:65535"],
        ["1.2.3.4:010", "1.2.3.4:10"],
        ["::1", "[::1]:0"],
        ["[::1]", "[::1]:0"],
        ["::1:80", "[::0.1.0.128]:0"],
        ["[fe80::1%7]:80", "[fe80::1%7]:80"],
      ]
    ) assertEquals(JSON.stringify(IPEndPoint.parse(text)), `"${printed}"`);
  });

  it("names the cause of a refusal", () => {
    for (
      const [text, cause] of [
        ["[::1]x80", 'only ":" and a port may follow the "]"'],
        ["[::1]:0x50", "the port is not a decimal number"],
        ["[::1]:80:80", "the port is not a decimal number"],
        ["1.2.3.4:", 'the port after ":" is missing'],
        ["1.2.3.4:65536", "the port is above 65535"],
        ["1.2.3.4:4294967376", "the port is above 65535"],
        ["1.2.3.4:-1", "the port is negative"],
        ["1.2.3.4: 80", "the port is not a decimal number"],
        [":80", "the address is empty"],
        [" 1.2.3.4:80", "it has white space around it"],
        ["udp://1.2.3.4:80", "it is a URI, which the Uri class reads"],
        ["localhost:80", "a host name needs a DnsEndPoint"],
        ["[::1:80", 'the "[" is never closed'],
      ]
    ) {
      const { message } = assertThrows(() => IPEndPoint.parse(text), FormatError);
      assertEquals(message, `Cannot parse "${text}" as an end point: ${cause}`);
      assertStrictEquals(IPEndPoint.tryParse(text), null);
      assertStrictEquals(IPEndPoint.tryParse(text, { legacy: true }), null);
    }
  });
});

describe("IPEndPoint", () => {
  it("takes the address as text", () => {
    assertEquals(`${new IPEndPoint("127.0.0.1", 53)}`, "127.0.0.1:53");
    assertEquals(`${new IPEndPoint("fe80::1%3", 53)}`, "[fe80::1%3]:53");
    assertThrows(() => new IPEndPoint("localhost", 53), FormatError, "needs a DnsEndPoint");
    assertThrows(() => new IPEndPoint("1.2.3.4:53", 53), FormatError, "it has a port");
    assertThrows(() => new IPEndPoint("010.0.0.1", 53), FormatError, "010.0.0.1");
  });

  it("checks its arguments", () => {
    assertThrows(() => new IPEndPoint(0x7f000001, 80), TypeError, "an IPAddress");
    assertThrows(() => new IPEndPoint(IPAddress.Any, "80"), TypeError, "port");
    for (const port of [-1, 65536, 1.5, NaN]) {
      assertThrows(() => new IPEndPoint(IPAddress.Any, port), RangeError, "port");
    }
  });

  it("serialize writes every byte of the sockaddr and no other", () => {
    const bytes = new Uint8Array(30).fill(9);
    assertEquals(IPEndPoint.parse("1.2.3.4:258").serialize(bytes.subarray(1)), 16);
    assertEquals([...bytes.subarray(3, 18)], [1, 2, 1, 2, 3, 4, 0, 0, 0, 0, 0, 0, 0, 0, 9]);
    bytes.fill(9);
    assertEquals(IPEndPoint.parse("[100::2%259]:80").serialize(bytes), 28);
    const zeros = (count) => new Array(count).fill(0);
    assertEquals([...bytes.subarray(2, 29)], [
      0,
      80,
      ...zeros(4),
      1,
      ...zeros(14),
      2,
      3,
      1,
      0,
      0,
      9,
    ]);
  });

  it("serialize leaves a small buffer alone", () => {
    const bytes = new Uint8Array(27);
    assertThrows(() => IPEndPoint.parse("[::1]:80").serialize(bytes), RangeError, "28 bytes");
    assertEquals(bytes, new Uint8Array(27));
    assertThrows(() => IPEndPoint.parse("::1").serialize(null), TypeError, "a Uint8Array");
  });

  it("create reads either family from either form", () => {
    const template = new IPEndPoint(IPAddress.Any, 0);
    for (const text of ["200.2.3.4:65535", "[fe80::1%4294967295]:1"]) {
      const endPoint = IPEndPoint.parse(text);
      const address = endPoint.serialize();
      assertEquals(address.size, endPoint.socketAddressSize);
      assertEquals(address.family, endPoint.addressFamily);
      assert(template.create(address).equals(endPoint));
      assert(template.create(address.buffer).equals(endPoint));
      assertThrows(() => template.create(address.buffer.subarray(0, -1)), RangeError, "bytes");
    }
    assertThrows(() => template.create(new Uint8Array(0)), RangeError, "0 bytes");
    assertThrows(() => template.create(new SocketAddress(AddressFamily.Unix)), RangeError, "Unix");
    assertThrows(() => template.create("1.2.3.4:80"), TypeError);
  });

  it("compares by address, then by port", () => {
    const [a, b, c] = ["1.1.1.1:9", "1.1.1.1:80", "1.1.1.2:1"].map((text) =>
      IPEndPoint.parse(text)
    );
    assertEquals([a.compareTo(b), c.compareTo(b), a.compareTo(a)], [-1, 1, 0]);
    assertFalse(a.equals(b));
    assertFalse(a.hashCode() === b.hashCode());
    assertEquals(a.hashCode(), IPEndPoint.parse("1.1.1.1:9").hashCode());
  });
});
