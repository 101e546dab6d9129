import type { SocketAddress } from "../net/end_points.ts";

/**
 * A datagram that `serveUdp` has received. It belongs to its handler until that returns or, if it
 * returns a promise, until that settles. Its memory is then reused, so copy what is to be kept:
 * {@linkcode bytes}, {@linkcode text} and `from.clone()` do.
 */
export interface Datagram {
  /** The datagram is the first `size` bytes. The handler may write to all of it. */
  readonly buffer: Uint8Array<ArrayBuffer>;
  /** The number of bytes that arrived in `buffer`. */
  readonly size: number;
  /** The sender. */
  readonly from: SocketAddress;
  /** Whether the datagram was larger than the server's `datagramSize`, and lost its end. */
  readonly isTruncated: boolean;
  /**
   * Sends the sender a copy of the bytes, or the text as UTF-8. Replies go in the order of their
   * calls. One that cannot go is passed to the server's `onError`.
   */
  reply(data: Uint8Array | string): void;
  /** Replies with `size` of the bytes, from `offset` on. */
  reply(bytes: Uint8Array, offset: number, size: number): void;
  /** A copy of the datagram. */
  bytes(): Uint8Array<ArrayBuffer>;
  /** The datagram, read as UTF-8. */
  text(): string;
}
