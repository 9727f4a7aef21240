/** What `value.name` gives for a temporal value. */
import { argumentError } from "../errors.ts";
import { formatOffset } from "../printing/temporal-text.ts";
import type { Duration, ZonedDateTime } from "../values/temporal.ts";
import { Kind, kindOf, typeNameOf } from "../values/types.ts";
import { integer, type Value } from "../values/value.ts";
import {
  civilDate,
  dayOfMonth,
  dayOfWeek,
  monthOf,
  quarterOf,
  startOfQuarter,
  startOfYear,
  weekOf,
  weekYearOf,
  yearOf,
} from "./calendar.ts";
import { clockNanos, dayAndClockNanos } from "./durations.ts";
import { epochNanos } from "./instants.ts";
import { Names, quoted } from "./names.ts";
import { DAY, floorDivide, NANOS } from "./units.ts";

type Components<T> = Readonly<Record<string, (value: T) => Value>>;

/** Adding 0 turns -0 into 0. */
const quotient = (dividend: number, divisor: number): number => Math.trunc(dividend / divisor) + 0;
const remainder = (dividend: number, divisor: number): number => (dividend % divisor) + 0;

function dayOfQuarter({ epochDay }: { epochDay: number }): number {
  const { year, month } = civilDate(epochDay);
  return epochDay - startOfQuarter(year, quarterOf(month)) + 1;
}

const OF_DATE: Components<{ epochDay: number }> = {
  year: ({ epochDay }) => yearOf(epochDay),
  quarter: ({ epochDay }) => quarterOf(monthOf(epochDay)),
  month: ({ epochDay }) => monthOf(epochDay),
  day: ({ epochDay }) => dayOfMonth(epochDay),
  weekYear: ({ epochDay }) => weekYearOf(epochDay),
  week: ({ epochDay }) => weekOf(epochDay),
  dayOfWeek: ({ epochDay }) => dayOfWeek(epochDay),
  weekDay: ({ epochDay }) => dayOfWeek(epochDay),
  dayOfQuarter,
  quarterDay: dayOfQuarter,
  ordinalDay: ({ epochDay }) => epochDay - startOfYear(yearOf(epochDay)) + 1,
};

const OF_TIME: Components<{ nanoOfDay: number }> = {
  hour: ({ nanoOfDay }) => quotient(nanoOfDay, NANOS.hour),
  minute: ({ nanoOfDay }) => quotient(nanoOfDay, NANOS.minute) % 60,
  second: ({ nanoOfDay }) => quotient(nanoOfDay, NANOS.second) % 60,
  millisecond: ({ nanoOfDay }) => quotient(nanoOfDay % NANOS.second, NANOS.millisecond),
  microsecond: ({ nanoOfDay }) => quotient(nanoOfDay % NANOS.second, NANOS.microsecond),
  nanosecond: ({ nanoOfDay }) => nanoOfDay % NANOS.second,
};

const OF_ZONE: Components<{ offsetSeconds: number; zone?: string | null }> = {
  timezone: ({ zone, offsetSeconds }) => zone ?? formatOffset(offsetSeconds),
  offset: ({ offsetSeconds }) => formatOffset(offsetSeconds),
  offsetMinutes: ({ offsetSeconds }) => quotient(offsetSeconds, 60),
  offsetSeconds: ({ offsetSeconds }) => offsetSeconds,
};

const OF_EPOCH: Components<ZonedDateTime> = {
  epochSeconds: (moment) => integer(floorDivide(epochNanos(moment), BigInt(NANOS.second))),
  epochMillis: (moment) => integer(floorDivide(epochNanos(moment), BigInt(NANOS.millisecond))),
};

const clockIn = (unit: number) => (duration: Duration) => integer(floorDivide(clockNanos(duration), BigInt(unit)));
const belowDaysIn = (unit: number) => (duration: Duration) => Number((dayAndClockNanos(duration) % DAY) / BigInt(unit));

const OF_DURATION: Components<Duration> = {
  years: ({ months }) => quotient(months, 12),
  quarters: ({ months }) => quotient(months, 3),
  months: ({ months }) => months,
  weeks: ({ days }) => quotient(days, 7),
  days: ({ days }) => days,
  hours: ({ seconds }) => integer(seconds / 3600n),
  minutes: ({ seconds }) => integer(seconds / 60n),
  seconds: ({ seconds }) => integer(seconds),
  milliseconds: clockIn(NANOS.millisecond),
  microseconds: clockIn(NANOS.microsecond),
  nanoseconds: clockIn(NANOS.nanosecond),
  quartersOfYear: ({ months }) => quotient(months % 12, 3),
  monthsOfYear: ({ months }) => remainder(months, 12),
  monthsOfQuarter: ({ months }) => remainder(months, 3),
  daysOfWeek: ({ days }) => remainder(days, 7),
  minutesOfHour: ({ seconds }) => Number((seconds / 60n) % 60n),
  secondsOfMinute: ({ seconds }) => Number(seconds % 60n),
  millisecondsOfSecond: ({ nanos }) => quotient(nanos, NANOS.millisecond),
  microsecondsOfSecond: ({ nanos }) => quotient(nanos, NANOS.microsecond),
  nanosecondsOfSecond: ({ nanos }) => nanos,
  // Memgraph's: whole days of 24 hours, and all that they leave in each smaller unit.
  day: (duration) => integer(dayAndClockNanos(duration) / DAY),
  hour: belowDaysIn(NANOS.hour),
  minute: belowDaysIn(NANOS.minute),
  second: belowDaysIn(NANOS.second),
  millisecond: belowDaysIn(NANOS.millisecond),
  microsecond: belowDaysIn(NANOS.microsecond),
  nanosecond: belowDaysIn(NANOS.nanosecond),
};

/** `never`, as the kind that a reader is filed under guarantees its argument. */
type Reader = (value: never) => Value;

const BY_KIND = new Map<Kind, Names<Reader>>([
  [Kind.Date, new Names(OF_DATE)],
  [Kind.LocalTime, new Names(OF_TIME)],
  [Kind.ZonedTime, new Names<Reader>({ ...OF_TIME, ...OF_ZONE })],
  [Kind.LocalDateTime, new Names<Reader>({ ...OF_DATE, ...OF_TIME })],
  [Kind.ZonedDateTime, new Names<Reader>({ ...OF_DATE, ...OF_TIME, ...OF_ZONE, ...OF_EPOCH })],
  [Kind.Duration, new Names(OF_DURATION)],
]);

/** Undefined if `value` is not temporal. */
export function temporalComponent(value: Value, name: string): Value | undefined {
  const components = BY_KIND.get(kindOf(value));
  if (!components) return undefined;
  const read = components.find(name);
  if (read) return read(value as never);
  throw argumentError(`A ${typeNameOf(value)} has no component ${quoted(name)}. ${components.remedy(name)}`);
}
