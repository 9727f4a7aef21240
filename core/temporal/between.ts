/** The duration from one instant to another. Each takes from the other the date or zone that it lacks. */
import { LocalDateTime, toUtc, ZonedDateTime, type Duration } from "../values/temporal.ts";
import { addMonths, civilDate } from "./calendar.ts";
import { durationOf } from "./durations.ts";
import { epochNanos, partsOf, type Instant, type Parts } from "./instants.ts";
import { shiftMoment } from "./shift.ts";
import { DAY } from "./units.ts";
import { atInstant, atWallClock, zoneOf } from "./zones.ts";

/** Both ends in the zone of the start. Months and days are counted only if both came with a date. */
type Span = Readonly<{ start: ZonedDateTime; end: ZonedDateTime; isDated: boolean }>;

function spanOf(from: Instant, to: Instant): Span {
  if (from instanceof ZonedDateTime && to instanceof ZonedDateTime && from.zone === null && to.zone === null) {
    if (from.offsetSeconds === to.offsetSeconds) return { start: from, end: to, isDated: true };
  }
  const [first, second] = [partsOf(from), partsOf(to)];
  const start = completed(first, second);
  const end = atInstant(toUtc(completed(second, first)), zoneOf(start));
  return { start, end, isDated: first.epochDay !== undefined && second.epochDay !== undefined };
}

function completed(own: Parts, other: Parts): ZonedDateTime {
  const wallClock = new LocalDateTime(own.epochDay ?? other.epochDay ?? 0, own.nanoOfDay ?? 0);
  return atWallClock(wallClock, own.zone ?? other.zone ?? 0, own.offset);
}

/** The last day on which the start's time of day comes round before the end. */
function lastFullDay({ start, end, isDated }: Span): number {
  if (!isDated) return start.epochDay;
  const direction = Math.sign(end.epochDay - start.epochDay);
  return direction * (end.nanoOfDay - start.nanoOfDay) < 0 ? end.epochDay - direction : end.epochDay;
}

function fullMonths(span: Span): number {
  const [from, to] = [civilDate(span.start.epochDay), civilDate(lastFullDay(span))];
  const months = 12 * (to.year - from.year) + to.month - from.month;
  return months * (to.day - from.day) < 0 ? months - Math.sign(months) : months;
}

function nanosLeft({ start, end }: Span, months: number, days: number): bigint {
  // With a bare offset both ends are on one clock, which never changes.
  if (start.zone === null) {
    const daysLeft = end.epochDay - addMonths(start.epochDay, months) - days;
    return BigInt(daysLeft) * DAY + BigInt(end.nanoOfDay - start.nanoOfDay);
  }
  return epochNanos(end) - epochNanos(shiftMoment(start, durationOf(months, days, 0n)));
}

/** Full months, then full days, then the rest: added to `from`, it gives `to`. */
export function between(from: Instant, to: Instant): Duration {
  const span = spanOf(from, to);
  const months = fullMonths(span);
  const days = lastFullDay(span) - addMonths(span.start.epochDay, months);
  return durationOf(months, days, nanosLeft(span, months, days));
}

export function inMonths(from: Instant, to: Instant): Duration {
  return durationOf(fullMonths(spanOf(from, to)), 0, 0n);
}

export function inDays(from: Instant, to: Instant): Duration {
  const span = spanOf(from, to);
  return durationOf(0, lastFullDay(span) - span.start.epochDay, 0n);
}

export function inSeconds(from: Instant, to: Instant): Duration {
  return durationOf(0, 0, nanosLeft(spanOf(from, to), 0, 0));
}

/** `to - from`: the time that passes, in days and the rest, or without days if a change of clocks would skew them. */
export function elapsed(from: Instant, to: Instant): Duration {
  const span = spanOf(from, to);
  const nanos = nanosLeft(span, 0, 0);
  const days = span.isDated ? Number(nanos / DAY) : 0;
  const rest = nanos % DAY;
  const hasEvenDays = (span.start.zone === null && span.isDated) || nanosLeft(span, 0, days) === rest;
  return hasEvenDays ? durationOf(0, days, rest) : durationOf(0, 0, nanos);
}
