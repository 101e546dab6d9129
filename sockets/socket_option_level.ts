/** The layer that an option belongs to. */
export const SocketOptionLevel = {
  /** Every socket. */
  Socket: 0xffff,
  /** IPv4. */
  IP: 0,
  /** IPv6. */
  IPv6: 41,
  /** TCP. */
  Tcp: 6,
} as const;

/** One of the numbers of {@linkcode SocketOptionLevel}. */
export type SocketOptionLevel = typeof SocketOptionLevel[keyof typeof SocketOptionLevel];
