/**
 * The types of the members of {@linkcode DateTimeKind}. Each is still its number, but the compiler
 * can tell it from a count of milliseconds. Nothing of this exists at run time.
 */
declare enum Kind {
  /** 0. */
  Unspecified = 0,
  /** 1. */
  Utc = 1,
  /** 2. */
  Local = 2,
}

/** Any number but a member of an enum, so that a kind in the millisecond's place does not compile. */
export declare enum Millisecond {
  /** A member with no value lets every number in. */
  Any,
}

/** Which clock a `DateTime` was read from. */
export const DateTimeKind = {
  /** No clock in particular. */
  Unspecified: 0 as Kind.Unspecified,
  /** Coordinated Universal Time. */
  Utc: 1 as Kind.Utc,
  /** The clock of this process's time zone. */
  Local: 2 as Kind.Local,
} as const;

/** One of the numbers of {@linkcode DateTimeKind}. */
export type DateTimeKind = typeof DateTimeKind[keyof typeof DateTimeKind];
