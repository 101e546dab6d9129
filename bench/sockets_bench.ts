// One datagram from a socket to itself, in each form and on the runtime's own API: the time it takes,
// and the bytes it allocates. bench/peers compares whole servers.
import { fileURLToPath } from "node:url";
import process from "node:process";
import { whyNoSystem } from "../internal/system/select.ts";
import { AddressFamily, IPEndPoint } from "../net/mod.ts";
import { bun } from "../sockets/adapters/runtime/bun_api.ts";
import { DatagramBatch, ProtocolType, Socket, SocketFlags, SocketType } from "../sockets/mod.ts";
import { bytesPerRound, METERED_ENV } from "./support/allocation.ts";
import { type Case, compare } from "./support/harness.ts";
import { runScript, runtime } from "./support/processes.ts";

const { None } = SocketFlags;
const buffer = new Uint8Array(64);

function open(adapter: "native" | "runtime"): Socket {
  const socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp, {
    adapter,
  });
  socket.bind(IPEndPoint.parse("127.0.0.1:0"));
  return socket;
}

function promised(socket: Socket): Case {
  const self = socket.localEndPoint!.serialize();
  return async (count) => {
    while (count-- > 0) {
      await socket.sendToAsync(buffer, None, self);
      await socket.receiveFromAsync(buffer, None, self);
    }
  };
}

function nativeCases(): Record<string, Case> {
  const socket = open("native");
  const self = socket.localEndPoint!.serialize();
  const batch = new DatagramBatch(50, buffer.length);
  for (let slot = 0; slot < batch.capacity; slot++) {
    batch.setAddress(slot, self);
    batch.setSize(slot, buffer.length);
  }
  return {
    "sendTo, receiveFrom"(count): void {
      while (count-- > 0) {
        socket.sendTo(buffer, None, self);
        socket.receiveFrom(buffer, None, self);
      }
    },
    "sendTo, tryReceiveFrom, with offsets"(count): void {
      while (count-- > 0) {
        socket.sendTo(buffer, 4, 60, None, self);
        socket.tryReceiveFrom(buffer, 4, 60, None, self);
      }
    },
    "promises": promised(socket),
    "batches of 50"(count): void {
      while (count > 0) {
        socket.sendBatch(batch, Math.min(count, batch.capacity));
        count -= socket.receiveBatch(batch);
      }
    },
  };
}

async function ownCase(): Promise<Record<string, Case>> {
  if (runtime === "bun") {
    let [left, done] = [0, (): void => {}];
    const send = (): void =>
      left-- > 0 ? void socket.send(buffer, socket.port, "127.0.0.1") : done();
    const handlers = { data: send, drain(): void {}, error(): void {} };
    const socket = await bun.udpSocket({
      hostname: "127.0.0.1",
      port: 0,
      flags: 0,
      socket: handlers,
    });
    return {
      "Bun.udpSocket": (count) =>
        new Promise<void>((resolve) => {
          [left, done] = [count, resolve];
          send();
        }),
    };
  }
  if (Deno.listenDatagram === undefined) {
    console.log("Skipping Deno.listenDatagram: it needs --unstable-net");
    return {};
  }
  const socket = Deno.listenDatagram({ transport: "udp", hostname: "127.0.0.1", port: 0 });
  return {
    async "Deno.listenDatagram"(count): Promise<void> {
      while (count-- > 0) {
        await socket.send(buffer, socket.addr);
        await socket.receive(buffer);
      }
    },
  };
}

const portable = open("runtime");
const cases = {
  ...whyNoSystem() === null ? nativeCases() : {},
  [`promises, ${portable.adapter} adapter`]: promised(portable),
  ...await ownCase(),
};

if (process.argv.includes("allocation")) {
  for (const [name, run] of Object.entries(cases)) {
    const rounds = name.startsWith("batch") ? 500_000 : 20_000; // Enough calls for the JIT.
    console.log(
      `  ${name.padEnd(40)}${(await bytesPerRound(run, rounds)).toFixed(1).padStart(12)} B`,
    );
  }
} else {
  // In a process of its own, since Bun must run with its collector off.
  const denoFlags = ["-A", ...portable.adapter === "deno" ? ["--unstable-net"] : []];
  const options = { args: ["allocation"], env: METERED_ENV, denoFlags, timeout: 120_000 };
  console.log(
    `Allocated per datagram (${runtime})\n${await runScript(
      fileURLToPath(import.meta.url),
      options,
    )}`,
  );
  await compare("One datagram, sent and received", cases);
}
if (runtime === "bun") process.exit(0); // Bun's own socket is still open.
