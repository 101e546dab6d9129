// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertFalse, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { AddressFamily, DnsEndPoint, FormatError, NotSupportedError } from "../../net/mod.ts";

describe("DnsEndPoint", () => {
  it("parse reads a name or an address, and an optional port", () => {
    for (
      const [text, host, port, printed = text] of [
        ["Cache.example:6379", "Cache.example", 6379],
        ["_sip._udp.example.", "_sip._udp.example.", 0, "_sip._udp.example.:0"],
        ["bücher.example:1", "bücher.example", 1],
        ["1.2.3.4:80", "1.2.3.4", 80],
        ["1.example:80", "1.example", 80],
        ["[::1]:80", "::1", 80],
        ["::1", "::1", 0, "[::1]:0"],
      ]
    ) {
      const endPoint = DnsEndPoint.parse(text);
      assertEquals([endPoint.host, endPoint.port, endPoint.toJSON()], [host, port, printed]);
    }
  });

  it("parse names the cause of a refusal", () => {
    for (
      const [text, cause] of [
        [":80", "the host is empty"],
        ["a:", "missing"],
        ["a:65536", "above 65535"],
        ["a b:1", 'cannot hold " "'],
        ["user@a:1", 'cannot hold "@"'],
        ["a..b", "empty label"],
        ["a".repeat(64), "63 characters"],
        ["a.".repeat(127) + "a", "253 characters"],
        ["[a]:80", "only an IPv6 address"],
        ["010.0.0.1:80", "leading zero"],
        ["0x7f000001", "four decimal parts"],
        ["1.2.3.256", "above 255"],
        ["１２７。0.0.1", "four decimal parts"],
      ]
    ) {
      assertThrows(() => DnsEndPoint.parse(text), FormatError, cause);
      assertStrictEquals(DnsEndPoint.tryParse(text), null);
    }
  });

  it("checks its arguments", () => {
    assertThrows(() => new DnsEndPoint(1, 1), TypeError, "host");
    assertThrows(() => new DnsEndPoint("", 1), RangeError, "empty");
    assertThrows(() => new DnsEndPoint("a", 65536), RangeError, "port");
    assertThrows(() => new DnsEndPoint("a", 1, AddressFamily.Unix), RangeError, "family");
  });

  it("equals ignores case, but not port or family", () => {
    const endPoint = new DnsEndPoint("a.example", 1);
    assert(endPoint.equals(new DnsEndPoint("A.Example", 1)));
    assertFalse(endPoint.equals(new DnsEndPoint("a.example", 2)));
    assertFalse(endPoint.equals(new DnsEndPoint("a.example", 1, AddressFamily.InterNetwork)));
  });

  it("has no native form", () => {
    const endPoint = new DnsEndPoint("a.example", 1);
    assertStrictEquals(endPoint.socketAddressSize, null);
    assertThrows(() => endPoint.serialize(), NotSupportedError, "Dns.getHostAddressesAsync");
    assertThrows(() => endPoint.create(new Uint8Array(16)), NotSupportedError);
  });
});
