import fc from "fast-check";
import * as time from "../../../core/values/temporal.ts";
import { float } from "../../../core/values/value.ts";
import { storable, text } from "../support.ts";

const { NANOS_PER_DAY, MIN_EPOCH_DAY, MAX_EPOCH_DAY, MAX_OFFSET_SECONDS } = time;

/** Mostly within 1 of one of the edges, so that equal and almost equal values meet. */
const around = (...edges) =>
  fc.tuple(fc.constantFrom(...edges), fc.integer({ min: -1, max: 1 })).map(([edge, step]) => edge + step);
const built = (type, ...fields) => fc.tuple(...fields).map((values) => new type(...values));

// The edges are those of the calendar, of exact milliseconds, and of what fits in a cell.
const day = fc.oneof(
  { weight: 4, arbitrary: around(0, 19_782) },
  around(-719_468, 101_806_632, 2 ** 35, -(2 ** 35), MIN_EPOCH_DAY + 1, MAX_EPOCH_DAY - 1),
  fc.integer({ min: -200_000, max: 200_000 }),
);
const nano = fc.oneof(around(1, 1e9, 3600e9, 3600e9, NANOS_PER_DAY - 2), fc.nat(NANOS_PER_DAY - 1));
const offset = fc.constantFrom(0, 0, 3600, -3600, 1, -MAX_OFFSET_SECONDS, MAX_OFFSET_SECONDS);
const zone = fc.constantFrom(null, "UTC", "Europe/Zagreb");
const months = fc.oneof(fc.constant(0), fc.constant(0), around(0, 2047, -2048));
const days = fc.oneof(around(0), around(0), around(2 ** 19, -(2 ** 19), 2 ** 40));
const seconds = fc.oneof(around(0, 86_400), around(2 ** 51, -(2 ** 51))).map(BigInt);

export const double = fc.oneof(fc.double(), fc.constantFrom(0, -0, 1, 0.5, NaN, Infinity, 2 ** 53)).map(float);

/** The lengths are on both sides of what fits in an arena. */
export const floatList = fc
  .tuple(fc.constantFrom(1, 3, 227, 228, 300), fc.array(double, { minLength: 1, maxLength: 5 }))
  .map(([length, items]) => Array.from({ length }, (_, i) => items[i % items.length]));

const otherList = fc
  .tuple(
    fc.constantFrom(0, 2, 300),
    fc.array(fc.oneof(double, fc.nat(), fc.constantFrom(null, "é", [1])), { minLength: 1 }),
  )
  .map(([length, items]) => Array.from({ length }, (_, i) => items[i % items.length]));

/** An arbitrary for each form that a cell can have. */
export const KINDS = [
  fc.oneof(fc.integer({ min: -1, max: 2 }), double, fc.constantFrom(2n ** 53n, 2n ** 53n + 1n)),
  fc.boolean(),
  fc.string({ unit: fc.constantFrom("a", "b"), maxLength: 3 }),
  text,
  built(time.LocalDate, day),
  built(time.LocalTime, nano),
  built(time.ZonedTime, nano, offset),
  built(time.LocalDateTime, day, nano),
  built(time.ZonedDateTime, day, nano, offset, zone),
  built(time.Duration, months, days, seconds, fc.constantFrom(0, 1, 999_999_999)),
  floatList,
  otherList,
  fc.constantFrom(new Map([["year", 7]]), new Map(), new Uint8Array(3), ["a".repeat(3000), "😀".repeat(999)]),
];

/** Values that are mostly of one kind, and so compare with each other. */
export const similarValues = (length) =>
  fc.constantFrom(...KINDS).chain((kind) => {
    const value = fc.oneof({ arbitrary: kind, weight: 8 }, fc.oneof(fc.constant(null), storable, ...KINDS));
    return fc.array(value, { minLength: length, maxLength: length });
  });
