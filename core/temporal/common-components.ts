/** The components that queries group and filter by, computed from plain numbers. `components.ts` has all of them. */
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

/** For the components before `hour`. */
export function componentOfDay(component: Component, epochDay: number): number {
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
