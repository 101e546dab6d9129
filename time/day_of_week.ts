/** The days of the week, from 0 for Sunday. */
export const DayOfWeek = {
  /** Sunday. */
  Sunday: 0,
  /** Monday. */
  Monday: 1,
  /** Tuesday. */
  Tuesday: 2,
  /** Wednesday. */
  Wednesday: 3,
  /** Thursday. */
  Thursday: 4,
  /** Friday. */
  Friday: 5,
  /** Saturday. */
  Saturday: 6,
} as const;

/** One of the numbers of {@linkcode DayOfWeek}. */
export type DayOfWeek = typeof DayOfWeek[keyof typeof DayOfWeek];
