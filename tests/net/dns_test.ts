// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { getEventListeners } from "node:events";
import process from "node:process";
import { AddressFamily, Dns, IPAddress, SocketError, SocketErrorCode } from "../../net/mod.ts";

const { InterNetwork, InterNetworkV6, Unix } = AddressFamily;
const resolve = async (...args) => (await Dns.getHostAddressesAsync(...args)).map(String);

/** Replaces the runtime's resolver until the result is disposed of, and records the calls. */
function mockResolver(answer) {
  const { promises } = process.getBuiltinModule("node:dns");
  const original = promises.lookup;
  const calls = [];
  promises.lookup = async (host, options) => {
    calls.push([host, options.family]);
    return (await answer()).map((address) => ({ address }));
  };
  return { calls, [Symbol.dispose]: () => promises.lookup = original };
}

describe("Dns.getHostAddressesAsync", () => {
  it("finds localhost", async () => {
    assert((await resolve("localhost", InterNetwork)).includes("127.0.0.1"));
    assert((await Dns.getHostAddressesAsync("localhost")).every(IPAddress.isLoopback));
  });

  it("returns an address with no lookup", async () => {
    using mock = mockResolver(() => []);
    assertEquals(await resolve("127.0.0.1"), ["127.0.0.1"]);
    assertEquals(await resolve("[::1]", InterNetworkV6), ["::1"]);
    const error = await assertRejects(() => resolve("::1", InterNetwork), SocketError, '"::1"');
    assertEquals([error.errorCode, mock.calls], [SocketErrorCode.NoData, []]);
  });

  it("keeps the order, drops duplicates and filters by family", async () => {
    using mock = mockResolver(() => ["::1", "127.0.0.2", "::1", "127.0.0.1"]);
    assertEquals(await resolve("localhost"), ["::1", "127.0.0.2", "127.0.0.1"]);
    assertEquals(await resolve("localhost", InterNetworkV6), ["::1"]);
    assertEquals(mock.calls, [["localhost", 0], ["localhost", 6]]);
  });

  it("keeps bad names and ambiguous addresses from the resolver", async () => {
    using mock = mockResolver(() => ["127.0.0.1"]);
    for (const host of ["", "localhost\0x", "localhost:80", "127.1", "0177.0.0.1", "2130706433"]) {
      const error = await assertRejects(() => resolve(host), SocketError);
      assertEquals(error.errorCode, SocketErrorCode.HostNotFound);
    }
    assertEquals(mock.calls, []);
  });

  it("turns the resolver's failure into a SocketError", async () => {
    for (
      const [code, name] of [
        ["ENOTFOUND", "HostNotFound"],
        ["EAI_AGAIN", "TryAgain"],
        ["ENODATA", "NoData"],
        ["EPERM", "AccessDenied"],
        ["EOTHER", "NoRecovery"],
      ]
    ) {
      const cause = Object.assign(new Error(code), { code });
      using _mock = mockResolver(() => Promise.reject(cause));
      const error = await assertRejects(() => resolve("localhost"), SocketError, '"localhost"');
      assertEquals(error.errorCode, SocketErrorCode[name]);
      assertStrictEquals(error.cause, cause);
    }
  });

  it("rejects with the reason of an abort, and leaves no listener", async () => {
    const late = Promise.withResolvers();
    using mock = mockResolver(() => late.promise);
    const controller = new AbortController();
    const pending = resolve("localhost", controller.signal);
    controller.abort(new Error("enough"));
    await assertRejects(() => pending, Error, "enough");
    await assertRejects(
      () => resolve("localhost", InterNetwork, controller.signal),
      Error,
      "enough",
    );
    late.reject(new Error("nobody waits for this"));
    assertEquals([mock.calls.length, getEventListeners(controller.signal, "abort")], [1, []]);
  });

  it("rejects bad arguments", async () => {
    await assertRejects(() => resolve(1), TypeError, "host");
    await assertRejects(() => resolve("localhost", Unix), RangeError, "family");
    await assertRejects(() => resolve("localhost", InterNetwork, {}), TypeError, "signal");
  });
});
