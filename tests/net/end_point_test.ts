// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertFalse, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  AddressFamily,
  EndPoint,
  IPAddress,
  IPEndPoint,
  NotSupportedError,
  SocketAddress,
} from "../../net/mod.ts";

class LocalService extends EndPoint {
  #port;
  constructor(port) {
    super();
    this.#port = port;
  }
  override serialize() {
    return new IPEndPoint(IPAddress.Loopback, this.#port).serialize();
  }
  override create(from) {
    assert(from instanceof SocketAddress);
    return new LocalService(from.port);
  }
}

describe("EndPoint", () => {
  it("gives every member to a subclass that has only the SocketAddress forms", () => {
    const service = new LocalService(53);
    const bytes = new Uint8Array(16);
    assertEquals(service.serialize(bytes), 16);
    assertEquals(bytes, service.serialize().buffer);
    assert(new LocalService(1).create(bytes).equals(service));
    assert(new LocalService(1).create(service.serialize()).equals(service));
    assertFalse(service.equals(new LocalService(54)));
    assertFalse(service.equals(IPEndPoint.parse("127.0.0.1:53")));
    assertEquals(service.socketAddressSize, 16);
    assertEquals(service.addressFamily, AddressFamily.InterNetwork);
    assertEquals(JSON.stringify(service), '"127.0.0.1:53"');
    assertEquals(Object.keys(service), []);
  });

  it("checks the arguments of the default forms", () => {
    const service = new LocalService(53);
    assertThrows(() => service.serialize(new Uint8Array(15)), RangeError, "16 bytes");
    assertThrows(() => service.serialize([]), TypeError, "a Uint8Array");
    assertThrows(() => service.create({}), TypeError, "a SocketAddress or a Uint8Array");
  });

  it("gives the buffer forms at any depth, and to subclasses of built-in classes", () => {
    const nextPort = (Base) =>
      class extends Base {
        serialize() {
          const address = super.serialize();
          address.port++;
          return address;
        }
      };
    const bytes = new Uint8Array(16);
    new (nextPort(LocalService))(53).serialize(bytes);
    assertEquals(bytes[3], 54);
    new (nextPort(IPEndPoint))(IPAddress.Any, 80).serialize(bytes);
    assertEquals(bytes[3], 81);
  });

  it("hands the buffer to a subclass that has its own buffer form", () => {
    let given;
    class Own extends EndPoint {
      override serialize(into) {
        given = into;
        return 7;
      }
    }
    const bytes = new Uint8Array(8);
    assertEquals(new Own().serialize(bytes), 7);
    assertStrictEquals(given, bytes);
    assertThrows(() => new Own().serialize(), TypeError, "a SocketAddress");
  });

  it("has no native form by itself", () => {
    class Bare extends EndPoint {}
    const bare = new Bare();
    assertEquals([bare.socketAddressSize, bare.addressFamily, `${bare}`], [null, 0, "Bare"]);
    assertEquals([bare.equals(bare), bare.equals(new Bare())], [true, false]);
    assertThrows(() => bare.serialize(new Uint8Array(16)), NotSupportedError, "Bare");
    assertThrows(() => bare.create(new Uint8Array(16)), NotSupportedError, "Bare");
  });
});
