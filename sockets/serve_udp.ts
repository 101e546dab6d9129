import { setTimeout } from "../internal/clock.ts";
import { checkInteger, wrongType } from "../internal/describe.ts";
import { showAs } from "../internal/inspect.ts";
import type { EndPoint, IPEndPoint, SocketAddress } from "../net/end_points.ts";
import type { Datagram } from "./datagram.ts";
import { openBound } from "./engine/open.ts";
import { ErrorReporter } from "./engine/server/error_reporter.ts";
import { LARGEST_DATAGRAM } from "./engine/server/outbox.ts";
import { ServerLoop } from "./engine/server/server_loop.ts";
import type { BindOptions, IPSocket } from "./ip_socket.ts";
import { coreOf } from "./socket.ts";
import { SocketType } from "./socket_type.ts";

/** Options for {@linkcode serveUdp}. */
export interface ServeUdpOptions extends BindOptions {
  /** Closes the server. */
  signal?: AbortSignal;
  /**
   * Takes what a handler throws or rejects with, and the error of a reply that cannot go. By default
   * they are written to standard error, at most five a second.
   */
  onError?: (error: unknown) => void;
  /** The size of `datagram.buffer`, from 1 to 65536. The default holds any datagram. */
  datagramSize?: number;
  /** While this many handlers' promises are pending, the server receives nothing. 1024 by default. */
  maxPending?: number;
}

/** What {@linkcode serveUdp} gives. `await using` closes it and waits for `finished`. */
export interface UdpServer extends Disposable, AsyncDisposable {
  /** The address that it serves, with the port that the system chose. */
  readonly localEndPoint: IPEndPoint;
  /** Its socket: for options, for `unref`, and to send to a peer that has not asked. */
  readonly socket: IPSocket;
  /** Resolves after `close`, once the handlers have finished and replied, and the port is free. */
  readonly finished: Promise<void>;
  /** Stops receiving. The socket closes when pending handlers have finished. Twice is harmless. */
  close(): void;
}

const SERVE = "serve UDP";

/**
 * Serves UDP: receives in batches, calls `handler` for each datagram, and sends the replies as a
 * batch. On the native adapter a plain handler makes it allocate nothing, and a server on a
 * wildcard address answers from the address that was asked.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { bindUdp, serveUdp } from "@keelson/core/sockets";
 *
 * await using server = serveUdp("127.0.0.1:0", (datagram) => {
 *   datagram.reply(datagram.buffer, 0, datagram.size);
 * });
 *
 * using client = bindUdp();
 * await client.sendToAsync(new Uint8Array(5), server.localEndPoint);
 * assert.equal(await client.receiveAsync(new Uint8Array(1500)), 5);
 * ```
 *
 * @param localEndPoint An IP address and a port. `"[::]:port"` is every address of IPv6 and of IPv4.
 * @param handler Has the datagram until it returns or, if it returns a promise, until that settles.
 * @param options How to stop, where errors go, and the limits.
 * @returns The server, which is already bound.
 */
export function serveUdp(
  localEndPoint: string | EndPoint | SocketAddress,
  handler: (datagram: Datagram) => unknown,
  options: ServeUdpOptions = {},
): UdpServer {
  if (typeof handler !== "function") throw wrongType(SERVE, "the handler", "a function", handler);
  if (typeof options !== "object" || options === null) {
    throw wrongType(SERVE, "the options", "an object", options);
  }
  const { signal, onError, datagramSize = LARGEST_DATAGRAM, maxPending = 1024 } = options;
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw wrongType(SERVE, "the signal", "an AbortSignal", signal);
  }
  if (onError !== undefined && typeof onError !== "function") {
    throw wrongType(SERVE, "onError", "a function", onError);
  }
  checkInteger(SERVE, "datagramSize", datagramSize, 1, LARGEST_DATAGRAM);
  if (maxPending !== Infinity) checkInteger(SERVE, "maxPending", maxPending, 1, 0x7fffffff);

  let hasPackets = false;
  const socket = openBound(SERVE, SocketType.Dgram, localEndPoint, options, (socket, endPoint) => {
    hasPackets = isWildcard(endPoint) && coreOf(socket).handle.recordPackets();
  }) as IPSocket;
  const errors = new ErrorReporter(`UDP server on ${socket.localEndPoint}`, onError);
  const settings = { handler, errors, datagramSize, maxPending, hasPackets };
  return new Server(socket, new ServerLoop(coreOf(socket), settings), signal);
}

function isWildcard({ address }: IPEndPoint): boolean {
  const plain = address.isIPv4MappedToIPv6 ? address.mapToIPv4() : address;
  return plain.getAddressBytes().every((byte) => byte === 0);
}

class Server implements UdpServer {
  readonly localEndPoint: IPEndPoint;
  readonly finished: Promise<void>;
  readonly #loop: ServerLoop;

  static {
    showAs(this, ({ localEndPoint, socket }) => `UdpServer(${socket.adapter}, ${localEndPoint})`);
  }

  constructor(readonly socket: IPSocket, loop: ServerLoop, signal: AbortSignal | undefined) {
    this.localEndPoint = socket.localEndPoint;
    this.#loop = loop;
    const close = (): void => loop.close();
    signal?.addEventListener("abort", close);
    this.finished = loop.finished.then(() => {
      signal?.removeEventListener("abort", close);
      // Deno frees the port only on a turn of its event loop.
      const isDeno = socket.adapter === "deno" || socket.adapter === "node";
      if (isDeno) return new Promise<void>((resolve) => setTimeout(resolve, 1));
    });
    if (signal?.aborted) close();
  }

  close(): void {
    this.#loop.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    this.close();
    return this.finished;
  }
}
