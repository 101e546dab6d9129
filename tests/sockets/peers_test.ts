// @ts-nocheck: tests have no type annotations
// Against programs that are not ours. One that is not installed is skipped, except in CI.
import process from "node:process";
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { startCommand } from "../../bench/support/processes.ts";
import { SocketAddress } from "../../net/mod.ts";
import { needs } from "../support/tools.ts";
import { bytes, eachAdapter, eachStreamAdapter, None, text, V4 } from "./support.ts";

async function output(command) {
  const { code, stdout, stderr } = await startCommand(command).ended;
  assertEquals(code, 0, stderr);
  return stdout;
}

async function echoOne(listener) {
  using socket = await listener.acceptAsync();
  await socket.readable.pipeTo(socket.writable);
}

eachAdapter("Socket", (on) => {
  it("answers socat over UDP", needs("socat"), async () => {
    using socket = on.bound();
    const answer = output(["sh", "-c", `printf ping | socat -t 0.5 - UDP:${socket.localEndPoint}`]);
    const [buffer, from] = [new Uint8Array(9), new SocketAddress(V4)];
    const size = await socket.receiveFromAsync(buffer, None, from);
    await socket.sendToAsync(bytes(text(buffer, size).toUpperCase()), None, from);
    assertEquals(await answer, "PING");
  });
});

eachStreamAdapter("Socket", (on) => {
  it("echoes a half-closed stream from socat", needs("socat"), async () => {
    using listener = on.listener();
    const script =
      `seq 200000 | socat -t 20 - TCP:${listener.localEndPoint} | cksum; seq 200000 | cksum`;
    const [sums] = await Promise.all([output(["sh", "-c", script]), echoOne(listener)]);
    assertEquals(sums.split("\n")[0], sums.split("\n")[1]);
  });

  it("serves curl", needs("curl"), async () => {
    using listener = on.listener();
    const page = output(["curl", "-sS", "--noproxy", "*", `http://${listener.localEndPoint}/page`]);
    using socket = await listener.acceptAsync();
    const buffer = new Uint8Array(1000);
    const [line] = text(buffer, await socket.receiveAsync(buffer)).split("\r\n");
    await socket.sendAsync(bytes(`HTTP/1.0 200 OK\r\n\r\n${line}`));
    socket.close();
    assertEquals(await page, "GET /page HTTP/1.1");
  });

  it("is a client of Node's net", needs("node"), async () => {
    await using node = startCommand([
      "node",
      "-e",
      `const server = require("net").createServer((socket) => socket.pipe(socket));
       server.listen(0, "127.0.0.1", () => console.log(server.address().port));`,
    ]);
    const to = on.closedPort().serialize();
    to.port = Number(await node.line());
    using socket = on.tcp();
    await socket.connectAsync(to);
    const message = `from ${process.pid} `.repeat(100_000);
    const sending = new Blob([message]).stream().pipeTo(socket.writable);
    assertEquals(await new Response(socket.readable).text(), message);
    await sending;
  });
});
