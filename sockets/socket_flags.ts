/** Changes how one send or receive behaves. */
export const SocketFlags = {
  /** No change. */
  None: 0,
  /** Send or receive TCP's urgent byte. */
  OutOfBand: 1,
  /** Receive the data but leave it for the next receive too. */
  Peek: 2,
  /** Send only to a directly attached host. */
  DontRoute: 4,
  /** Give an oversized datagram's full size, with no error. In a result: it did not fit. */
  Truncated: 0x100,
} as const;

/** Members of {@linkcode SocketFlags}, joined with `|`. */
export type SocketFlags = number;
