// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertFalse, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  AddressFamily,
  FormatError,
  IPAddress,
  IPEndPoint,
  IPNetwork,
  SocketAddress,
} from "../../net/mod.ts";

describe("IPNetwork", () => {
  it("clears the bits after the prefix", () => {
    const network = IPNetwork.parse("10.1.255.3/17");
    assertEquals(JSON.stringify(network), '"10.1.128.0/17"');
    assert(network.equals(new IPNetwork(IPAddress.parse("10.1.128.0"), 17)));
    assertFalse(network.equals(IPNetwork.parse("10.1.128.0/18")));
  });

  it("contains an address unless a bit of the prefix differs, at every length", () => {
    for (const size of [4, 16]) {
      const bytes = new Uint8Array(size).fill(0xa5);
      for (let length = 0; length <= size * 8; length++) {
        const network = new IPNetwork(new IPAddress(bytes), length);
        for (let bit = 0; bit < size * 8; bit++) {
          const address = new IPAddress(bytes.with(bit >> 3, 0xa5 ^ 128 >> bit % 8));
          assertEquals(network.contains(address), bit >= length);
        }
      }
    }
  });

  it("contains treats families, mapped addresses and scopes alike in both argument forms", () => {
    for (
      const [network, text, expected] of [
        ["10.0.0.0/8", "10.9.9.9", true],
        ["10.0.0.0/8", "::ffff:10.9.9.9", true],
        ["10.0.0.0/8", "::ffff:11.9.9.9", false],
        ["10.0.0.0/8", "::10.9.9.9", false],
        ["0.0.0.0/0", "::", false],
        ["::/0", "0.0.0.0", false],
        ["::/8", "::ffff:1.2.3.4", true],
        ["::ffff:0:0/96", "::ffff:1.2.3.4", true],
        ["fe80::%1/10", "fe80::1%2", true],
      ]
    ) {
      const peer = IPEndPoint.parse(text);
      assertEquals(IPNetwork.parse(network).contains(peer.address), expected, text);
      assertEquals(IPNetwork.parse(network).contains(peer.serialize()), expected, text);
    }
  });

  it("contains no socket address that holds no IP address", () => {
    const all = IPNetwork.parse("0.0.0.0/0");
    assertFalse(all.contains(new SocketAddress(AddressFamily.Unix)));
    assertFalse(all.contains(new SocketAddress(AddressFamily.InterNetwork, 4)));
    assertThrows(() => all.contains("1.2.3.4"), TypeError, "an IPAddress or a SocketAddress");
  });

  it("names the cause of a refusal", () => {
    for (
      const [text, cause] of [
        ["10.0.0.0", "missing"],
        ["10.0.0.0/", "not a decimal number"],
        ["10.0.0.0/33", "above 32"],
        ["::/129", "above 128"],
        ["010.0.0.0/8", "leading zero"],
      ]
    ) {
      assertThrows(() => IPNetwork.parse(text), FormatError, cause);
      assertStrictEquals(IPNetwork.tryParse(text), null);
    }
    assertThrows(() => new IPNetwork(IPAddress.Any, 33), RangeError, "prefix length");
  });
});
