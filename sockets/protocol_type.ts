/** The protocol that a socket speaks. */
export const ProtocolType = {
  /** The usual protocol of the socket type, and the only choice for Unix domain sockets. */
  Unspecified: 0,
  /** The same as `Unspecified`. */
  IP: 0,
  /** TCP, for `SocketType.Stream`. */
  Tcp: 6,
  /** UDP, for `SocketType.Dgram`. */
  Udp: 17,
} as const;

/** One of the numbers of {@linkcode ProtocolType}. */
export type ProtocolType = typeof ProtocolType[keyof typeof ProtocolType];
