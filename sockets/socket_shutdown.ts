/** The half of a connection that `Socket.shutdown` ends. */
export const SocketShutdown = {
  /** Receives stop waiting, and give 0 when no data is left. */
  Receive: 0,
  /** The peer sees the end of the stream, after all that was sent. */
  Send: 1,
  /** Both halves. */
  Both: 2,
} as const;

/** One of the numbers of {@linkcode SocketShutdown}. */
export type SocketShutdown = typeof SocketShutdown[keyof typeof SocketShutdown];
