// The names of the C locale.

export const MONTHS: readonly string[] = [
  "January",
  "February",
  "March",
  "April",
  "May",
  "June",
  "July",
  "August",
  "September",
  "October",
  "November",
  "December",
];
export const WEEKDAYS: readonly string[] = [
  "Sunday",
  "Monday",
  "Tuesday",
  "Wednesday",
  "Thursday",
  "Friday",
  "Saturday",
];
export const SHORT_MONTHS: readonly string[] = /* @__PURE__ */ MONTHS.map(abbreviate);
export const SHORT_WEEKDAYS: readonly string[] = /* @__PURE__ */ WEEKDAYS.map(abbreviate);

function abbreviate(name: string): string {
  return name.slice(0, 3);
}
