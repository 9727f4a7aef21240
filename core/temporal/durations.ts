/**
 * Exact arithmetic on durations. Months, days and the clock's time never convert upwards, but a
 * fraction of one runs down into the next: 1.5 months are 1 month, 15 days and 5:14:33.
 */
import { arithmeticError } from "../errors.ts";
import { Duration } from "../values/temporal.ts";
import { MAX_INTEGER, MIN_INTEGER, toDouble, type Numeric } from "../values/value.ts";
import { DAY, floorDivide, MONTH, SECOND } from "./units.ts";

export type Ratio = readonly [numerator: bigint, denominator: bigint];

/** The part below days, in nanoseconds. */
export function clockNanos({ seconds, nanos }: Duration): bigint {
  return seconds * SECOND + BigInt(nanos);
}

/** All but the months, with days of 24 hours. */
export function dayAndClockNanos(duration: Duration): bigint {
  return BigInt(duration.days) * DAY + clockNanos(duration);
}

/** Throws if a part is too large. */
export function durationOf(months: number | bigint, days: number | bigint, nanos: bigint): Duration {
  const seconds = floorDivide(nanos, SECOND);
  const fits = Number.isSafeInteger(Number(months)) && Number.isSafeInteger(Number(days));
  if (!fits || seconds < MIN_INTEGER || seconds > MAX_INTEGER) {
    throw arithmeticError("Duration overflow: months and days must fit in 53 bits, seconds in 64. Use smaller values.");
  }
  return new Duration(Number(months) + 0, Number(days) + 0, seconds, Number(nanos - seconds * SECOND));
}

/** From the length of each part in nanoseconds. */
export function spreadDuration(ofMonths: bigint, ofDays: bigint, ofClock: bigint): Duration {
  const belowMonths = ofDays + (ofMonths % MONTH);
  return durationOf(ofMonths / MONTH, belowMonths / DAY, ofClock + (belowMonths % DAY));
}

export function addDurations(a: Duration, b: Duration, sign: 1 | -1): Duration {
  const nanos = clockNanos(a) + BigInt(sign) * clockNanos(b);
  return durationOf(a.months + sign * b.months, a.days + sign * b.days, nanos);
}

export function negateDuration(duration: Duration): Duration {
  return durationOf(-duration.months, -duration.days, -clockNanos(duration));
}

export function scaleDuration(duration: Duration, factor: Ratio): Duration {
  const total = new DurationTotal();
  total.add(duration);
  return total.times(factor);
}

/** A sum that need fit in a duration only once it is complete and scaled. */
export class DurationTotal {
  #months = 0n;
  #days = 0n;
  #nanos = 0n;

  add(duration: Duration, times = 1n): void {
    this.#months += BigInt(duration.months) * times;
    this.#days += BigInt(duration.days) * times;
    this.#nanos += clockNanos(duration) * times;
  }

  times(factor: Ratio): Duration {
    return spreadDuration(
      scale(this.#months * MONTH, factor),
      scale(this.#days * DAY, factor),
      scale(this.#nanos, factor),
    );
  }
}

/** To the nearest whole number, and a half towards zero. */
export function scale(amount: bigint, [numerator, denominator]: Ratio): bigint {
  const product = amount * numerator;
  if (denominator === 1n) return product;
  return product / denominator + roundingOf(product % denominator, denominator);
}

function roundingOf(remainder: bigint, denominator: bigint): bigint {
  const halves = 2n * remainder;
  return halves * halves > denominator * denominator ? halves / denominator : 0n;
}

/** A float counts as the decimal that prints it, so 0.1 is exactly a tenth. */
export function ratioOf(value: Numeric): Ratio {
  if (typeof value === "bigint") return [value, 1n];
  const number = toDouble(value);
  if (Number.isSafeInteger(number)) return [BigInt(number), 1n];
  if (Number.isFinite(number)) return parseDecimal(String(number));
  throw arithmeticError(`A duration cannot be made with ${number}. Use a finite number.`);
}

export function parseDecimal(text: string): Ratio {
  const [mantissa, exponent = 0] = text.split("e");
  const [whole, fraction = ""] = mantissa.split(/[.,]/);
  const digits = BigInt(whole + fraction);
  const places = fraction.length - Number(exponent);
  return places > 0 ? [digits, 10n ** BigInt(places)] : [digits * 10n ** BigInt(-places), 1n];
}
