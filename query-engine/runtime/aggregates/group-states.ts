/**
 * The states of one aggregate in all groups, which are numbered from 0. The common aggregates keep no object for a group.
 * Each has a class of its own, so that generated code calls a method which V8 knows in advance.
 */
import type { Task } from "../../../core/task.ts";
import { order } from "../../../core/values/compare.ts";
import { BOXED_BYTES, OBJECT_BYTES, sizeOf, SLOT_BYTES } from "../../../core/values/size.ts";
import { isMoment, type Duration } from "../../../core/values/temporal.ts";
import { float, WholeFloat, type Integer, type Numeric, type Value } from "../../../core/values/value.ts";
import { orderSliced } from "../sliced/compare.ts";
import { Pace, weigh, type Pacer } from "../sliced/pace.ts";
import { Account, type Holder } from "../stores/account.ts";
import { ChunkedArray } from "../stores/value-buffer.ts";
import { GroupNumbers, placeOf } from "./group-numbers.ts";
import { Total } from "./total.ts";

const { isSafeInteger } = Number;

/** Counts rows one at a time, so no count can leave the safe integers. */
export class Counts {
  readonly #account: Account;
  readonly #numbers: GroupNumbers;

  constructor(query: Holder) {
    this.#account = new Account(query);
    this.#numbers = new GroupNumbers(1, this.#account);
  }

  addGroup(): void {
    this.#numbers.addGroup();
  }

  add(group: number): void {
    this.#numbers.pageOf(group)[placeOf(group)]++;
  }

  count(group: number): number {
    return this.#numbers.pageOf(group)[placeOf(group)];
  }

  clear(): void {
    this.#numbers.clear();
    this.#account.clear();
  }
}

/** A negative count is the complement of the place of a `Total`, which has taken over. */
const Field = { Count: 0, Integers: 1, Floats: 2, HasFloat: 3 } as const;
const FIELDS = 4;
const TOTAL_BYTES = 8 * OBJECT_BYTES;

/** For `sum` and `avg`, and for a count of weighted rows, which is the sum of their weights. */
export class Totals {
  readonly #account: Account;
  readonly #numbers: GroupNumbers;
  readonly #others = new ChunkedArray<Total>();

  constructor(query: Holder) {
    this.#account = new Account(query);
    this.#numbers = new GroupNumbers(FIELDS, this.#account);
  }

  addGroup(): void {
    this.#numbers.addGroup();
  }

  /** `add` with a weight of 1. It is short, so that V8 inlines it into a query's loops. */
  addOnce(group: number, value: Numeric | Duration): void {
    const page = this.#numbers.pageOf(group);
    const at = FIELDS * placeOf(group);
    if (typeof value !== "number" || page[at + Field.Count] < 0) return this.add(group, value, 1);
    if (!isSafeInteger(value)) {
      page[at + Field.Floats] += value;
      page[at + Field.HasFloat] = 1;
    } else if (Math.abs(page[at + Field.Integers] + value) <= Number.MAX_SAFE_INTEGER) {
      page[at + Field.Integers] += value;
    } else return this.add(group, value, 1);
    page[at + Field.Count]++;
  }

  /** Adds the value `weight` times. */
  add(group: number, value: Numeric | Duration, weight: Integer): void {
    const page = this.#numbers.pageOf(group);
    const at = FIELDS * placeOf(group);
    const count = page[at + Field.Count];
    if (typeof weight === "number" && count >= 0 && count + weight <= Number.MAX_SAFE_INTEGER) {
      if (typeof value === "number" && isSafeInteger(value)) {
        const amount = value * weight;
        const sum = page[at + Field.Integers] + amount;
        if (Math.abs(amount) <= Number.MAX_SAFE_INTEGER && Math.abs(sum) <= Number.MAX_SAFE_INTEGER) {
          page[at + Field.Count] = count + weight;
          page[at + Field.Integers] = sum;
          return;
        }
      } else if (typeof value === "number" || value instanceof WholeFloat) {
        page[at + Field.Count] = count + weight;
        page[at + Field.Floats] += (typeof value === "number" ? value : value.value) * weight;
        page[at + Field.HasFloat] = 1;
        return;
      }
    }
    this.#totalAt(page, at).add(value, weight);
  }

