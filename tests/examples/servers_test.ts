import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { adapter, ADAPTERS, bytes, None, receiveText, text } from "../sockets/adapters.ts";
import { startExample } from "./support.ts";

const on = adapter(ADAPTERS[0]);

async function ask(endPoint, message) {
  using client = on.udp();
  await client.sendToAsync(bytes(message), None, endPoint);
  return (await receiveText(client)).data;
}

describe("examples", () => {
  it("udp_echo.ts echoes", async () => {
    await using server = await startExample("udp_echo.ts");
    assertEquals([await ask(server.endPoint, "hello"), await ask(server.endPoint, "")], [
      "hello",
      "",
    ]);
  });

  it("begin_receive.ts prints datagrams until told to quit", async () => {
    await using server = await startExample("begin_receive.ts");
    using client = on.bound();
    for (const word of ["hello", "quit"]) {
      await client.sendToAsync(bytes(word), None, server.endPoint);
    }
    assertEquals(await server.line(), `${client.localEndPoint}: "hello"`);
    assertEquals((await server.ended).code, 0);
  });

  it("tcp_server.ts serves two clients at once", async () => {
    await using server = await startExample("tcp_server.ts");
    using first = on.tcp();
    using second = on.tcp();
    for (const client of [first, second]) await client.connectAsync(server.endPoint);
    for (const client of [second, first]) {
      const buffer = bytes("echo");
      await client.sendAsync(buffer);
      assertEquals(text(buffer, await client.receiveAsync(buffer.fill(0))), "echo");
    }
  });

  it("game_server.ts moves each player by its own input", async () => {
    await using server = await startExample("game_server.ts");
    using a = on.udp();
    using b = on.udp();
    const move = async (player, x, y) => {
      await player.sendToAsync(Uint8Array.of(x, y), None, server.endPoint);
      const state = new Int32Array(3);
      await player.receiveAsync(new Uint8Array(state.buffer), None, AbortSignal.timeout(10_000));
      return [...state];
    };
    await a.sendToAsync(bytes("not an input"), None, server.endPoint);
    const states = [await move(a, 3, -4), await move(b, 1, 1), await move(a, 3, -4)];
    assertEquals(states.map((state) => state.slice(1)), [[3, -4], [1, 1], [6, -8]]);
    assert(states[2][0] > states[0][0]);
  });

  it("multicore_server.ts echoes from every Worker", { ignore: !on.isNative }, async () => {
    await using server = await startExample("multicore_server.ts", ["--workers", 3]);
    assertStringIncludes(server.ready, "3 Workers");
    for (let n = 0; n < 40; n++) assertEquals(await ask(server.endPoint, `${n}`), `${n}`);
  });
});
