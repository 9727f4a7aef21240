/** The generators count time in seconds since 1970. */
import type { Sampler } from "./sampler.ts";

export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function startOfYear(year: number): number {
  return Date.UTC(year, 0) / 1000;
}

/** The moment at which the data sets end. */
export const NOW = startOfYear(2025);

/** The time of the event at `place` among `count`, from `start` to now. Events grow more frequent with time. */
export function timeOfEvent(place: number, count: number, start: number): number {
  return Math.floor(start + (NOW - start) * (place / count) ** 0.8);
}

/** A time after `earlier`, and not after now. */
export function timeAfter(random: Sampler, earlier: number, medianDelay: number): number {
  const time = earlier + Math.ceil(random.logNormal(medianDelay, 1.5));
  return time < NOW ? time : random.between(earlier, NOW);
}

/** A parameter: midnight, so many days before now. */
export function daysAgo(days: number): Date {
  return new Date(1000 * (NOW - days * DAY));
}
