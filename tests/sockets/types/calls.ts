// Is only compiled, by .ci/run. A line under @ts-expect-error must fail, and all others pass.
// deno-lint-ignore-file ban-ts-comment
import { type EndPoint, type IPAddress, IPEndPoint, type SocketAddress } from "../../../net/mod.ts";
import {
  bindUdp,
  connectTcpAsync,
  listenTcp,
  serveUdp,
  type Socket,
  SocketFlags,
} from "../../../sockets/mod.ts";

declare const socket: Socket;
declare const buffer: Uint8Array;
declare const from: SocketAddress;
declare const signal: AbortSignal;
declare const size: number;
declare const anyForm: string | EndPoint | SocketAddress;

/** Unlike an assignment, this fails for `any` too. */
declare function exactly<T>(): <U extends T>(
  value: U,
  ...notAny: 0 extends 1 & U ? [never] : []
) => void;

export async function flagsAreNoSize(): Promise<void> {
  const { None, Peek } = SocketFlags;
  // @ts-expect-error .NET's (buffer, size, flags)
  socket.send(buffer, size, SocketFlags.None);
  // @ts-expect-error
  socket.send(buffer, 5, None);
  // @ts-expect-error
  socket.receive(buffer, size, Peek);
  // @ts-expect-error
  socket.receiveMessageFrom(buffer, size, None);
  // @ts-expect-error
  socket.sendTo(buffer, size, None, from);
  // @ts-expect-error
  socket.receiveFrom(buffer, size, None, from);
  // @ts-expect-error
  socket.receiveFrom(buffer, size, None, new IPEndPoint("0.0.0.0", 0));
  // @ts-expect-error
  socket.tryReceiveFrom(buffer, size, None, from);
  // @ts-expect-error
  await socket.sendAsync(buffer, size, None);
  // @ts-expect-error
  await socket.sendAsync(buffer, size, None, signal);
  // @ts-expect-error
  await socket.receiveAsync(buffer, size, None);
  // @ts-expect-error
  await socket.receiveMessageFromAsync(buffer, size, None);
  // @ts-expect-error
  await socket.sendToAsync(buffer, size, None, "10.0.0.1:53");
  // @ts-expect-error
  await socket.receiveFromAsync(buffer, size, None, from, signal);
}

enum Sizes {
  Header = 4,
}

export function numbersStillAre<T extends number>(
  generic: T,
  own: number & { unit: "bytes" },
): void {
  const sizes = { empty: 0, header: 4 } as const;
  socket.send(buffer, 0, 0);
  socket.send(buffer, 0, 2, SocketFlags.None);
  socket.send(buffer, 0, size);
  socket.send(buffer, 0, buffer.length - 1);
  socket.send(buffer, sizes.empty, sizes.header);
  socket.send(buffer, 0, Sizes.Header);
  socket.send(buffer, 0, generic);
  socket.send(buffer, 0, own);
  socket.send(buffer, ...[1, 2] as [number, number]);
  const send: (buffer: Uint8Array, offset: number, size: number) => number = socket.send;
  send(buffer, 0, 1);
}

export function flagsStillAreNumbers(given: SocketFlags): unknown {
  let flags = SocketFlags.None;
  flags |= SocketFlags.Peek;
  socket.receive(buffer, flags | SocketFlags.Truncated);
  socket.receive(buffer, given);
  const literal: 2 = SocketFlags.Peek;
  const names: Record<number, string> = { [SocketFlags.None]: "none" };
  switch (given) {
    case SocketFlags.Peek:
      return literal;
  }
  return given === SocketFlags.None && names[SocketFlags.None];
}

export async function noCastIsNeeded(): Promise<void> {
  const isNumber = exactly<number>();
  const isAddress = exactly<IPAddress>();
  const anyone = new IPEndPoint("0.0.0.0", 0);
  const plain: Socket = bindUdp();
  isNumber(bindUdp(anyForm).localEndPoint.port);
  isNumber((await connectTcpAsync("localhost:80", {}, signal)).localEndPoint.port);
  const listener = listenTcp("[::]:0", { reusePort: true });
  isNumber(listener.localEndPoint.port);
  isAddress((await listener.acceptAsync()).remoteEndPoint!.address);
  for await (using client of listener.connections(signal)) {
    isAddress(client.remoteEndPoint!.address);
  }
  await using server = serveUdp(anyForm, ({ from }) => isAddress(from.address));
  isNumber(server.localEndPoint.port + server.socket.localEndPoint.port);
  isNumber(plain.receiveFrom(buffer, from));
  isNumber(await plain.receiveFromAsync(buffer, from, signal));
  isNumber(await plain.receiveAsync(buffer, signal));
  isNumber(await plain.sendToAsync(buffer, 0, size, anyForm));
  isAddress(plain.receiveFrom(buffer, anyone).remoteEndPoint.address);
  isNumber((await plain.receiveFromAsync(buffer, SocketFlags.Peek, anyone)).remoteEndPoint.port);
  isAddress(plain.receiveMessageFrom(buffer).remoteEndPoint.address);
}
