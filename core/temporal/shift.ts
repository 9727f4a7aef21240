/**
 * Moves an instant by a duration: months, then days, on the calendar, and then the rest on the time line.
 * So across a change of clocks P1D keeps the time of day, and PT24H does not.
 */
import {
  LocalDate,
  LocalDateTime,
  LocalTime,
  shiftClock,
  ZonedDateTime,
  ZonedTime,
  type Duration,
} from "../values/temporal.ts";
import { addMonths, floorMod, MAX_YEAR } from "./calendar.ts";
import { clockNanos, dayAndClockNanos } from "./durations.ts";
import { atEpochNanos, dateOverflow, epochNanos, inRange, type Instant } from "./instants.ts";
import { DAY, NANOS } from "./units.ts";
import { atInstant, atWallClock, zoneOf } from "./zones.ts";

/** More than lie between any two dates. Refusing more keeps every count of days exact in a double. */
const MOST_MONTHS = 12 * 2 * (MAX_YEAR + 1);

/** The nanoseconds of so many seconds, and of a few days more, are exact in a double. */
const MOST_PLAIN_SECONDS = 2 ** 22;

export function shift(instant: Instant, duration: Duration): Instant {
  if (instant instanceof LocalTime) return new LocalTime(shiftTime(instant.nanoOfDay, duration));
  if (instant instanceof ZonedTime) return new ZonedTime(shiftTime(instant.nanoOfDay, duration), instant.offsetSeconds);
  if (Math.abs(duration.months) > MOST_MONTHS) throw dateOverflow();
  if (instant instanceof LocalDate) {
    return inRange(new LocalDate(addMonths(instant.epochDay, duration.months) + wholeDays(duration)));
  }
  if (instant instanceof ZonedDateTime) return inRange(shiftMoment(instant, duration));
  const { epochDay, nanoOfDay } = shiftMoment(atWallClock(instant, 0), duration);
  return inRange(new LocalDateTime(epochDay, nanoOfDay));
}

/** The result may be out of range. */
export function shiftMoment(moment: ZonedDateTime, duration: Duration): ZonedDateTime {
  const zone = zoneOf(moment);
  const day = addMonths(moment.epochDay, duration.months) + duration.days;
  const moved = atWallClock(new LocalDateTime(day, moment.nanoOfDay), zone, moment.offsetSeconds);
  const seconds = Number(duration.seconds);
  if (seconds === 0 && duration.nanos === 0) return moved;
  if (Math.abs(seconds) > MOST_PLAIN_SECONDS) return atEpochNanos(epochNanos(moved) + clockNanos(duration), zone);
  const later = new LocalDateTime(moved.epochDay, moved.nanoOfDay + duration.nanos);
  return atInstant(shiftClock(later, seconds - moved.offsetSeconds), zone);
}

function shiftTime(nanoOfDay: number, duration: Duration): number {
  return floorMod(nanoOfDay + Number(clockNanos(duration) % DAY), NANOS.day);
}

/** Without months only the length counts, as it does for equality. */
function wholeDays(duration: Duration): number {
  if (duration.months === 0) return Number(dayAndClockNanos(duration) / DAY);
  return duration.days + Number(clockNanos(duration) / DAY);
}
