import type { WaitMode } from "./request.ts";

/** The fast path did not finish the call. The caller must repeat it at once as a request to the handle. */
export const DECLINED = -5;

/** A handle's quickest way to move one IP datagram. `name` holds a sockaddr. */
export interface FastPath {
  /** The size of this socket's addresses. */
  readonly nameSize: number;
  /** Gives the size, or `DECLINED`, or for `WaitMode.None` alone `WOULD_BLOCK`. */
  receive(buffer: Uint8Array, size: number, name: Uint8Array, waitMode: WaitMode): number;
  /** Gives the size, or `DECLINED`. */
  send(buffer: Uint8Array, size: number, name: Uint8Array, waitMode: WaitMode): number;
}
