// An open-loop load: requests leave at random times, whether or not the last was answered. It spins
// on its own core, so that a server never pays for waking it.
import { AddressFamily, type IPEndPoint, SocketAddress } from "../../net/mod.ts";
import { ProtocolType, Socket, SocketFlags, SocketType } from "../../sockets/mod.ts";
import type { Traffic } from "./load.ts";

export const REQUEST_BYTES = 64;
/** Beyond this many unanswered requests the load waits, so that a stalled server drops none. */
const MOST_IN_FLIGHT = 128;

const { None } = SocketFlags;
const samples = new Float32Array(1 << 20);
const stamp = new Float64Array(new ArrayBuffer(REQUEST_BYTES));
const datagram = new Uint8Array(stamp.buffer);
const from = new SocketAddress(AddressFamily.InterNetwork);
let client: Socket | undefined;

/** The milliseconds from one event of a Poisson process to the next. */
export function randomGap(perSecond: number): number {
  return -Math.log(1 - Math.random()) * 1000 / perSecond;
}

/** Loads an echo server for a time, and until all is answered. `meanwhile` is called on every spin. */
export function runPoisson(
  server: IPEndPoint,
  perSecond: number,
  milliseconds: number,
  meanwhile?: (now: number) => void,
): Traffic {
  client ??= new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp, {
    adapter: "native",
  });
  const to = server.serialize();
  const start = performance.now();
  const end = start + milliseconds;
  let [now, due, sent, count] = [start, start, 0, 0];
  for (; now < end || count < sent; now = performance.now()) {
    if (now > end + 3000) throw new Error(`${sent - count} datagrams were lost`);
    if (now >= due && now < end && sent - count < MOST_IN_FLIGHT) {
      stamp[0] = now;
      client.sendTo(datagram, None, to);
      sent++;
      due += randomGap(perSecond);
    }
    if (count < sent && client.tryReceiveFrom(datagram, None, from) === REQUEST_BYTES) {
      samples[count++ % samples.length] = (performance.now() - stamp[0]) * 1000;
    }
    meanwhile?.(now);
  }
  const roundTrips = samples.subarray(0, Math.min(count, samples.length));
  return { count, seconds: (now - start) / 1000, roundTrips };
}
