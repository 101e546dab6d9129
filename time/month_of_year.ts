/** The months, from 1 for January. */
export const MonthOfYear = {
  /** January. */
  January: 1,
  /** February. */
  February: 2,
  /** March. */
  March: 3,
  /** April. */
  April: 4,
  /** May. */
  May: 5,
  /** June. */
  June: 6,
  /** July. */
  July: 7,
  /** August. */
  August: 8,
  /** September. */
  September: 9,
  /** October. */
  October: 10,
  /** November. */
  November: 11,
  /** December. */
  December: 12,
} as const;

/** One of the numbers of {@linkcode MonthOfYear}. */
export type MonthOfYear = typeof MonthOfYear[keyof typeof MonthOfYear];
