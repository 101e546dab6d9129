// Decides which number of a written date is its year, its month and its day. The rules are fixed:
// whether a value fits never decides which field it is.
import { toDate, yearOf } from "../calendar/calendar.ts";
import { type Draft, Fault, today, writtenYear } from "./reading.ts";
import { type DateField, GREGORIAN, type Vocabulary, type Word } from "./vocabulary.ts";

export interface BareNumber {
  readonly digits: string;
  /** The punctuation before it, without spaces. */
  readonly separator: string;
  /** Whether it has a suffix such as "st", which makes it the day. */
  readonly ordinal: boolean;
  /** Whether nothing but a dash or a slash parts it from the number before. */
  readonly isJoined: boolean;
  /** What a mark such as 年 after it says that it is. */
  field?: DateField;
}

/** What a text says of its date. */
export interface DateParts {
  readonly numbers: BareNumber[];
  /** Names of months and weekdays. */
  readonly names: Word[];
  era: number | undefined;
}

/** A date in a calendar that is not known yet. */
interface Written {
  /** Undefined for this year. */
  readonly year: BareNumber | undefined;
  readonly month: number;
  readonly day: number;
}

const FIELDS: readonly DateField[] = ["year", "month", "day"];

/** Sets the date and the weekday of a draft. */
export function assignDate(
  draft: Draft,
  parts: DateParts,
  hasTime: boolean,
  vocabulary: Vocabulary,
): Fault | null {
  const { names, numbers } = parts;
  // A word that can be either is the month only if nothing else is.
  const name = names.find((word) => word.weekday === undefined) ??
    (numbers.length < 3 ? names.findLast(isMonth) : undefined);
  const rest = name === undefined ? names : names.toSpliced(names.lastIndexOf(name), 1);
  if (rest.length > 1) return new Fault("it names two weekdays");
  if (rest.length === 1 && rest[0].weekday === undefined) return new Fault("it names two months");
  draft.weekday = rest[0]?.weekday;
  if (name === undefined && numbers.length === 0) {
    if (!hasTime || rest.length > 0 || parts.era !== undefined) return new Fault("it has no date");
    draft.setPackedDate(today());
    return null;
  }
  const written = name !== undefined
    ? aroundName(name, numbers, vocabulary)
    : numbers.some(({ field }) => field !== undefined)
    ? byMarks(numbers)
    : byOrder(numbers, vocabulary);
  return written instanceof Fault ? written : setDate(draft, written, parts, name, vocabulary);
}

export function isMonth(word: Word): boolean {
  return (word.month ?? word.ownMonth) !== undefined;
}

function isYear({ digits, field }: BareNumber): boolean {
  return digits.length > 2 || field === "year";
}

/** The numbers beside a month's name. */
function aroundName(name: Word, numbers: BareNumber[], vocabulary: Vocabulary): Written | Fault {
  const month = (name.month ?? name.ownMonth)!;
  const [first, second, third] = numbers;
  if (first === undefined) return new Fault("it has a month but no day or year");
  if (third !== undefined || numbers.some(({ field }) => field === "month")) {
    return new Fault("it has a number too many");
  }
  if (first.ordinal && second?.ordinal) return new Fault("it has two days");
  if (second === undefined) {
    return isYear(first)
      ? { year: first, month, day: 1 }
      : { year: undefined, month, day: Number(first.digits) };
  }
  let yearFirst = isYear(first) || second.ordinal;
  if (!yearFirst && !isYear(second)) {
    // "1-15 April" and "April 1-15" are no days of 2015, as "Apr-01-15" is.
    if (second.isJoined && second.separator !== first.separator) {
      return new Fault("it has two days");
    }
    // A spreadsheet's "5-Mar-24" is day first wherever it was made, and so is English.
    if (
      !first.ordinal && !/[-/]$/.test(second.separator) && name.isLocal &&
      vocabulary.namedOrder?.[0] === "y"
    ) {
      const isEither = first.digits === second.digits;
      if (!isEither && (name.isEnglish || first.digits.length === 1)) return unclearYear();
      yearFirst = true;
    }
  }
  const [year, day] = yearFirst ? [first, second] : [second, first];
  return { year, month, day: Number(day.digits) };
}

/** Numbers that say what they are, as in 2024年3月5日. The last mark may be left out. */
function byMarks(numbers: BareNumber[]): Written | Fault {
  const start = FIELDS.indexOf(numbers[0].field!);
  const fit = numbers.every(({ field }, index) =>
    start + index < 3 &&
    (field === FIELDS[start + index] || (field === undefined && index === numbers.length - 1))
  );
  if (start < 0 || numbers.length < 2 || !fit) {
    return new Fault("the order must be year, month, day");
  }
  const [year, month, day] = FIELDS.map((_, index) => numbers[index - start]);
  return { year, month: Number(month.digits), day: Number(day?.digits ?? 1) };
}

