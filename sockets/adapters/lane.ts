import type { Patience } from "./request.ts";

/** The lane did not finish the call. The caller must repeat it at once as a request to the handle. */
export const DECLINED = -5;

/** A handle's quickest way to move one IP datagram. `name` holds a sockaddr. */
export interface Lane {
  /** The size of this socket's addresses. */
  readonly nameSize: number;
  /** Gives the size, or `DECLINED`, or for `Patience.None` alone `WOULD_BLOCK`. */
  receive(buffer: Uint8Array, size: number, name: Uint8Array, patience: Patience): number;
  /** Gives the size, or `DECLINED`. */
  send(buffer: Uint8Array, size: number, name: Uint8Array, patience: Patience): number;
}
