// Does one thing that may need a permission, on Deno, and prints how it went.
import process from "node:process";
import * as keelson from "@keelson/core";
import { echo } from "./echo.ts";

const { AddressFamily, Mutex, ProtocolType, Socket, SocketType, Thread } = keelson;

async function connect(endPoint: keelson.EndPoint): Promise<string> {
  const open = () =>
    new Socket(endPoint.addressFamily, SocketType.Stream, ProtocolType.Unspecified);
  using server = open();
  using client = open();
  server.bind(endPoint);
  server.listen();
  await client.connectAsync(server.localEndPoint!);
  using accepted = await server.acceptAsync();
  await client.sendAsync(new Uint8Array(1));
  return `${await accepted.receiveAsync(new Uint8Array(9))} byte on ${server.adapter}`;
}

const probes: Record<string, () => unknown> = {
  values() {
    const { DateTime, format, IPAddress, Semaphore, Uri, WaitHandle } = keelson;
    using _guard = new Mutex().acquire();
    DateTime.now().sprintf("%c %Z", { locale: "de-DE" });
    // This wait starts a Worker.
    const index = WaitHandle.waitAny([new Semaphore(), new Semaphore()], 100);
    return format("{0} {1} {2}", IPAddress.parse("::1"), new Uri("http://a/b").host, index);
  },
  ip: async () => `${await echo({})}, ${await connect(keelson.IPEndPoint.parse("127.0.0.1"))}`,
  unix: () => connect(new keelson.UnixDomainSocketEndPoint("app.sock")),
  all: async () => `${await probes.ip()}, ${await probes.unix()}`,
  dns: () => keelson.Dns.getHostAddressesAsync("localhost", AddressFamily.InterNetwork),
  zone() {
    // Not every machine has a link-local address, so the real list gains a made-up one.
    const os = process.getBuiltinModule("node:os");
    const list = os.networkInterfaces;
    Reflect.set(os, "networkInterfaces", () => ({ ...list(), keel0: [{ scopeid: 7 }] }));
    return keelson.IPAddress.parse("fe80::1%keel0");
  },
  async thread() {
    const counter = new Int32Array(new SharedArrayBuffer(4));
    await Thread.start(new URL("./count.ts", import.meta.url), new Mutex(), counter).joinAsync();
    return counter[0];
  },
  named() {
    const name = `keelson-install-${crypto.randomUUID()}`;
    using mutex = new Mutex({ name });
    return mutex.createdNew && Mutex.unlink(name);
  },
};

console.log(String(await probes[process.argv[2]]()));
