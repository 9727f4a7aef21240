/** The components that queries group and filter by, computed from plain numbers. `components.ts` has all of them. */
import { LocalDate, LocalDateTime, NANOS_PER_SECOND, SECONDS_PER_DAY, ZonedDateTime } from "../values/temporal.ts";
import type { Value } from "../values/value.ts";
import { dayOfMonth, dayOfWeek, monthOf, quarterOf, weekOf, yearOf } from "./calendar.ts";

/** Those of a date come first, then those of a clock, then those that need a zone. */
export const Component = {
  year: 0,
  quarter: 1,
  month: 2,
  week: 3,
  day: 4,
  dayOfWeek: 5,
  hour: 6,
  minute: 7,
  second: 8,
  epochSeconds: 9,
  epochMillis: 10,
} as const;

export type Component = (typeof Component)[keyof typeof Component];

export function commonComponent(name: string): Component | undefined {
  return Object.hasOwn(Component, name) ? Component[name as keyof typeof Component] : undefined;
}

/** A column seldom spans more days than this, which are some 22 years. */
const REMEMBERED_DAYS = 1 << 13;
const NO_DAY = -(2 ** 31);
/** By component, a day and its answer at each place. Each is made when first used. */
const remembered: (Int32Array | undefined)[] = [];

/** For the components before `hour`. */
export function componentOfDay(component: Component, epochDay: number): number {
  const day = epochDay | 0;
  const at = 2 * (day & (REMEMBERED_DAYS - 1));
  const known = remembered[component];
  // Kept this short so that V8 inlines it into a query's loops.
  return known !== undefined && known[at] === epochDay && day !== NO_DAY
    ? known[at + 1]
    : remember(component, epochDay, at);
}

function remember(component: Component, epochDay: number, at: number): number {
  const answer = calculate(component, epochDay);
  if ((epochDay | 0) !== epochDay) return answer;
  const known = (remembered[component] ??= new Int32Array(2 * REMEMBERED_DAYS).fill(NO_DAY));
  known[at] = epochDay;
  return (known[at + 1] = answer);
}

function calculate(component: Component, epochDay: number): number {
  if (component === Component.year) return yearOf(epochDay);
  if (component === Component.month) return monthOf(epochDay);
  if (component === Component.day) return dayOfMonth(epochDay);
  if (component === Component.dayOfWeek) return dayOfWeek(epochDay);
  return component === Component.week ? weekOf(epochDay) : quarterOf(monthOf(epochDay));
}

/** For `hour`, `minute` and `second`. */
export function componentOfClock(component: Component, secondOfDay: number): number {
  if (component === Component.hour) return (secondOfDay / 3600) | 0;
  return (component === Component.minute ? (secondOfDay / 60) | 0 : secondOfDay | 0) % 60;
}

/** The milliseconds of any more seconds may not be a safe integer. */
const MOST_EPOCH_SECONDS = 2 ** 43;

/** For `epochSeconds` and `epochMillis`. Undefined for a moment so far away that it needs exact arithmetic. */
export function componentOfEpoch(component: Component, epochSeconds: number, nanos: number): number | undefined {
  if (Math.abs(epochSeconds) >= MOST_EPOCH_SECONDS) return undefined;
  return component === Component.epochSeconds ? epochSeconds : epochSeconds * 1000 + ((nanos / 1e6) | 0);
}

/** Undefined unless the value is a date or date-time with this component. */
export function componentOfValue(component: Component, value: Value): number | undefined {
  const isZoned = value instanceof ZonedDateTime;
  if (!isZoned && !(value instanceof LocalDateTime)) {
    return value instanceof LocalDate && component < Component.hour
      ? componentOfDay(component, value.epochDay)
      : undefined;
  }
  if (component < Component.hour) return componentOfDay(component, value.epochDay);
  const second = Math.floor(value.nanoOfDay / NANOS_PER_SECOND);
  if (component < Component.epochSeconds) return componentOfClock(component, second);
  if (!isZoned) return undefined;
  const epochSeconds = value.epochDay * SECONDS_PER_DAY + second - value.offsetSeconds;
  return componentOfEpoch(component, epochSeconds, value.nanoOfDay - second * NANOS_PER_SECOND);
}
