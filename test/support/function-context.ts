import fc from "fast-check";
import { ErrorCode, KithError } from "../../core/errors.ts";
import { formatValue } from "../../core/printing/format.ts";
import { runNow } from "../../core/task.ts";
import { integer, MAX_INTEGER, MIN_INTEGER } from "../../core/values/value.ts";
import { findFunction } from "../../query-engine/functions/index.ts";
import { Counts, Extremes, Totals } from "../../query-engine/runtime/aggregates/group-states.ts";
import { STEP_WORK } from "../../query-engine/runtime/sliced/work.ts";
import { Store } from "../../storage/store/store.ts";

/** A query's context on an empty graph, with ways to call functions in it without the engine. */
export function openContext(memoryLimit = Infinity) {
  const store = new Store(runNow);
  const transaction = store.begin();
  let held = 0;
  const reserve = (bytes) => {
    if (held + bytes > memoryLimit) throw new KithError(ErrorCode.MemoryLimit, "Over the query's limit.");
  };
  const context = {
    graph: transaction,
    statementMicros: 1_700_000_000_000_000,
    transactionMicros: 1_600_000_000_000_000,
    timeZone: "UTC",
    username: null,
    roles: [],
    counters: new Map(),
    hops: 0,
    reserve,
    affords: (work) => work <= STEP_WORK,
    charge() {},
    defer: runNow,
    hold(bytes) {
      reserve(bytes);
      held += bytes;
    },
    release: (bytes) => void (held -= bytes),
  };
  const setAll = (table, id, properties) => {
    for (const [key, value] of Object.entries(properties)) {
      transaction.setProperty(table, id, store.keys.intern(key), value);
    }
    return id;
  };
  return {
    context,
    transaction,
    show: (value) => formatValue(value, transaction),
    call: (name, ...args) => findFunction(name).run(context, ...args),
    /** `seconds` holds each row's second argument, if the call has one. */
    fold(name, firsts, seconds?) {
      const accumulator = findFunction(name).start?.(context, seconds ? 2 : 1, context) ?? oneGroup(name, context);
      firsts.forEach((value, row) => accumulator.add(value, seconds?.[row]));
      return accumulator.result();
    },
    node(labels = [], properties = {}) {
      const labelSet = store.labelSets.intern(labels.map((label) => store.labels.intern(label)));
      return setAll(store.nodes, transaction.createNode(labelSet), properties);
    },
    link: (start, type, end, properties = {}) =>
      setAll(store.relationships, transaction.createRelationship(store.types.intern(type), start, end), properties),
  };
}

/** The states of an aggregate that has no accumulator, in the shape of one. */
function oneGroup(name, context) {
  const states =
    name === "count"
      ? new Counts(context)
      : name === "sum" || name === "avg"
        ? new Totals(context)
        : new Extremes(context, name === "min" ? 1 : -1);
  const result = { count: "count", sum: "sum", avg: "mean", min: "best", max: "best" }[name];
  states.addGroup();
  return { add: (value) => states.add(0, value, 1), result: () => states[result](0) };
}

export const map = (entries) => new Map(Object.entries(entries));

/** The last part of the error's code and its message, as in `TypeError: Cannot ...`. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof KithError)) throw error;
    return `${error.code.split(".").at(-1)}: ${error.message}`;
  }
  return "no failure";
}

/** Integers of every size, crowded around the places where their form changes. */
export const anyInteger = fc
  .oneof(
    fc.bigInt(MIN_INTEGER, MAX_INTEGER),
    fc.bigInt(-(2n ** 53n), 2n ** 53n),
    fc
      .tuple(
        fc.constantFrom(0n, 94_906_266n, 2n ** 31n, 2n ** 52n, 2n ** 53n, 2n ** 63n),
        fc.bigInt(-3n, 3n),
        fc.boolean(),
      )
      .map(([edge, offset, negative]) => (negative ? -edge : edge) + offset)
      .filter((value) => value >= MIN_INTEGER && value <= MAX_INTEGER),
  )
  .map(integer);
