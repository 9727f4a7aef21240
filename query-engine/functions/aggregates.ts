import { typeError } from "../../core/errors.ts";
import { MAP_ENTRY_BYTES, sizeOf, SLOT_BYTES } from "../../core/values/size.ts";
import {
  ANY,
  DURATION,
  FLOAT,
  INTEGER,
  LIST,
  MAP,
  NUMBER,
  typeNameOf,
  union,
  UNKNOWN,
} from "../../core/values/types.ts";
import type { Value } from "../../core/values/value.ts";
import { checkListLength, checkMapSize } from "../runtime/operators/allocation.ts";
import { nestablePaced } from "../runtime/operators/nesting.ts";
import type { AggregateContext } from "../runtime/sliced/function-context.ts";
import { ListWriter } from "../runtime/sliced/lists.ts";
import type { Deferrable, Pacer } from "../runtime/sliced/pace.ts";
import { aggregate, type Accumulator, type AggregateFunction } from "./declaration.ts";

class CollectList extends ListWriter implements Accumulator {
  constructor(
    private readonly context: AggregateContext,
    private readonly pacer: Pacer,
  ) {
    super();
  }

  add(value: Value): void {
    checkListLength(this.length + 1);
    // A growing array has spare room, and for a moment two copies.
    this.context.hold(sizeOf(value) + SLOT_BYTES);
    this.push(value);
    nestablePaced(value, this.pacer);
  }

  result(): Deferrable<Value> {
    return this.finish(this.pacer);
  }
}

class CollectMap implements Accumulator {
  readonly #entries = new Map<string, Value>();

  constructor(
    private readonly context: AggregateContext,
    private readonly pacer: Pacer,
  ) {}

  add(key: Value, value: Value): void {
    if (typeof key !== "string") {
      throw typeError(`The key in collect(key, value) must be a STRING, but got ${typeNameOf(key)}. Use toString().`);
    }
    this.pacer.charge(key.length);
    if (this.#entries.has(key)) return;
    checkMapSize(this.#entries.size + 1);
    this.context.hold(MAP_ENTRY_BYTES + sizeOf(key) + sizeOf(value));
    this.#entries.set(key, value);
    nestablePaced(value, this.pacer);
  }

  result(): Value {
    return this.#entries;
  }
}

const value = { name: "value", type: ANY };
const amount = { name: "amount", type: union(NUMBER, DURATION) };

export const AGGREGATE_FUNCTIONS: readonly AggregateFunction[] = [
  aggregate({
    name: "count",
    doc: "The number of values that are not null. `count(*)` counts rows.",
    args: [value],
    returns: INTEGER,
    example: ["UNWIND [1, null, 3] AS x RETURN count(x)", "2"],
  }),
  aggregate({
    name: "sum",
    doc: "The total of numbers or of durations. It is exact unless a number is a float, and 0 if there are none.",
    args: [amount],
    returns: amount.type,
    example: ["UNWIND [1, 2, 3] AS x RETURN sum(x)", "6"],
  }),
  aggregate({
    name: "avg",
    doc: "The mean of numbers or of durations, or null if there are none.",
    args: [amount],
    returns: union(FLOAT, DURATION),
    example: ["UNWIND [1, 2, 3] AS x RETURN avg(x)", "2.0"],
  }),
  aggregate({
    name: "min",
    doc: "The value that ORDER BY would put first.",
    args: [value],
    returns: ANY,
    example: ["UNWIND [2, 1, 3] AS x RETURN min(x)", "1"],
  }),
  aggregate({
    name: "max",
    doc: "The value that ORDER BY would put last, nulls aside.",
    args: [value],
    returns: ANY,
    example: ["UNWIND [2, null, 3] AS x RETURN max(x)", "3"],
  }),
  aggregate({
    name: "collect",
    doc: "A list of the values that are not null. `collect(key, value)` gives a map, with the first value for each key.",
    args: [value, { name: "mapped", type: UNKNOWN, optional: true }],
    returns: union(LIST, MAP),
    example: ["UNWIND [1, null, 3] AS x RETURN collect(x)", "[1, 3]"],
    mayDefer: true,
    start: (context, argumentCount, pacer) =>
      argumentCount === 2 ? new CollectMap(context, pacer) : new CollectList(context, pacer),
  }),
];
