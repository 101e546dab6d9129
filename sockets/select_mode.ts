/** The state that `Socket.poll` asks about. */
export const SelectMode = {
  /** A receive or accept would not block. */
  SelectRead: 0,
  /** A send would not block, or a connect has finished. */
  SelectWrite: 1,
  /** An error or urgent data is waiting. */
  SelectError: 2,
} as const;

/** One of the numbers of {@linkcode SelectMode}. */
export type SelectMode = typeof SelectMode[keyof typeof SelectMode];
