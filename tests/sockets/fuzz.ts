// @ts-nocheck: tests have no type annotations
// Calls Socket with wrong arguments and in wrong orders. Only documented errors may come out, every
// operation must end, and no byte outside a view may change.
import assert from "node:assert/strict";
import {
  FormatError,
  InvalidOperationError,
  NotSupportedError,
  SocketError,
} from "../../errors.ts";
import { SocketAddress } from "../../net/mod.ts";
import { DatagramBatch, SocketAsyncEventArgs } from "../../sockets/mod.ts";
import { seededRandom } from "../support/random.ts";
import { adapter, ADAPTERS, loopback, sleep, until, V4, V6 } from "./adapters.ts";

const DOCUMENTED = [
  TypeError,
  RangeError,
  FormatError,
  InvalidOperationError,
  NotSupportedError,
  SocketError,
];
const JUNK = [
  undefined,
  null,
  -1,
  0.5,
  NaN,
  2 ** 31,
  2 ** 53,
  "1",
  1n,
  true,
  {},
  [],
  new Float64Array(4),
  Symbol(),
];
const GUARD = 16;

export async function fuzz(seed, rounds) {
  for (const name of ADAPTERS) await fuzzAdapter(name, seededRandom(seed), rounds);
}

async function fuzzAdapter(name, random, rounds) {
  const { below, chance, pick } = random;
  const faults = [];
  const sockets = [];
  const memories = [];
  const controllers = [];
  const allArgs = Array.from({ length: 4 }, () => new SocketAsyncEventArgs());
  let unfinished = 0;
  let isOver = false;

  const judge = (error) => {
    const isOurs = DOCUMENTED.some((type) => error instanceof type) &&
      /^Cannot (?!read prop|convert|mix)/.test(error.message);
    if (!isOurs && error?.name !== "AbortError") faults.push(error);
  };
  const guarded = (call) => {
    try {
      return call();
    } catch (error) {
      judge(error);
    }
  };
  const keep = (socket) => {
    guarded(() => socket.receiveTimeout = socket.sendTimeout = 1);
    sockets.push(socket);
    if (isOver || sockets.length > 8) sockets.splice(below(sockets.length), 1)[0].close();
  };
  const checkGuards = (memory) => {
    if (memory.detached || memory.byteLength < memory.maxByteLength) return;
    const bytes = new Uint8Array(memory);
    assert.ok(
      [...bytes.subarray(0, GUARD), ...bytes.subarray(-GUARD)].every((byte) => byte === 0xee),
    );
  };

  const junkOr = (value) => chance(0.04) ? pick(JUNK) : value;
  const buffer = () => {
    const size = pick([0, 1, 8, 100, 3000]);
    const memory = new ArrayBuffer(
      size + 2 * GUARD,
      chance(0.5) ? { maxByteLength: size + 2 * GUARD } : {},
    );
    new Uint8Array(memory).fill(0xee).fill(1, GUARD, GUARD + size);
    if (memories.push(memory) > 20) checkGuards(memories.shift());
    return junkOr(new Uint8Array(memory, GUARD, size));
  };
  const range = () => [junkOr(pick([0, 0, 1, 7])), junkOr(pick([0, 1, 1, 8, 90]))];
  const data = () => chance(0.5) ? [buffer()] : [buffer(), ...range()];
  const flags = () => junkOr(chance(0.85) ? 0 : pick([1, 2, 4, 0x100, 0x8000]));
  const sender = () =>
    junkOr(new SocketAddress(pick([V4, V6, V6]), chance(0.1) ? 2 + below(30) : undefined));
  // Only to sockets of this run, or to port 0.
  const target = () => {
    const socket = pick(sockets);
    const to = loopback(socket?.addressFamily).serialize();
    to.port = guarded(() => socket?.localEndPoint?.port) ?? 0;
    return junkOr(chance(0.5) ? to : to.toEndPoint());
  };
  const signal = () => {
    if (chance(0.6)) return junkOr(undefined);
    controllers.push(new AbortController());
    return controllers.at(-1).signal;
  };
  const batch = () => {
    const made = new DatagramBatch(3, pick([1, 50]));
    for (let slot = 0; slot < 3; slot++) {
      made.setSize(slot, below(2));
      if (chance(0.9)) guarded(() => made.setAddress(slot, target()));
    }
    return junkOr(made);
  };

  const settle = (promise) => {
    unfinished++;
    promise.then((value) => value?.close && keep(value), judge).finally(() => unfinished--);
  };
  const begin = (socket, verb, args) => {
    socket[`begin${verb}`](...args, (result) => {
      unfinished--;
      const value = guarded(() => socket[`end${verb}`](result));
      if (value?.close) keep(value);
      if (chance(0.5)) step();
    });
    unfinished++;
  };
  const withArgs = (socket, method) => {
    const args = pick(allArgs);
    args.setBuffer(buffer() ?? null);
    args.remoteEndPoint = guarded(() => pick(sockets).localEndPoint && target()?.toEndPoint?.()) ??
      null;
    args.acceptSocket = chance(0.8) ? null : pick(sockets);
    const onDone = () =>
      args.acceptSocket && !sockets.includes(args.acceptSocket) && keep(args.acceptSocket);
    args.completed = () => {
      unfinished--;
      onDone();
      if (chance(0.5)) step();
    };
    if (socket[method](args)) unfinished++;
    else onDone();
  };
  const transfers = {
    receiveFrom: () => [...data(), flags(), sender()],
    sendTo: () => [...data(), flags(), target()],
    receive: () => [...data(), flags()],
    send: () => [...data(), flags()],
    receiveMessageFrom: () => [...data(), flags()],
    sendSegments: () => [...data(), junkOr(pick([50, 2000])), target()],
    receiveBatch: () => [batch()],
    sendBatch: () => [batch(), junkOr(below(4))],
    connect: () => [target()],
    accept: () => [],
  };
  const verb = () => pick(Object.keys(transfers));
  const open = () => {
    const isStream = chance(0.5);
    const on = adapter(isStream && name === "node" ? "deno" : name);
    keep(pick(isStream ? [on.tcp, on.listener] : [on.udp, on.bound, on.bound])(pick([V4, V4, V6])));
  };
  const connectPair = () =>
    settle(
      adapter(name === "node" ? "deno" : name).pair().then((
        { client, server },
      ) => (keep(client), server)),
    );
  const actions = [
    [3, open],
    [1, connectPair],
    [
      20,
      (socket, method = verb()) =>
        settle(socket[`${method}Async`](...transfers[method](), signal())),
    ],
    [4, (socket, method = verb()) => {
      const value = socket[method](...transfers[method]());
      if (value?.close) keep(value);
    }],
    [2, (socket) => socket.tryReceiveFrom(...transfers.receiveFrom())],
    [
      6,
      (socket) =>
        withArgs(
          socket,
          `${pick(["receiveFrom", "sendTo", "receive", "send", "accept", "connect"])}Async`,
        ),
    ],
    [
      2,
      (socket) =>
        begin(socket, pick(["ReceiveFrom", "SendTo"]), [buffer(), ...range(), flags(), target()]),
    ],
    [2, (socket) => begin(socket, pick(["Receive", "Send"]), [buffer(), ...range(), flags()])],
    [
      1,
      (socket) => chance(0.5) ? begin(socket, "Accept", []) : begin(socket, "Connect", [target()]),
    ],
    [1, (socket) => socket.bind(junkOr(loopback(pick([V4, V6]))))],
    [1, (socket) => socket.listen(junkOr(5))],
    [1, (socket) => socket.shutdown(junkOr(below(3)))],
    [
      1,
      (
        socket,
      ) => [
        socket.poll(0, junkOr(below(3))),
        socket.available,
        socket.connected,
        socket.remoteEndPoint,
      ],
    ],
    [
      1,
      (socket) =>
        socket[pick(["blocking", "dualMode", "noDelay", "keepAlive", "reuseAddress", "ttl"])] =
          junkOr(chance(0.5)),
    ],
    [1, (socket) => socket[pick(["ref", "enableReceiveOffload", "close"])]()],
    [3, () => controllers.splice(below(controllers.length), 1)[0]?.abort()],
    [2, (_socket, memory = pick(memories)) => {
      if (memory?.detached !== false) return;
      if (memory.resizable && chance(0.7)) memory.resize(below(Math.min(memory.byteLength, GUARD)));
      else memory.transfer();
    }],
  ].flatMap(([weight, action]) => Array(weight).fill(action));

  function step() {
    if (!isOver) guarded(() => sockets.length === 0 ? open() : pick(actions)(pick(sockets)));
  }

  for (let round = 0; round < rounds && faults.length === 0; round++) {
    step();
    if (chance(0.2)) await (chance(0.1) ? sleep(1) : null);
  }
  isOver = true;
  for (const socket of sockets.splice(0)) socket.close();
  if (faults.length > 0) {
    throw new Error(`An undocumented error on ${name}: ${faults[0]?.stack}`, { cause: faults[0] });
  }
  await until(() => unfinished === 0);
  assert.deepEqual(faults, []);
  memories.forEach(checkGuards);
}
