/**
 * Aggregation. A table numbers the groups in order of first appearance, and each aggregate keeps its states by those
 * numbers. Without keys there is just the group 0.
 */
import { NO_ENTITY } from "../../storage/columns/page.ts";
import { entityKindOf, type Variable } from "../binder/tree/bound-expression.ts";
import type { AggregateCall } from "../binder/tree/steps.ts";
import { findFunction } from "../functions/index.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import { checkedArgument } from "./calls.ts";
import type { Code } from "./code.ts";
import { emitKeyPart, emitTupleCall } from "./compound-keys.ts";
import { assignValue, boxedId, emitHeld, emitValue } from "./expressions.ts";
import { emitGroupNumber } from "./group-keys.ts";
import { emitSetAdd, operatorStore, setOf } from "./rows.ts";
import type { Resume, Segment } from "./segment.ts";
import { emitColumn, emitSortsAfter, storedProperty } from "./stored-properties.ts";

type Aggregate = OperatorOf<"Aggregate">;

/** How generated code uses the states of one aggregate. */
type States = Readonly<{
  /** Has `addGroup` and `clear`. A lone count needs none. */
  store?: string;
  add: (group: string, values: readonly string[]) => void;
  result: (group: string) => string;
}>;

export function emitAggregate(operator: Aggregate, code: Code, segment: Segment): Resume {
  return operator.keys.length === 0 ? emitOneGroup(operator, code, segment) : emitGroups(operator, code, segment);
}

function emitOneGroup({ calls, weight }: Aggregate, code: Code, segment: Segment): Resume {
  const states = calls.map((call) => {
    const state =
      call.name === "count"
        ? emitLoneCount(call.distinct ? undefined : weight, code, segment)
        : emitStates(call, weight, code, segment);
    if (state.store) segment.prelude.push(`${state.store}.addGroup();`);
    emitStep(call, state, undefined, code, segment);
    return state;
  });
  return () => calls.forEach(({ variable }, i) => assignValue(variable, states[i].result("0"), code));
}

function emitGroups(operator: Aggregate, code: Code, segment: Segment): Resume {
  const { keys, calls, weight } = operator;
  const states = calls.map((call) => emitStates(call, weight, code, segment));
  const groups = emitGroupNumber(operator, code, segment);
  const count = code.fresh("groups");
  segment.prelude.push(`let ${count} = 0;`);
  code.block(`if (${groups.number} === ${count})`, () => {
    code.line(`${count}++;`);
    groups.keepKeys();
    for (const { store } of states) code.line(`${store}.addGroup();`);
  });
  calls.forEach((call, i) => emitStep(call, states[i], groups.number, code, segment));
  return () => {
    const next = code.fresh("group");
    const stores = [...groups.stores, ...states.map(({ store }) => store)];
    const after = stores.map((store) => `${store}.clear();`).join(" ");
    code.loop(`for (let ${next} = 0; ${next} < ${count}; ${next}++)`, { after });
    keys.forEach(({ variable }, i) => code.assign(variable, groups.keyOf(next, i)));
    calls.forEach(({ variable }, i) => assignValue(variable, states[i].result(next), code));
  };
}

function emitLoneCount(weight: Variable | undefined, code: Code, { prelude }: Segment): States {
  const count = code.fresh("count");
  prelude.push(`let ${count} = 0;`);
  const add = (): void => {
    if (!weight) return code.line(`${count}++;`);
    const times = code.read(weight);
    // Only a count beyond the safe integers needs Cypher's own addition.
    const isSafe = `typeof ${count} === "number" && typeof ${times} === "number" && ${count} + ${times} <= ${Number.MAX_SAFE_INTEGER}`;
    code.line(`${count} = ${isSafe} ? ${count} + ${times} : ${code.call("add", count, times, "q")};`);
  };
  return { add, result: () => count };
}

