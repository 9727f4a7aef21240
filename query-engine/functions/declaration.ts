/** How a built-in function is declared. Its checks, its static type and its entry in the manual all derive from this. */
import type { ValueType } from "../../core/values/types.ts";
import type { Value } from "../../core/values/value.ts";
import type { FunctionContext, AggregateContext } from "../runtime/sliced/function-context.ts";
import type { Deferrable, Pacer } from "../runtime/sliced/pace.ts";

/**
 * The caller checks each argument against `type`. A null for a type that is not nullable makes
 * the result null without a call. An optional argument that is left out arrives as `undefined`.
 */
export type FunctionArgument = Readonly<{ name: string; type: ValueType; optional?: boolean }>;

type Declaration = Readonly<{
  /** As the manual spells it. Queries may use any letter case. */
  name: string;
  doc: string;
  args: readonly FunctionArgument[];
  /** Null need not be included: any call may give it. */
  returns: ValueType;
  /** An expression or a whole query, and its result as the golden tests print it. The test suite runs it. */
  example: readonly [cypher: string, result: string];
  /** It may defer its work on large values, so generated code must look for a task after each call. */
  mayDefer?: boolean;
}>;

export type ScalarFunction = Declaration &
  Readonly<{
    kind: "scalar";
    /** The last argument may repeat. */
    variadic?: boolean;
    /** Two calls with the same arguments may differ, so the planner must neither move nor share one. */
    volatile?: boolean;
    /** What it reads of the graph, which tells the planner the writes that it must not overtake. */
    reads?: "properties" | "labels" | "relationships";
    /** `never` lets each declaration type its own parameters, as `args` guarantees them. */
    run: (context: FunctionContext, ...args: never[]) => Deferrable<Value>;
  }>;

/** The state of one aggregate in one group. Rows whose first argument is null never reach it. */
export interface Accumulator {
  add(value: Value, second: Value): void;
  result(): Deferrable<Value>;
}

export type AggregateFunction = Declaration &
  Readonly<{
    kind: "aggregate";
    /** `count`, `sum`, `avg`, `min` and `max` have none: `runtime/aggregates` keeps their states without objects. */
    start?: (context: AggregateContext, argumentCount: number, pacer: Pacer) => Accumulator;
  }>;

export type BuiltinFunction = ScalarFunction | AggregateFunction;

type InPlace = Readonly<{ run: (context: FunctionContext, ...args: never[]) => Value }>;

export function scalar(declaration: Omit<ScalarFunction, "kind" | "mayDefer"> & InPlace): ScalarFunction {
  return { kind: "scalar", ...declaration };
}

/** For a function whose work grows with its arguments. */
export function pacedScalar(declaration: Omit<ScalarFunction, "kind" | "mayDefer">): ScalarFunction {
  return { kind: "scalar", mayDefer: true, ...declaration };
}

export function aggregate(declaration: Omit<AggregateFunction, "kind">): AggregateFunction {
  return { kind: "aggregate", ...declaration };
}
