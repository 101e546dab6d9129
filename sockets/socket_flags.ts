/** Changes how one send or receive behaves. */
export const SocketFlags = {
  /** No change. */
  None: 0 as SocketFlag<0>,
  /** Send or receive TCP's urgent byte. */
  OutOfBand: 1 as SocketFlag<1>,
  /** Receive the data but leave it for the next receive too. */
  Peek: 2 as SocketFlag<2>,
  /** Send only to a directly attached host. */
  DontRoute: 4 as SocketFlag<4>,
  /** Give an oversized datagram's full size, with no error. In a result: it did not fit. */
  Truncated: 0x100 as SocketFlag<0x100>,
} as const;

/** Members of {@linkcode SocketFlags}, joined with `|`. */
export type SocketFlags = number;

/**
 * The type of one member of {@linkcode SocketFlags}: its number, with a mark that exists only for
 * the compiler. The plain half of the union keeps `flags |= SocketFlags.Peek` valid.
 */
export type SocketFlag<Value extends number> = Value | Value & { readonly isSocketFlag?: true };

/**
 * Any number but a member of {@linkcode SocketFlags}. It makes .NET's `send(buffer, size, flags)` a
 * compile error, which here would mean an offset and a size: write `send(buffer, 0, size, flags)`.
 */
export type ByteCount = number & { readonly isSocketFlag?: never };
