import fc from "fast-check";
import { expect, test } from "vitest";
import { between, elapsed, inSeconds } from "../../core/temporal/between.ts";
import { yearOf } from "../../core/temporal/calendar.ts";
import { clockNanos } from "../../core/temporal/durations.ts";
import { atEpochNanos, epochNanos } from "../../core/temporal/instants.ts";
import { shiftMoment } from "../../core/temporal/shift.ts";
import { truncate } from "../../core/temporal/truncate.ts";
import { Duration } from "../../core/values/temporal.ts";

const nanos = fc.oneof(fc.bigInt(-(10n ** 25n), 10n ** 25n), fc.bigInt(1729n * 10n ** 15n, 1731n * 10n ** 15n));

test("a shift by seconds is exact on both sides of what a double holds", () => {
  const seconds = fc.oneof(fc.bigInt(-(2n ** 23n), 2n ** 23n), fc.bigInt(-(2n ** 25n), 2n ** 25n));
  const check = (start, zone, seconds, fraction) => {
    const duration = new Duration(0, 0, seconds, fraction);
    expect(shiftMoment(atEpochNanos(start, zone), duration)).toEqual(atEpochNanos(start + clockNanos(duration), zone));
  };
  const zone = fc.constantFrom(0, -64_800, 64_800, "Europe/Zagreb");
  fc.assert(fc.property(nanos, zone, seconds, fc.nat(999_999_999), check), { numRuns: 500 });
});

test("the time between two moments with an offset is that in a zone whose clocks never change", () => {
  const check = (from, to, otherOffset) => {
    const [start, end] = [atEpochNanos(from, 3600), atEpochNanos(to, otherOffset)];
    for (const measure of [between, elapsed, inSeconds]) {
      expect(measure(start, end)).toEqual(measure(atEpochNanos(from, "Etc/GMT-1"), end));
      expect(epochNanos(shiftMoment(start, measure(start, end)))).toBe(to);
    }
  };
  fc.assert(fc.property(nanos, nanos, fc.constantFrom(3600, -7200), check), { numRuns: 200 });
});

test("truncating without fields gives what setting the year to itself does", () => {
  const type = { name: "datetime", hasDate: true, hasTime: true, hasZone: true };
  const units = fc.constantFrom("decade", "quarter", "month", "week", "day", "hour", "millisecond", "microsecond");
  const check = (at, unit, zone) => {
    const moment = atEpochNanos(at, zone);
    const plain = truncate(type, unit, moment, new Map(), undefined);
    expect(truncate(type, unit, moment, new Map([["year", yearOf(plain.epochDay)]]), undefined)).toEqual(plain);
  };
  fc.assert(fc.property(nanos, units, fc.constantFrom(3600, "Europe/Zagreb"), check), { numRuns: 300 });
});
