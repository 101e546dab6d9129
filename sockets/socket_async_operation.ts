/** The call that last used a `SocketAsyncEventArgs`. */
export const SocketAsyncOperation = {
  /** None yet. */
  None: 0,
  /** `acceptAsync`. */
  Accept: 1,
  /** `connectAsync`. */
  Connect: 2,
  /** `receiveAsync`. */
  Receive: 4,
  /** `receiveFromAsync`. */
  ReceiveFrom: 5,
  /** `receiveMessageFromAsync`. */
  ReceiveMessageFrom: 6,
  /** `sendAsync`. */
  Send: 7,
  /** `sendToAsync`. */
  SendTo: 9,
} as const;

/** One of the numbers of {@linkcode SocketAsyncOperation}. */
export type SocketAsyncOperation = typeof SocketAsyncOperation[keyof typeof SocketAsyncOperation];
