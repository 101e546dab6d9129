/** The state of an operation that a `begin...` call started. The matching `end...` call takes it. */
export interface AsyncStatus<State = unknown> {
  /** The `state` that was passed to the `begin...` call. */
  readonly asyncState: State;
  /** Whether the operation has finished, so that ending it does not block. */
  readonly isCompleted: boolean;
  /** Whether it finished within the `begin...` call. The callback still comes after that call. */
  readonly completedSynchronously: boolean;
}

/**
 * What a `begin...` call returns. Awaiting it waits until the callback has run, and never rejects:
 * the `end...` call gives the result or throws the error.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { AddressFamily, IPEndPoint } from "@keelson/core/net";
 * import { ProtocolType, Socket, SocketFlags, SocketType } from "@keelson/core/sockets";
 *
 * using socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
 * socket.bind(IPEndPoint.parse("127.0.0.1:0"));
 * const self = socket.localEndPoint!;
 * const result = socket.beginSendTo(new Uint8Array(3), 0, 3, SocketFlags.None, self);
 * assert.equal(socket.endSendTo(await result), 3);
 * ```
 */
export interface AsyncResult<State = unknown>
  extends AsyncStatus<State>, PromiseLike<AsyncStatus<State>> {}

/** Called once when an operation has finished, failed, or been cancelled by `close`. */
export type AsyncCallback<State = unknown> = (result: AsyncResult<State>) => void;
