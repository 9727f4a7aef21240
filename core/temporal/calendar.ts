/** The Gregorian calendar, extended to all years, with ISO 8601 weeks. A day is a count from 1970-01-01. */

export const MAX_YEAR = 999_999_999;

export type CivilDate = Readonly<{ year: number; month: number; day: number }>;

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
const AVERAGE_YEAR_DAYS = 365.2425;
const LEAP_DAYS_BEFORE_1970 = 477;
const DAYS_FROM_MARCH_OF_YEAR_0 = 719_468;
const DAYS_PER_400_YEARS = 146_097;
const DAYS_PER_4_YEARS = 1461;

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

export function yearOf(epochDay: number): number {
  // No year starts more than two days from where the average puts it.
  const year = 1970 + Math.floor((epochDay + 2) / AVERAGE_YEAR_DAYS);
  return startOfYear(year) > epochDay ? year - 1 : year;
}

/** Counts from 0 on 1 March, which puts the leap day last. It works on small integers, whatever the year. */
function daysSinceMarch(epochDay: number): number {
  const dayOfCycle = floorMod(epochDay + DAYS_FROM_MARCH_OF_YEAR_0, DAYS_PER_400_YEARS) | 0;
  const dayOfCentury = ((4 * dayOfCycle + 3) % DAYS_PER_400_YEARS) >> 2;
  return ((4 * dayOfCentury + 3) % DAYS_PER_4_YEARS) >> 2;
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
