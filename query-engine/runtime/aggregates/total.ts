import { typeError } from "../../../core/errors.ts";
import { DurationTotal } from "../../../core/temporal/durations.ts";
import { Duration } from "../../../core/values/temporal.ts";
import {
  float,
  integer,
  isInteger,
  toDouble,
  type Integer,
  type Numeric,
  type Value,
} from "../../../core/values/value.ts";

/**
 * The state of `sum` and `avg` for any values. Integers are added exactly and apart from floats, so only their total has to
 * fit in 64 bits. `Totals` keeps the usual states as plain numbers, and turns to this for the others.
 */
export class Total {
  #durations: DurationTotal | undefined;

  /** `floats` is undefined until there is one. */
  constructor(
    private count: bigint,
    private integers: bigint,
    private floats: number | undefined,
  ) {}

  add(value: Numeric | Duration, weight: Integer): void {
    const times = BigInt(weight);
    if (this.count === 0n && value instanceof Duration) this.#durations = new DurationTotal();
    this.count += times;
    if (value instanceof Duration || this.#durations) {
      if (value instanceof Duration && this.#durations) return this.#durations.add(value, times);
      throw typeError("sum() and avg() cannot mix numbers and durations. Give them values of one kind.");
    }
    if (isInteger(value)) this.integers += BigInt(value as Integer) * times;
    else this.floats = (this.floats ?? 0) + toDouble(value) * Number(weight);
  }

  sum(): Value {
    if (this.#durations) return this.#durations.times([1n, 1n]);
    return this.floats === undefined ? integer(this.integers) : float(Number(this.integers) + this.floats);
  }

  /** There must be a value. */
  mean(): Value {
    if (this.#durations) return this.#durations.times([1n, this.count]);
    return float((Number(this.integers) + (this.floats ?? 0)) / Number(this.count));
  }
}