/** A date that is all numbers. */
function byOrder(numbers: BareNumber[], vocabulary: Vocabulary): Written | Fault {
  const [first, second, third] = numbers;
  if (numbers.some((number) => number.ordinal)) {
    return new Fault("it has a day but no month's name");
  }
  if (third === undefined) {
    const [year, month] = first.digits.length === 4 ? [first, second] : [second, first];
    if (second === undefined || year.digits.length !== 4 || isYear(month)) {
      return new Fault("it has too few numbers for a date");
    }
    return { year, month: Number(month.digits), day: 1 };
  }
  if (second.separator !== third.separator) return new Fault("its date mixes separators");
  const order = orderOfShape(numbers, vocabulary) ??
    (isYear(first) ? "ymd" : vocabulary.order ?? defaultOrder(third));
  if (order === null) {
    return new Fault(
      'the order of its numbers is unclear; give a locale, such as { locale: "en-GB" }',
    );
  }
  const [year, month, day] = [..."ymd"].map((field) => numbers[order.indexOf(field)]);
  if (isYear(month) || isYear(day)) return new Fault(`the order must be ${spell(order)}`);
  if (year === first && !isYear(year) && !takesShortYearFirst(order, third, vocabulary)) {
    return unclearYear();
  }
  const written = { year, month: Number(month.digits), day: Number(day.digits) };
  if (written.month <= 12 || written.day > 12 || order[0] === "y") return written;
  const example = order === "mdy" ? "en-GB" : "en-US";
  return new Fault(
    `there is no month ${written.month}, as the order is ${spell(order)}; ` +
      `for the other order give a locale, such as { locale: "${example}" }`,
  );
}

/** Canada and Sweden put the year first only in 24-03-05, so their 05/03/24 is in another order. */
function takesShortYearFirst(order: string, last: BareNumber, vocabulary: Vocabulary): boolean {
  return vocabulary.namedOrder === order ||
    vocabulary.shapes.some((shape) =>
      shape.order === order && shape.separator === last.separator &&
      (shape.hasShortYear || shape.separator === "-")
    );
}

/** Where a locale has several orders, the one that it writes with these separators and widths. */
function orderOfShape(numbers: BareNumber[], vocabulary: Vocabulary): string | undefined {
  if (!vocabulary.mixesOrders) return undefined;
  const fits = ({ digits }: BareNumber, pads: boolean): boolean =>
    pads ? digits.length === 2 : digits.length <= 2 && digits[0] !== "0";
  return vocabulary.shapes.find(({ order, separator, hasShortYear, padsMonth, padsDay }) => {
    const [year, month, day] = [..."ymd"].map((field) => numbers[order.indexOf(field)]);
    return separator === numbers[2].separator && hasShortYear === (year.digits.length === 2) &&
      fits(month, padsMonth) && fits(day, padsDay);
  })?.order;
}

/** Finds the calendar: by the era, else by the month's name, else by the size of the year. */
function setDate(
  draft: Draft,
  { year: number, month, day }: Written,
  { era, numbers }: DateParts,
  name: Word | undefined,
  { locale }: Vocabulary,
): Fault | null {
  const own = locale?.ownCalendar ?? null;
  if (name !== undefined && own !== null && !own.sharesMonths) {
    const named = name.month === undefined ? own.eras[0] : GREGORIAN;
    if ((era ?? named) !== named) return new Fault("its month and its era are of two calendars");
    if (named !== GREGORIAN || number?.digits.length !== 2) era = named;
  }
  if (number === undefined) {
    if ((era ?? GREGORIAN) !== GREGORIAN) return new Fault("its year is missing");
    draft.setDate(yearOf(today()), month, day);
    return null;
  }
  const { digits } = number;
  const year = Number(digits);
  // 113年 and 24年 may count from the Republic of China, or from a reign.
  if (locale === null && number.field === "year" && digits.length < 4) return unclearYear();
  if (era === undefined && digits.length === 1 && number === numbers[0] && name === undefined) {
    // "3/5/24" is no date of the year 3, and 6年3月5日 none of the year 6.
    if (year * month * day !== 1) return unclearYear();
  }
  const isEither = locale?.writesOwnYears &&
    (name === undefined || name.isLocal && own!.sharesMonths);
  if (era === undefined && digits.length === 2 && isEither) {
    return new Fault(
      `the year ${digits} can be Gregorian or of the ${own!.name} calendar; write it in full`,
    );
  }
  if (era === undefined && locale?.isOwnYear(year)) era = own!.eras[0];
  if (era === undefined || era === GREGORIAN) {
    draft.setDate(writtenYear(digits), month, day);
    return null;
  }
  // Only the years of a reign, or of the Republic of China, are really so small.
  if (digits.length <= 2 && own!.dateOf(era).year > 999) return unclearYear();
  const days = own!.toDays(era, year, name?.ownMonth ?? month, day);
  if (days === null) {
    return new Fault(`that day of the year ${year} is not found in the ${own!.name} calendar`);
  }
  draft.setPackedDate(toDate(days));
  return null;
}

function unclearYear(): Fault {
  return new Fault("its year is unclear; write it in four digits");
}

/** The order that the punctuation before the last number implies. */
function defaultOrder(last: BareNumber): string | null {
  if (last.separator === ".") return "dmy";
  // "08-04-01" is written in all three orders.
  return last.separator === "/" || (last.separator === "-" && isYear(last)) ? "mdy" : null;
}

function spell(order: string): string {
  return [...order].map((letter) => FIELDS["ymd".indexOf(letter)]).join(", ");
}
