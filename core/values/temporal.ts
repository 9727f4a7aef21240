/**
 * Dates, times and durations, to the nanosecond, for years within ±999,999,999.
 *
 * A moment is a day since 1970-01-01 and a nanosecond of that day, both as a wall clock shows
 * them. Each fits a double exactly, which epoch seconds over that range would not.
 */
export const NANOS_PER_SECOND = 1e9;
export const SECONDS_PER_DAY = 86_400;
export const NANOS_PER_DAY = NANOS_PER_SECOND * SECONDS_PER_DAY;
export const MIN_EPOCH_DAY = -365_243_219_162;
export const MAX_EPOCH_DAY = 365_241_780_471;
export const MAX_OFFSET_SECONDS = 18 * 3600;

export class LocalDate {
  declare private readonly isDate: true;
  constructor(readonly epochDay: number) {}
}

export class LocalTime {
  declare private readonly isLocalTime: true;
  constructor(readonly nanoOfDay: number) {}
}

export class ZonedTime {
  declare private readonly isZonedTime: true;
  constructor(
    readonly nanoOfDay: number,
    readonly offsetSeconds: number,
  ) {}
}

export class LocalDateTime {
  declare private readonly isLocalDateTime: true;
  constructor(
    readonly epochDay: number,
    readonly nanoOfDay: number,
  ) {}
}

export class ZonedDateTime {
  constructor(
    readonly epochDay: number,
    readonly nanoOfDay: number,
    readonly offsetSeconds: number,
    /** An IANA name, or null for a bare offset. */
    readonly zone: string | null,
  ) {}
}

/** Months, days and seconds are kept apart, as their lengths vary. `nanos` is in 0..999,999,999. */
export class Duration {
  constructor(
    readonly months: number,
    readonly days: number,
    readonly seconds: bigint,
    readonly nanos: number,
  ) {}
}

export type Temporal = LocalDate | LocalTime | ZonedTime | LocalDateTime | ZonedDateTime | Duration;

/** The temporal values that graphs hold most, which hot paths test for before they ask for a value's kind. */
export function isMoment(value: unknown): value is LocalDate | LocalDateTime | ZonedDateTime {
  return value instanceof ZonedDateTime || value instanceof LocalDate || value instanceof LocalDateTime;
}

/** The same moment on a clock that is `seconds` ahead. */
export function shiftClock(moment: LocalDateTime | ZonedDateTime, seconds: number): LocalDateTime {
  const nanos = moment.nanoOfDay + seconds * NANOS_PER_SECOND;
  const days = Math.floor(nanos / NANOS_PER_DAY);
  return new LocalDateTime(moment.epochDay + days, nanos - days * NANOS_PER_DAY);
}

export function toUtc(moment: ZonedDateTime): LocalDateTime {
  return shiftClock(moment, -moment.offsetSeconds);
}
