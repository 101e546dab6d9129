// A TCP echo server of the kind that its argument names. It prints its port, and then the bytes on
// its heap for each line of input.
import { writeSync } from "node:fs";
import process from "node:process";
import { AddressFamily, IPEndPoint } from "../net/mod.ts";
import { bun, type BunHandlers } from "../sockets/adapters/runtime/bun_api.ts";
import { ProtocolType, Socket, SocketType } from "../sockets/mod.ts";

// The messages are small, and this buffer is no part of what a connection costs.
const MESSAGE = 64;
const buffers = Array.from({ length: 10_100 }, () => new Uint8Array(new ArrayBuffer(MESSAGE * 2)));

const print = (value: number): void => void writeSync(1, `${value}\n`);

process.stdin.on("data", () => {
  const { Bun, gc } = globalThis as unknown as { Bun?: { gc(now: true): void }; gc(): void };
  if (Bun) Bun.gc(true);
  else gc();
  print(process.memoryUsage().heapUsed);
});

async function echo(socket: Socket, buffer: Uint8Array): Promise<void> {
  for (let size; (size = await socket.receiveAsync(buffer)) > 0;) {
    await socket.sendAsync(buffer, 0, size);
  }
}

async function echoOnDeno(conn: Deno.Conn, buffer: Uint8Array): Promise<void> {
  for (let size; (size = await conn.read(buffer)) !== null;) {
    await conn.write(buffer.subarray(0, size));
  }
}

if (process.argv[2] === "native") {
  const listener = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp, {
    adapter: "native",
  });
  listener.noDelay = true;
  listener.bind(IPEndPoint.parse("127.0.0.1:0"));
  listener.listen();
  print((listener.localEndPoint as IPEndPoint).port);
  for (const buffer of buffers) echo(await listener.acceptAsync(), buffer);
} else if (bun === undefined) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0, tcpBacklog: 4096 });
  print(listener.addr.port);
  for (const buffer of buffers) {
    const conn = await listener.accept();
    conn.setNoDelay(true);
    echoOnDeno(conn, buffer);
  }
} else {
  const socket: Pick<BunHandlers<null>, "data"> = {
    data: (connection, chunk) => void connection.write(chunk, 0, chunk.length),
  };
  const place = { hostname: "127.0.0.1", port: 0, allowHalfOpen: true, data: null } as const;
  print(bun.listen({ ...place, socket: socket as BunHandlers<null> }).port);
}
