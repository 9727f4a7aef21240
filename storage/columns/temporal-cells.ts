/**
 * Temporal values as the numbers of a cell:
 *
 *     tag             payload                        first extra   second extra
 *     Date            days since 1970
 *     LocalTime       nanoseconds since midnight
 *     ZonedTime       nanoseconds since midnight     0             offset
 *     LocalDateTime   seconds since 1970             nanoseconds   0
 *     ZonedDateTime   seconds since 1970 in UTC      nanoseconds   offset and the number of the zone
 *     Duration        seconds                        nanoseconds   days and months
 *
 * So date-times of one kind are ordered by their payload and then their first extra, whatever their zones. A value that
 * does not fit, such as a date-time 100 million years away, is stored encoded like a list or a map.
 */
import {
  Component,
  componentOfClock,
  componentOfDay,
  componentOfEpoch,
} from "../../core/temporal/common-components.ts";
import { internText } from "../../core/text/intern.ts";
import {
  Duration,
  LocalDate,
  LocalDateTime,
  LocalTime,
  NANOS_PER_SECOND,
  SECONDS_PER_DAY,
  ZonedDateTime,
  ZonedTime,
  type Temporal,
} from "../../core/values/temporal.ts";
import type { Value } from "../../core/values/value.ts";
import { Tag, type CellPage } from "./cell-page.ts";

/** The seconds of a nearer day are exact in a double, with room to subtract. */
const FARTHEST_DAY = 2 ** 35;
const LONGEST_SECONDS = 2 ** 51;
const ZONE_BITS = 12;
const MONTH_BITS = 12;
const LONGEST_ZONE_NAME = 64;

/** The zones that this process has stored. There are some 600, but an alias may be spelled in any letter case. */
const zoneNames: (string | null)[] = [null];
const zoneNumbers = new Map<string | null, number>([[null, 0]]);

/** -1 if there is no room for another. */
function numberOfZone(zone: string | null): number {
  const known = zoneNumbers.get(zone);
  if (known !== undefined) return known;
  if (!zone || zone.length > LONGEST_ZONE_NAME || zoneNames.length === 1 << ZONE_BITS) return -1;
  const name = internText(zone);
  zoneNumbers.set(name, zoneNames.length);
  return zoneNames.push(name) - 1;
}

/** The cell for one value after another. */
export class TemporalCell {
  tag = 0;
  payload = 0;
  nanos = 0;
  detail = 0;

  /** False if the value is not temporal, or does not fit. */
  pack(value: Value): boolean {
    if (value instanceof ZonedDateTime) {
      const zone = numberOfZone(value.zone);
      const { offsetSeconds } = value;
      return (
        zone >= 0 && this.#packMoment(Tag.ZonedDateTime, value, offsetSeconds, (offsetSeconds << ZONE_BITS) | zone)
      );
    }
    if (value instanceof LocalDate) return this.#take(Tag.Date, value.epochDay, 0, 0);
    if (value instanceof LocalDateTime) return this.#packMoment(Tag.LocalDateTime, value, 0, 0);
    if (value instanceof LocalTime) return this.#take(Tag.LocalTime, value.nanoOfDay, 0, 0);
    if (value instanceof ZonedTime) return this.#take(Tag.ZonedTime, value.nanoOfDay, 0, value.offsetSeconds);
    if (!(value instanceof Duration)) return false;
    const seconds = Number(value.seconds);
    const detail = (value.days << MONTH_BITS) | (value.months & ((1 << MONTH_BITS) - 1));
    const fits = daysIn(detail) === value.days && monthsIn(detail) === value.months;
    return fits && Math.abs(seconds) < LONGEST_SECONDS && this.#take(Tag.Duration, seconds, value.nanos, detail);
  }

  #packMoment(tag: number, moment: LocalDateTime | ZonedDateTime, offsetSeconds: number, detail: number): boolean {
    const { epochDay, nanoOfDay } = moment;
    const second = Math.floor(nanoOfDay / NANOS_PER_SECOND);
    const payload = epochDay * SECONDS_PER_DAY + second - offsetSeconds;
    return Math.abs(epochDay) < FARTHEST_DAY && this.#take(tag, payload, nanoOfDay - second * NANOS_PER_SECOND, detail);
  }

  #take(tag: number, payload: number, nanos: number, detail: number): true {
    this.tag = tag;
    this.payload = payload + 0;
    this.nanos = nanos;
    this.detail = detail;
    return true;
  }
}

function daysIn(detail: number): number {
  return detail >> MONTH_BITS;
}

function monthsIn(detail: number): number {
  return (detail << (32 - MONTH_BITS)) >> (32 - MONTH_BITS);
}

export function isTemporalTag(tag: number): boolean {
  return tag >= Tag.Date && tag <= Tag.Duration;
}

export function usesExtras(tag: number): boolean {
  return tag >= Tag.ZonedTime && tag <= Tag.Duration;
}

