import { typeError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { compare, equals, orderMoments } from "../../../core/values/compare.ts";
import { pagesOf } from "../../../core/values/paged-list.ts";
import { kindOf, typeNameOf } from "../../../core/values/types.ts";
import { isList, type List, type Value } from "../../../core/values/value.ts";
import { compareSliced, equalsSliced } from "../sliced/compare.ts";
import { Pace, SIZED_KINDS, weigh, type Deferrable, type Pacer } from "../sliced/pace.ts";
import { STEP_WORK } from "../sliced/work.ts";

type Truth = boolean | null;

export function equal(a: Value, b: Value, pacer: Pacer): Deferrable<Truth> {
  return typeof a === "number" && typeof b === "number" ? a === b : hasEquality(a, b, true, pacer);
}

export function notEqual(a: Value, b: Value, pacer: Pacer): Deferrable<Truth> {
  return typeof a === "number" && typeof b === "number" ? a !== b : hasEquality(a, b, false, pacer);
}

export function less(a: Value, b: Value, pacer: Pacer): Deferrable<Truth> {
  return typeof a === "number" && typeof b === "number" ? a < b : precedes(a, b, false, pacer);
}

export function lessOrEqual(a: Value, b: Value, pacer: Pacer): Deferrable<Truth> {
  return typeof a === "number" && typeof b === "number" ? a <= b : precedes(a, b, true, pacer);
}

export function greater(a: Value, b: Value, pacer: Pacer): Deferrable<Truth> {
  return typeof a === "number" && typeof b === "number" ? a > b : precedes(b, a, false, pacer);
}

export function greaterOrEqual(a: Value, b: Value, pacer: Pacer): Deferrable<Truth> {
  return typeof a === "number" && typeof b === "number" ? a >= b : precedes(b, a, true, pacer);
}

/** The compiler relies on this: a comparison is never deferred unless both operands are of a kind that can be large. */
function comparesInPlace(a: Value, b: Value, pacer: Pacer): boolean {
  return !(kindOf(b) & SIZED_KINDS) || pacer.affords(weigh(a));
}

function hasEquality(a: Value, b: Value, wanted: boolean, pacer: Pacer): Deferrable<Truth> {
  if (typeof a === "string" && typeof b === "string" && pacer.affords(a.length)) return (a === b) === wanted;
  if (!comparesInPlace(a, b, pacer)) return pacer.defer(hasEqualitySliced(a, b, wanted));
  const same = equals(a, b);
  return same === null ? null : same === wanted;
}

function* hasEqualitySliced(a: Value, b: Value, wanted: boolean): Task<Truth> {
  const same = yield* equalsSliced(a, b, new Pace());
  return same === null ? null : same === wanted;
}

function precedes(a: Value, b: Value, orEqual: boolean, pacer: Pacer): Deferrable<Truth> {
  const sign = orderMoments(a, b);
  if (!Number.isNaN(sign)) return isBelow(sign, orEqual);
  return comparesInPlace(a, b, pacer) ? isBelow(compare(a, b), orEqual) : pacer.defer(precedesSliced(a, b, orEqual));
}

function* precedesSliced(a: Value, b: Value, orEqual: boolean): Task<Truth> {
  return isBelow(yield* compareSliced(a, b, new Pace()), orEqual);
}

function isBelow(sign: number | null, orEqual: boolean): Truth {
  return sign === null ? null : sign < 0 || (orEqual && sign === 0);
}

/** Null when no element is equal but one might be. Nothing is in an empty list, not even null. */
export function isIn(value: Value, list: Value, pacer: Pacer): Deferrable<Truth> {
  if (list === null) return null;
  if (!isList(list)) {
    throw typeError(`IN needs a LIST on its right, but got ${typeNameOf(list)}. Write x IN [y] for a single value.`);
  }
  if (value === null) return list.length === 0 ? false : null;
  return pacer.affords(list.length * comparisonWork(value))
    ? isAmong(value, list, 0, list.length)
    : pacer.defer(isInSliced(value, list));
}

/** Numbers are compared without a call. */
function comparisonWork(value: Value): number {
  return typeof value === "number" ? 2 : weigh(value);
}

function isAmong(value: Value, list: List, start: number, end: number): Truth {
  let result: false | null = false;
  for (let i = start; i < end; i++) {
    const item = list[i];
    const same = typeof value === "number" && typeof item === "number" ? value === item : equals(value, item);
    if (same) return true;
    if (same === null) result = null;
  }
  return result;
}

export function* isInSliced(value: Value, list: List): Task<Truth> {
  const itemWork = comparisonWork(value);
  const pace = new Pace();
  const step = Math.ceil(STEP_WORK / itemWork);
  let result: false | null = false;
  for (const page of pagesOf(list) ?? [list]) {
    for (let start = 0; start < page.length; start += step) {
      const found =
        itemWork > STEP_WORK
          ? yield* equalsSliced(value, page[start], pace)
          : isAmong(value, page, start, Math.min(start + step, page.length));
      if (found) return true;
      if (found === null) result = null;
      yield;
    }
  }
  return result;
}
