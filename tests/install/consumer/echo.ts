// The async UDP echo. Says which adapter it ran on, and whether the internal Worker woke it.
import { AddressFamily, IPEndPoint, SocketAddress } from "@keelson/core/net";
import {
  ProtocolType,
  Socket,
  SocketFlags,
  type SocketOptions,
  SocketType,
} from "@keelson/core/sockets";

const IDLE = 300;
const family = AddressFamily.InterNetwork;

// A timer stands in for a Worker that fails, so a working echo proves nothing about the Worker.
// But only the Worker changes the shared word on which the event loop waits.
let wasWokenByWorker = false;
const waitAsync = Reflect.get(Atomics, "waitAsync");
Reflect.set(Atomics, "waitAsync", (words: Int32Array, index: number, value: number) => {
  const result = waitAsync(words, index, value);
  Promise.resolve(result.value).then(() => {
    wasWokenByWorker ||= Atomics.load(words, index) !== value;
  });
  return result;
});

async function answer(server: Socket): Promise<void> {
  const buffer = new Uint8Array(64);
  const from = new SocketAddress(family);
  const size = await server.receiveFromAsync(buffer, SocketFlags.None, from);
  await server.sendToAsync(buffer, 0, size, SocketFlags.None, from);
}

async function ask(client: Socket, server: Socket): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, IDLE));
  const buffer = new Uint8Array(64);
  const from = new SocketAddress(family);
  await client.sendToAsync(Uint8Array.of(1, 2, 3), SocketFlags.None, server.localEndPoint!);
  const reply = buffer.slice(0, await client.receiveFromAsync(buffer, SocketFlags.None, from));
  if (reply.join() !== "1,2,3" || !from.toEndPoint().equals(server.localEndPoint)) {
    throw new Error(`The echo was ${reply} from ${from}`);
  }
}

export async function echo(options: SocketOptions): Promise<string> {
  using server = new Socket(family, SocketType.Dgram, ProtocolType.Udp, options);
  using client = new Socket(family, SocketType.Dgram, ProtocolType.Udp, options);
  for (const socket of [server, client]) socket.bind(IPEndPoint.parse("127.0.0.1:0"));
  // On a busy machine the Worker can take more than one round to start.
  let rounds = server.adapter === "native" ? 20 : 1;
  wasWokenByWorker = false;
  while (rounds-- > 0 && !wasWokenByWorker) {
    await Promise.all([answer(server), ask(client, server)]);
  }
  return server.adapter + (wasWokenByWorker ? " with its Worker" : "");
}
