/** What decides whether an expression or a step may be moved, shared or skipped. */
import { Kind } from "../../core/values/types.ts";
import {
  childrenOf,
  entityKindOf,
  freeVariables,
  isOnly,
  someNode,
  type Expr,
  type OperatorName,
  type Variable,
} from "../binder/tree/bound-expression.ts";
import { expressionsOfStep, nestedSteps } from "../binder/tree/step-flow.ts";
import type { AggregateCall, Step } from "../binder/tree/steps.ts";
import { mapChildren } from "../binder/tree/transform.ts";
import { findFunction } from "../functions/index.ts";

/** Two evaluations may differ. Such a predicate is tested once for each complete match, and never sooner. */
export function isVolatile(expr: Expr): boolean {
  return someNode(expr, isVolatileCall);
}

function isVolatileCall(node: Expr): boolean {
  const called = node.kind === "Call" ? findFunction(node.name) : undefined;
  return called?.kind === "scalar" && called.volatile === true;
}

/** Whether the same variables always give it the same value, while the graph does not change. */
export function isRepeatable(expr: Expr): boolean {
  return !someNode(expr, mayDiffer);
}

function mayDiffer(node: Expr): boolean {
  return node.kind === "Subquery" ? !node.steps.every(isPure) : node.kind === "ModuleCall" || isVolatileCall(node);
}

const READING: readonly Step["kind"][] = [
  "Match",
  "Filter",
  "Project",
  "Unwind",
  "Aggregate",
  "Distinct",
  "OrderBy",
  "Skip",
  "Limit",
  "Optional",
  "Apply",
  "Union",
  "ClauseBoundary",
];

/** Whether the step has no effect, and the same rows always give it the same result. */
export function isPure(step: Step): boolean {
  return (
    READING.includes(step.kind) &&
    expressionsOfStep(step).every(isRepeatable) &&
    nestedSteps(step).every((steps) => steps.every(isPure))
  );
}

/** Whether it is the same throughout one run, as it reads only constants, literals and parameters. */
export function isFixed(expr: Expr): boolean {
  return freeVariables([expr]).size === 0 && isRepeatable(expr) && !someNode(expr, ({ kind }) => kind === "Subquery");
}

/** These give null for operands that they cannot compare, null among them. */
export const COMPARISONS: readonly OperatorName[] = [
  "equal",
  "notEqual",
  "less",
  "lessOrEqual",
  "greater",
  "greaterOrEqual",
  "startsWith",
  "endsWith",
  "contains",
];

const TOTAL_OPERATORS: readonly OperatorName[] = [
  ...COMPARISONS,
  "isNull",
  "isNotNull",
  "isPresent",
  "areDisjoint",
  "buildPath",
];

/** These cannot fail on a node or relationship of the kind that the binder has let through. */
const TOTAL_FUNCTIONS = ["id", "elementId", "startNode", "endNode", "type", "labels"];

/** Whether testing it could raise an error on some row. Such a test must not fail a row that the query would drop first. */
export function mayFailAsTest(predicate: Expr): boolean {
  return !isOnly(predicate.type, Kind.Boolean) || mayFail(predicate);
}

/** Whether an error of the test can be put off, by testing again once the row is sure to count. */
export function isRetestable(predicate: Expr): boolean {
  return mayFailAsTest(predicate) && isRepeatable(predicate);
}

/** Like `mayFailAsTest`, leaving out the errors of fixed parts such as `date($day)`, which do not depend on the rows that it meets. */
export function mayFailOnSomeRows(predicate: Expr): boolean {
  const withoutFixed = (expr: Expr): Expr =>
    isFixed(expr) ? { kind: "Constant", value: null, type: { kinds: 0 } } : mapChildren(expr, withoutFixed);
  return mayFailAsTest(withoutFixed(predicate));
}

export function mayFail(expr: Expr): boolean {
  switch (expr.kind) {
    case "Constant":
    case "Literal":
    case "Parameter":
    case "Variable":
    case "Attempt":
      return false;
    case "Property":
      return !entityKindOf(expr.subject.type) || mayFail(expr.subject);
    case "HasLabel":
      return !entityKindOf(expr.subject.type) || typeof expr.label !== "string" || mayFail(expr.subject);
    case "And":
    case "Or":
      return expr.args.some(mayFailAsTest);
    case "Operator":
      if (expr.name === "not" || expr.name === "xor") return expr.args.some(mayFailAsTest);
      if (expr.name === "isIn") return !isOnly(expr.args[1].type, Kind.List) || expr.args.some(mayFail);
      return !TOTAL_OPERATORS.includes(expr.name) || expr.args.some(mayFail);
    case "Call":
      return !TOTAL_FUNCTIONS.includes(expr.name) || !entityKindOf(expr.args[0].type) || mayFail(expr.args[0]);
    case "List":
    case "IsTyped":
    case "Cached":
      return childrenOf(expr).some(mayFail);
    case "Subquery":
      return expr.steps.some(stepMayFail);
    default:
      return true;
  }
}

export function stepMayFail(step: Step): boolean {
  switch (step.kind) {
    case "Match":
      return (
        step.predicates.some(mayFailAsTest) ||
        step.relationships.some(
          ({ types, walk }) =>
            types.some((type) => typeof type !== "string") ||
            walk?.weight !== undefined ||
            walk?.filters.some(({ body }) => mayFailOnSomeRows(body)),
        )
      );
    case "Filter":
      return step.predicates.some(mayFailAsTest);
    case "Project":
      return step.assignments.some(({ value }) => mayFail(value));
    case "Optional":
      return step.body.some(stepMayFail);
    default:
      return step.kind !== "ClauseBoundary" && step.kind !== "Distinct";
  }
}

/** Whether a row that comes twice leaves the aggregate as it is. */
export function ignoresRepeats({ name, distinct }: AggregateCall): boolean {
  return distinct || name === "min" || name === "max";
}

/** Whether the aggregate can take one row for many in constant time. */
export function takesWeight(call: AggregateCall): boolean {
  return ignoresRepeats(call) || ["count", "sum", "avg"].includes(call.name);
}

/** The two variables of `r <> s`, which a pattern requires of each pair of its relationships. */
export function uniquenessPair(predicate: Expr): readonly Variable[] | undefined {
  if (predicate.kind !== "Operator" || predicate.name !== "notEqual") return undefined;
  const [a, b] = predicate.args;
  if (a.kind !== "Variable" || b.kind !== "Variable" || a.variable === b.variable) return undefined;
  return entityKindOf(a.type) === "relationship" && entityKindOf(b.type) === "relationship"
    ? [a.variable, b.variable]
    : undefined;
}
