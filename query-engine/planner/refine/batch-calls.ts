/** A round trip to a module's process costs far more than most functions do, so rows share one. */
import { UNKNOWN } from "../../../core/values/types.ts";
import { childrenOf, type Expr, type ExprOf } from "../../binder/tree/bound-expression.ts";
import type { ClauseBoundary } from "../../binder/tree/steps.ts";
import { expressionsOf, type Operator } from "../plan/plan.ts";
import type { Refining } from "./refining.ts";

/** These evaluate all of their expressions once for each input row. */
const PER_ROW: readonly Operator["kind"][] = [
  "Project",
  "Unwind",
  "Aggregate",
  "OrderBy",
  "SetProperty",
  "CreateNode",
  "CreateRelationship",
];
/** These always evaluate all of their operands. A call under a CASE, AND or loop is made only when it is reached. */
const STRICT: readonly Expr["kind"][] = ["ModuleCall", "Call", "Operator", "Property", "List", "Map", "IsTyped"];

/** Puts a BatchCall before the operator for each call that it is sure to make. */
export function withBatchCalls(operator: Operator | ClauseBoundary, planner: Refining): (Operator | ClauseBoundary)[] {
  const batchCalls = (expr: Expr): Operator[] =>
    certainCalls(expr, planner).map((call) => ({ kind: "BatchCall", call, variable: planner.newVariable(UNKNOWN) }));
  if (operator.kind === "Filter" && operator.predicates.some((test) => certainCalls(test, planner).length > 0)) {
    return operator.predicates.flatMap((test) => [...batchCalls(test), { ...operator, predicates: [test] }]);
  }
  if (operator.kind === "ClauseBoundary" || !PER_ROW.includes(operator.kind)) return [operator];
  return [...expressionsOf(operator).flatMap(batchCalls), operator];
}

/** Innermost first. */
function certainCalls(expr: Expr, planner: Refining): ExprOf<"ModuleCall">[] {
  if (!STRICT.includes(expr.kind)) return [];
  const inner = childrenOf(expr).flatMap((child) => certainCalls(child, planner));
  return expr.kind === "ModuleCall" && planner.catalog.functions.get(expr.name)!.batched ? [...inner, expr] : inner;
}
