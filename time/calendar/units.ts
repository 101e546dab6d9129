// A tick count does not fit in a double, and BigInt is slow. So a length of time is kept as whole
// milliseconds, which do fit, and the ticks that are left over.

export const TICKS_PER_MS = 10_000;
export const MS_PER_SECOND = 1000;
export const MS_PER_MINUTE = 60_000;
export const MS_PER_HOUR = 3_600_000;
export const MS_PER_DAY = 86_400_000;
