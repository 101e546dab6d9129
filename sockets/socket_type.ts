/** How a socket carries data. */
export const SocketType = {
  /** A reliable stream of bytes over a connection. */
  Stream: 1,
  /** Separate datagrams. */
  Dgram: 2,
} as const;

/** One of the numbers of {@linkcode SocketType}. */
export type SocketType = typeof SocketType[keyof typeof SocketType];