export function unpackTemporal(page: CellPage, position: number): Temporal {
  const tag = page.tagAt(position);
  const payload = page.payloads[position];
  if (tag === Tag.Date) return new LocalDate(payload);
  if (tag === Tag.LocalTime) return new LocalTime(payload);
  const nanos = page.extras![2 * position];
  const detail = page.extras![2 * position + 1];
  if (tag === Tag.ZonedTime) return new ZonedTime(payload, detail);
  if (tag === Tag.Duration) return new Duration(monthsIn(detail), daysIn(detail), BigInt(payload), nanos);
  const offsetSeconds = detail >> ZONE_BITS;
  const epochDay = Math.floor((payload + offsetSeconds) / SECONDS_PER_DAY);
  const nanoOfDay = (payload + offsetSeconds - epochDay * SECONDS_PER_DAY) * NANOS_PER_SECOND + nanos;
  return tag === Tag.LocalDateTime
    ? new LocalDateTime(epochDay, nanoOfDay)
    : new ZonedDateTime(epochDay, nanoOfDay, offsetSeconds, zoneNames[detail & ((1 << ZONE_BITS) - 1)]);
}

/**
 * Negative, zero or positive as the cell comes before, with or after the value. NaN if they are of different kinds, or
 * are durations with months. A large distance is rounded, which cannot change its sign.
 */
export function distanceToValue(page: CellPage, position: number, value: Value): number {
  const tag = page.tagAt(position);
  const payload = page.payloads[position];
  if (tag === Tag.Date) return value instanceof LocalDate ? payload - value.epochDay : NaN;
  if (tag === Tag.LocalTime) return value instanceof LocalTime ? payload - value.nanoOfDay : NaN;
  if (tag !== Tag.ZonedDateTime && tag !== Tag.LocalDateTime)
    return distanceToOther(tag, payload, page.extras![2 * position], page.extras![2 * position + 1], value);
  if (!(tag === Tag.ZonedDateTime ? value instanceof ZonedDateTime : value instanceof LocalDateTime)) return NaN;
  const { epochDay, nanoOfDay } = value as LocalDateTime;
  const offset = tag === Tag.ZonedDateTime ? (value as ZonedDateTime).offsetSeconds : 0;
  const distance = (payload + offset - epochDay * SECONDS_PER_DAY) * NANOS_PER_SECOND - nanoOfDay;
  // The fraction of the second lies in another array, and seldom matters.
  return distance > 0 || distance <= -NANOS_PER_SECOND ? distance : distance + page.extras![2 * position];
}

function distanceToOther(tag: number, payload: number, nanos: number, detail: number, value: Value): number {
  if (tag === Tag.ZonedTime) {
    if (!(value instanceof ZonedTime)) return NaN;
    return payload - value.nanoOfDay - (detail - value.offsetSeconds) * NANOS_PER_SECOND;
  }
  if (!(value instanceof Duration) || value.months !== 0 || monthsIn(detail) !== 0) return NaN;
  const seconds = Number(value.seconds);
  if (Math.abs(seconds) >= LONGEST_SECONDS || Math.abs(value.days) >= FARTHEST_DAY) return NaN;
  return payload - seconds + (daysIn(detail) - value.days) * SECONDS_PER_DAY || nanos - value.nanos;
}

/** The same for two cells that have one tag. */
export function distanceToCell(page: CellPage, position: number, other: CellPage, otherPosition: number): number {
  const tag = page.tagAt(position);
  const distance = page.payloads[position] - other.payloads[otherPosition];
  const isMoment = tag === Tag.ZonedDateTime || tag === Tag.LocalDateTime;
  if (!usesExtras(tag) || (isMoment && distance !== 0)) return distance;
  const nanos = page.extras![2 * position] - other.extras![2 * otherPosition];
  if (isMoment) return nanos;
  const detail = page.extras![2 * position + 1];
  const otherDetail = other.extras![2 * otherPosition + 1];
  if (tag === Tag.ZonedTime) return distance - (detail - otherDetail) * NANOS_PER_SECOND;
  if (monthsIn(detail | otherDetail) !== 0) return NaN;
  return distance + (daysIn(detail) - daysIn(otherDetail)) * SECONDS_PER_DAY || nanos;
}

/** Undefined unless the slot holds a date or date-time with this component. */
export function componentOfCell(page: CellPage, slot: number, component: Component): number | undefined {
  const position = page.positionOf(slot);
  const tag = page.tagAt(position);
  if (tag === Tag.Date) {
    return component < Component.hour ? componentOfDay(component, page.payloads[position]) : undefined;
  }
  if (tag !== Tag.ZonedDateTime && tag !== Tag.LocalDateTime) return undefined;
  const payload = page.payloads[position];
  if (component >= Component.epochSeconds) {
    return tag === Tag.ZonedDateTime ? componentOfEpoch(component, payload, page.extras![2 * position]) : undefined;
  }
  const seconds = payload + (page.extras![2 * position + 1] >> ZONE_BITS);
  const epochDay = Math.floor(seconds / SECONDS_PER_DAY);
  return component < Component.hour
    ? componentOfDay(component, epochDay)
    : componentOfClock(component, seconds - epochDay * SECONDS_PER_DAY);
}
