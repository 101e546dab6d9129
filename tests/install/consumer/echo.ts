// The async UDP echo. Says which adapter it ran on, and whether another thread woke it.
import { AddressFamily, IPEndPoint, SocketAddress } from "@keelson/core/net";
import {
  bindUdp,
  ProtocolType,
  Socket,
  SocketFlags,
  type SocketOptions,
  SocketType,
} from "@keelson/core/sockets";

const IDLE = 300;
const family = AddressFamily.InterNetwork;
/** With this many waiting sockets, Bun too leaves the waiting to another thread. */
const CROWD = 300;

// A timer stands in for a thread that fails, so a working echo proves nothing about that thread.
let wasWoken = false;
const { Deno: deno } = globalThis as { Deno?: { UnsafeFnPointer: { prototype: object } } };
if (deno === undefined) {
  // Only Bun's Worker changes the shared word on which the event loop waits.
  const waitAsync = Reflect.get(Atomics, "waitAsync");
  Reflect.set(Atomics, "waitAsync", (words: Int32Array, index: number, value: number) => {
    const result = waitAsync(words, index, value);
    Promise.resolve(result.value).then(() => wasWoken ||= Atomics.load(words, index) !== value);
    return result;
  });
} else {
  // Only the call of `poll` on Deno's pool gives a promise, of the number that are ready.
  const { prototype } = deno.UnsafeFnPointer;
  const call = Reflect.get(prototype, "call");
  Reflect.set(prototype, "call", function (this: unknown, ...args: unknown[]): unknown {
    const result = call.apply(this, args);
    if (result instanceof Promise) result.then((ready) => wasWoken ||= ready > 0);
    return result;
  });
}

function startWaiting(options: SocketOptions): Socket {
  const socket = bindUdp("127.0.0.1:0", options);
  socket.receiveAsync(new Uint8Array(1)).catch(() => {});
  return socket;
}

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
  const size = server.adapter === "native" ? CROWD : 0;
  const crowd = Array.from({ length: size }, () => startWaiting(options));
  // On a busy machine a Worker can take more than one round to start.
  let rounds = server.adapter === "native" ? 20 : 1;
  wasWoken = false;
  while (rounds-- > 0 && !wasWoken) {
    await Promise.all([answer(server), ask(client, server)]);
  }
  for (const socket of crowd) socket.close();
  return server.adapter + (wasWoken ? " with its thread" : "");
}