  sum(group: number): Value {
    const page = this.#numbers.pageOf(group);
    const at = FIELDS * placeOf(group);
    if (page[at + Field.Count] < 0) return this.#totalAt(page, at).sum();
    const integers = page[at + Field.Integers];
    return page[at + Field.HasFloat] === 0 ? integers : float(integers + page[at + Field.Floats]);
  }

  mean(group: number): Value {
    const page = this.#numbers.pageOf(group);
    const at = FIELDS * placeOf(group);
    const count = page[at + Field.Count];
    if (count < 0) return this.#totalAt(page, at).mean();
    return count === 0 ? null : float((page[at + Field.Integers] + page[at + Field.Floats]) / count);
  }

  clear(): void {
    this.#numbers.clear();
    this.#others.clear();
    this.#account.clear();
  }

  #totalAt(page: Float64Array, at: number): Total {
    const count = page[at + Field.Count];
    if (count < 0) return this.#others.get(~count);
    this.#account.hold(TOTAL_BYTES);
    const floats = page[at + Field.HasFloat] === 0 ? undefined : page[at + Field.Floats];
    const total = new Total(BigInt(count), BigInt(page[at + Field.Integers]), floats);
    page[at + Field.Count] = ~this.#others.length;
    this.#others.push(total);
    return total;
  }
}

/** The least value of each group in the order of ORDER BY, or the greatest if `sign` is -1. */
export class Extremes {
  readonly #account: Account;
  readonly #best = new ChunkedArray<Value>();

  constructor(
    private readonly query: Holder & Pacer,
    private readonly sign: 1 | -1,
  ) {
    this.#account = new Account(query);
  }

  addGroup(): void {
    this.#account.hold(SLOT_BYTES + BOXED_BYTES);
    this.#best.push(null);
  }

  /** May defer its work. */
  add(group: number, value: Value): void {
    const best = this.#best.get(group);
    const difference = typeof value === "number" && typeof best === "number" ? (value - best) * this.sign : NaN;
    if (difference < 0) this.#best.set(group, value);
    else if (!(difference >= 0)) this.#addOther(group, value, best);
  }

  /** Null while the group has no value. */
  best(group: number): Value {
    return this.#best.get(group);
  }

  clear(): void {
    this.#best.clear();
    this.#account.clear();
  }

  #addOther(group: number, value: Value, best: Value): void {
    if (best === null) return this.#keep(group, value);
    // Two moments take the same room.
    if (isMoment(value) && isMoment(best))
      return void (order(value, best) * this.sign < 0 && this.#best.set(group, value));
    const isLight = isMoment(value) || this.query.affords(weigh(value) + weigh(best));
    if (!isLight) this.query.defer(this.#addSliced(group, value, best));
    else if (order(value, best) * this.sign < 0) this.#keep(group, value);
  }

  *#addSliced(group: number, value: Value, best: Value): Task {
    if ((yield* orderSliced(value, best, new Pace())) * this.sign < 0) this.#keep(group, value);
  }

  #keep(group: number, value: Value): void {
    const growth = extraBytes(value) - extraBytes(this.#best.get(group));
    if (growth > 0) this.#account.hold(growth);
    else if (growth < 0) this.#account.release(-growth);
    this.#best.set(group, value);
  }
}

/** Beyond the room that every group has. */
function extraBytes(value: Value): number {
  return typeof value === "number" || value === null ? 0 : sizeOf(value);
}

/** Any other aggregate has an object for each group. */
export class Accumulators<Accumulator> extends ChunkedArray<Accumulator> {
  readonly #account: Account;

  constructor(
    private readonly query: Holder & Pacer,
    private readonly start: (context: Holder, argumentCount: number, pacer: Pacer) => Accumulator,
    private readonly argumentCount: number,
  ) {
    super();
    this.#account = new Account(query);
  }

  addGroup(): void {
    this.#account.hold(SLOT_BYTES + 3 * OBJECT_BYTES);
    this.push(this.start(this.#account, this.argumentCount, this.query));
  }

  override clear(): void {
    super.clear();
    this.#account.clear();
  }
}