function emitStates(call: AggregateCall, weight: Variable | undefined, code: Code, segment: Segment): States {
  const { name, args, distinct } = call;
  const isWeighted = weight !== undefined && !distinct;
  const times = (): string => (isWeighted ? code.read(weight) : "1");
  if (name === "count" && !isWeighted) {
    const store = operatorStore(`new ${code.runtime("Counts")}(q)`, code, segment);
    return {
      store,
      add: (group) => code.line(`${store}.add(${group});`),
      result: (group) => `${store}.count(${group})`,
    };
  }
  if (name === "count" || name === "sum" || name === "avg") {
    const store = operatorStore(`new ${code.runtime("Totals")}(q)`, code, segment);
    return {
      store,
      add: (group, [value]) =>
        code.line(
          isWeighted
            ? `${store}.add(${group}, ${name === "count" ? 1 : value}, ${times()});`
            : `${store}.addOnce(${group}, ${value});`,
        ),
      result: (group) => `${store}.${name === "avg" ? "mean" : "sum"}(${group})`,
    };
  }
  if (name === "min" || name === "max") {
    const store = operatorStore(`new ${code.runtime("Extremes")}(q, ${name === "min" ? 1 : -1})`, code, segment);
    const add = (group: string, [value]: readonly string[]): void => {
      code.line(`${store}.add(${group}, ${value});`);
      code.runDeferred();
    };
    return { store, add, result: (group) => `${store}.best(${group})` };
  }
  const start = code.constant({ kind: "builtin", name });
  const store = operatorStore(`new ${code.runtime("Accumulators")}(q, ${start}, ${args.length})`, code, segment);
  const { mayDefer } = findFunction(name)!;
  const add = (group: string, values: readonly string[]): void => {
    const named = values.map((value) => code.stash(value));
    if (isWeighted) {
      const done = code.fresh("done");
      code.loop(`for (let ${done} = 0; ${done} < ${times()}; ${done}++)`);
    }
    code.line(`${store}.get(${group}).add(${named.join(", ")});`);
    if (mayDefer) code.runDeferred();
  };
  const result = (group: string): string => `${store}.get(${group}).result()`;
  return { store, add, result: (group) => (mayDefer ? code.paced(result(group)) : result(group)) };
}

/** Adds the row to its group, unless the first argument is null or, with DISTINCT, has been added before. */
function emitStep(
  { name, args, distinct }: AggregateCall,
  states: States,
  group: string | undefined,
  code: Code,
  segment: Segment,
): void {
  const number = group ?? "0";
  if (args.length === 0) return states.add(number, []);
  code.scoped(() => {
    const [arg] = args;
    const stored = storedProperty(arg);
    const isExtreme = name === "min" || name === "max";
    // Most rows change no extreme, and need not be read.
    if (isExtreme && stored?.subject.kind === "Variable") {
      code.open(`if (!(${emitSortsAfter(stored, states.result(number), name === "max", code)}))`);
    }
    if (name === "count" && stored && !distinct) {
      code.open(`if (${emitColumn(stored, code)}.has(tx.slot))`);
      return states.add(number, []);
    }
    const isId = entityKindOf(arg.type) !== undefined;
    const held = code.stash(emitHeld(arg, code));
    code.open(`if (${held} !== ${isId ? NO_ENTITY : "null"})`);
    if (distinct && !isExtreme) {
      const isNew = group
        ? emitTupleCall("add", [emitKeyPart(held, arg.type, code, segment), { number: group }], code, segment).call
        : emitSetAdd(setOf([arg.type], code, segment), held, [arg.type], code);
      code.open(`if (${isNew})`);
    }
    if (name === "count") return states.add(number, []);
    const declared = findFunction(name)!.args;
    const first = isId ? boxedId(held, arg.type, code) : held;
    const values = args.map((each, i) =>
      checkedArgument(i === 0 ? first : emitValue(each, code), each, name, declared[i], i, code),
    );
    states.add(number, values);
  });
}
