/** Which clock a `DateTime` was read from. */
export const DateTimeKind = {
  /** No clock in particular. */
  Unspecified: 0,
  /** Coordinated Universal Time. */
  Utc: 1,
  /** The clock of this process's time zone. */
  Local: 2,
} as const;

/** One of the numbers of {@linkcode DateTimeKind}. */
export type DateTimeKind = typeof DateTimeKind[keyof typeof DateTimeKind];
