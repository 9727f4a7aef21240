/** The Gregorian calendar, extended to all years, with ISO 8601 weeks. A day is a count from 1970-01-01. */

export const MAX_YEAR = 999_999_999;

export type CivilDate = Readonly<{ year: number; month: number; day: number }>;

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
const LEAP_DAYS_BEFORE_1970 = 477;
const DAYS_FROM_MARCH_OF_YEAR_0 = 719_468;
const DAYS_PER_400_YEARS = 146_097;
const DAYS_FROM_MARCH_TO_JANUARY = 306;

/** The remainder that goes with rounding down, so never negative. */
export function floorMod(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor;
}

function isLeap(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function startOfYear(year: number): number {
  const last = year - 1;
  const leapDays = Math.floor(last / 4) - Math.floor(last / 100) + Math.floor(last / 400);
  return 365 * (year - 1970) + leapDays - LEAP_DAYS_BEFORE_1970;
}

/** A month outside 1..12 runs on into other years. */
export function startOfMonth(year: number, month: number): number {
  const actualYear = year + Math.floor((month - 1) / 12);
  const index = floorMod(month - 1, 12);
  return startOfYear(actualYear) + DAYS_BEFORE_MONTH[index] + Number(index > 1 && isLeap(actualYear));
}

export function startOfQuarter(year: number, quarter: number): number {
  return startOfMonth(year, 3 * quarter - 2);
}

export function quarterOf(month: number): number {
  return Math.ceil(month / 3);
}

/**
 * The next two count years from 1 March, which puts the leap day last. Within a cycle of 400 years they need only small
 * integers. Counting in quarters of a day makes each century, and each year of one, equally long: 146,097 and 1,461.
 * V8 divides by a literal much faster than by a name.
 */
export function yearOf(epochDay: number): number {
  const days = epochDay + DAYS_FROM_MARCH_OF_YEAR_0;
  const cycles = Math.floor(days / DAYS_PER_400_YEARS);
  const ofCycle = 4 * ((days - cycles * DAYS_PER_400_YEARS) | 0) + 3;
  const ofCentury = (ofCycle % 146_097) | 3;
  const isAfterDecember = (ofCentury % 1461) >> 2 >= DAYS_FROM_MARCH_TO_JANUARY;
  return 400 * cycles + 100 * ((ofCycle / 146_097) | 0) + ((ofCentury / 1461) | 0) + (isAfterDecember ? 1 : 0);
}

function daysSinceMarch(epochDay: number): number {
  const ofCycle = 4 * (floorMod(epochDay + DAYS_FROM_MARCH_OF_YEAR_0, DAYS_PER_400_YEARS) | 0) + 3;
  return (((ofCycle % 146_097) | 3) % 1461) >> 2;
}

/** From March on, the lengths of the months repeat after five of them, which have 153 days. */
export function monthOf(epochDay: number): number {
  const monthsSinceMarch = ((5 * daysSinceMarch(epochDay) + 2) / 153) | 0;
  return monthsSinceMarch < 10 ? monthsSinceMarch + 3 : monthsSinceMarch - 9;
}

export function dayOfMonth(epochDay: number): number {
  return ((((5 * daysSinceMarch(epochDay) + 2) % 153) / 5) | 0) + 1;
}

export function civilDate(epochDay: number): CivilDate {
  return { year: yearOf(epochDay), month: monthOf(epochDay), day: dayOfMonth(epochDay) };
}

/** A day that the month lacks becomes its last. */
export function clampedDay(year: number, month: number, day: number): number {
  return Math.min(startOfMonth(year, month) + day, startOfMonth(year, month + 1)) - 1;
}

export function addMonths(epochDay: number, months: number): number {
  if (months === 0) return epochDay;
  const { year, month, day } = civilDate(epochDay);
  return clampedDay(year, month + months, day);
}

/** Monday is 1. */
export function dayOfWeek(epochDay: number): number {
  return floorMod(epochDay + 3, 7) + 1;
}

export function startOfWeek(epochDay: number): number {
  return epochDay - dayOfWeek(epochDay) + 1;
}

/** A week belongs to the year of its Thursday. */
export function weekYearOf(epochDay: number): number {
  return yearOf(startOfWeek(epochDay) + 3);
}

/** Week 1 is the one with 4 January. */
export function startOfWeekYear(year: number): number {
  return startOfWeek(startOfYear(year) + 3);
}

export function weekOf(epochDay: number): number {
  return Math.floor((epochDay - startOfWeekYear(weekYearOf(epochDay))) / 7) + 1;
}
