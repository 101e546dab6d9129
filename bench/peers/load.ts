// A closed-loop load: each answer is followed by a new request. It spins on its own core, so that a
// server never pays for waking it.
import { AddressFamily, type IPEndPoint } from "../../net/mod.ts";
import { DatagramBatch, ProtocolType, Socket, SocketType } from "../../sockets/mod.ts";
import { Crowd } from "./crowd.ts";

export interface Scenario {
  readonly size: number;
  readonly peers: number;
  readonly inFlight: number;
  /** Milliseconds of silence before each request. */
  readonly pause?: number;
}

export interface Traffic {
  readonly count: number;
  readonly seconds: number;
  /** Round trips in microseconds. The next load overwrites them. */
  readonly roundTrips: Float32Array;
}

type Client = Pick<Socket, "sendBatch" | "tryReceiveBatch">;

const MOST_SOCKETS = 8;
const MOST_SAMPLES = 1 << 21;
const samples = new Float32Array(MOST_SAMPLES);
const clients = new Map<boolean, Socket[]>();
let crowd: Crowd | undefined;

function clientsFor(count: number, offload: boolean): Socket[] {
  const sockets = clients.get(offload) ?? [];
  clients.set(offload, sockets);
  while (sockets.length < count) {
    const socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp, {
      adapter: "native",
    });
    if (offload) socket.enableReceiveOffload();
    sockets.push(socket);
  }
  return sockets.slice(0, count);
}

function crowdOf(peers: number): Crowd {
  return crowd?.peers === peers ? crowd : crowd = new Crowd(peers);
}

/** Loads an echo server for a time, and until all is answered. `offload` turns on GRO in the clients. */
export function runLoad(
  server: IPEndPoint,
  { size, peers, inFlight, pause = 0 }: Scenario,
  milliseconds: number,
  offload: boolean,
): Traffic {
  // Each socket has its share of the window.
  const sockets: Client[] = peers > MOST_SOCKETS ? [crowdOf(peers)] : clientsFor(peers, offload);
  const lanes = Math.min(sockets.length, inFlight);
  const current = Array.from({ length: lanes }, (_, lane) => lane);
  const batch = new DatagramBatch(inFlight / lanes, size);
  const stamps = Array.from({ length: batch.capacity }, (_, slot) => {
    batch.setAddress(slot, server);
    batch.setSize(slot, size);
    return new Float64Array(batch.buffer(slot).buffer, batch.buffer(slot).byteOffset, 1);
  });
  const send = (socket: Client, count: number, now: number): void => {
    for (let slot = 0; slot < count; slot++) stamps[slot][0] = now;
    if (socket.sendBatch(batch, count) !== count) throw new Error("Cannot send the load");
  };

  const start = performance.now();
  for (const peer of current) send(sockets[peer], batch.capacity, performance.now());
  let count = 0;
  let now = start;
  for (let waiting = inFlight, lane = 0; waiting > 0; lane = (lane + 1) % lanes) {
    const answered = sockets[current[lane]].tryReceiveBatch(batch);
    now = performance.now();
    if (now > start + milliseconds + 3000) throw new Error(`${waiting} datagrams were lost`);
    if (answered === 0) continue;
    for (let slot = 0; slot < answered; slot++) {
      if (batch.size(slot) !== size) throw new Error("An answer has the wrong size");
      samples[count++ % MOST_SAMPLES] = (now - stamps[slot][0]) * 1000;
    }
    if (now >= start + milliseconds) {
      waiting -= answered;
      continue;
    }
    for (const end = now + pause; now < end;) now = performance.now();
    current[lane] = (current[lane] + lanes) % sockets.length;
    send(sockets[current[lane]], answered, now);
  }
  const roundTrips = samples.subarray(0, Math.min(count, MOST_SAMPLES));
  return { count, seconds: (now - start) / 1000, roundTrips };
}
