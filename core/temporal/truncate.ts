import { argumentError } from "../errors.ts";
import type { ValueMap } from "../values/value.ts";
import {
  dayOfMonth,
  floorMod,
  monthOf,
  quarterOf,
  startOfQuarter,
  startOfWeek,
  startOfWeekYear,
  startOfYear,
  weekYearOf,
  yearOf,
} from "./calendar.ts";
import { resolveDay, resolveTime } from "./fields.ts";
import { partsWith, readRecipe } from "./instant-maps.ts";
import { assemble, partsOf, type Instant, type InstantType } from "./instants.ts";
import { Names, quoted } from "./names.ts";
import { NANOS } from "./units.ts";
import type { Clock } from "./zones.ts";

/** The start of the period that holds a day, or the length in nanoseconds of a unit of the clock. */
type Unit = ((epochDay: number) => number) | number;

function everyYears(count: number): Unit {
  return (day) => startOfYear(count * Math.floor(yearOf(day) / count));
}

const CALENDAR_UNITS: Record<string, Unit> = {
  millennium: everyYears(1000),
  century: everyYears(100),
  decade: everyYears(10),
  year: everyYears(1),
  weekYear: (day) => startOfWeekYear(weekYearOf(day)),
  quarter: (day) => startOfQuarter(yearOf(day), quarterOf(monthOf(day))),
  month: (day) => day - dayOfMonth(day) + 1,
  week: startOfWeek,
};

const UNITS_OF_DATES = new Names<Unit>({ ...CALENDAR_UNITS, day: NANOS.day });
const UNITS_OF_TIMES = new Names<Unit>(NANOS);
const UNITS_OF_BOTH = new Names<Unit>({ ...CALENDAR_UNITS, ...NANOS });

/** The start of the unit that holds `value`, with the fields of `changes` set. A new zone keeps the wall clock. */
export function truncate(type: InstantType, name: string, value: Instant, changes: ValueMap, clock: Clock): Instant {
  const user = `${type.name}.truncate()`;
  const units = !type.hasTime ? UNITS_OF_DATES : type.hasDate ? UNITS_OF_BOTH : UNITS_OF_TIMES;
  const unit = units.find(name);
  if (unit === undefined) throw argumentError(`${user} has no unit ${quoted(name)}. ${units.remedy(name)}`);
  const parts =
    unit === NANOS.day && !type.hasDate ? partsOf(value) : partsWith(type.hasDate ? "date" : "time", value, user);
  const { epochDay = 0, nanoOfDay = 0 } = parts;
  const day = typeof unit === "number" ? epochDay : unit(epochDay);
  const nanos = typeof unit === "number" ? nanoOfDay - (nanoOfDay % unit) : 0;
  if (changes.size === 0) {
    return assemble(type, { epochDay: day, nanoOfDay: nanos, zone: parts.zone, offset: parts.offset }, clock);
  }

  const { fields, zone, date, time, epochNanos } = readRecipe(type, changes);
  if ((date ?? time ?? epochNanos) !== undefined || (zone !== undefined && !type.hasZone)) {
    throw argumentError(`${user} can set only the fields of its result, such as ${type.hasDate ? "day" : "second"}.`);
  }
  // A smaller field goes below the digits that the unit keeps, rather than replacing them.
  if (unit === NANOS.microsecond) fields.microsecond ??= floorMod(nanos, NANOS.millisecond) / NANOS.microsecond;
  if (unit === NANOS.microsecond || unit === NANOS.millisecond) {
    fields.millisecond ??= Math.floor(floorMod(nanos, NANOS.second) / NANOS.millisecond);
  }
  const place = zone === undefined ? { zone: parts.zone, offset: parts.offset } : { zone };
  return assemble(type, { epochDay: resolveDay(fields, day), nanoOfDay: resolveTime(fields, nanos), ...place }, clock);
}
