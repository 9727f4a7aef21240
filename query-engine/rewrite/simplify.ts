/** Gives one form to expressions that people spell in several. */
import { BOOLEAN, INTEGER, Kind } from "../../core/values/types.ts";
import {
  conjunctsOf,
  isOnly,
  operandsOf,
  operator,
  type Expr,
  type ExprOf,
  type OperatorName,
} from "../binder/tree/bound-expression.ts";
import type { Assignment, Step } from "../binder/tree/steps.ts";
import { mapChildren } from "../binder/tree/transform.ts";
import type { RewriteContext } from "./rewrites.ts";
import { isPure } from "./traits.ts";

export function withSimplerExpressions(step: Step, context: RewriteContext): Step {
  const simplify = (expr: Expr): Expr => simplified(mapChildren(expr, simplify), context);
  const inAssignment = ({ variable, value }: Assignment): Assignment => ({ variable, value: simplify(value) });
  switch (step.kind) {
    case "Match":
    case "Filter":
      return { ...step, predicates: step.predicates.flatMap((predicate) => conjunctsOf(simplify(predicate))) };
    case "Project":
      return { ...step, assignments: step.assignments.map(inAssignment) };
    case "Aggregate": {
      const calls = step.calls.map((call) => ({ ...call, args: call.args.map(simplify) }));
      return { ...step, keys: step.keys.map(inAssignment), calls };
    }
    default:
      return step;
  }
}

function simplified(expr: Expr, context: RewriteContext): Expr {
  if (expr.kind === "Call" && expr.name === "size") return countOf(expr.args[0]) ?? expr;
  if (expr.kind !== "Operator") return expr;
  if (expr.name === "not") return negated(expr.args[0]) ?? expr;
  return asExistence(expr, context) ?? expr;
}

/** `size([(a)-->(b) | b.name])` is `COUNT { (a)-->(b) }`. */
function countOf(list: Expr): Expr | undefined {
  if (list.kind !== "Subquery" || list.form !== "collect" || !list.steps.every(isPure)) return undefined;
  return { kind: "Subquery", form: "count", steps: list.steps, captures: list.captures, type: INTEGER };
}

const OPPOSITES: Partial<Record<OperatorName, OperatorName>> = {
  equal: "notEqual",
  notEqual: "equal",
  isNull: "isNotNull",
  isNotNull: "isNull",
};

/** Undefined if NOT cannot move inwards. */
function negated(expr: Expr): Expr | undefined {
  if (expr.kind === "Or")
    return { kind: "And", args: expr.args.map((arg) => negated(arg) ?? operator("not", BOOLEAN, arg)), type: BOOLEAN };
  if (expr.kind !== "Operator") return undefined;
  const [inner] = operandsOf(expr, "not") ?? [];
  if (inner) return isOnly(inner.type, Kind.Boolean) ? inner : undefined;
  const name = OPPOSITES[expr.name];
  return name && { ...expr, name };
}

/** For each comparison of a count with a number: that number, and whether the test then asks for any row or for none. */
const EXISTENCE_TESTS: Partial<Record<OperatorName, readonly [bound: number, exists: boolean]>> = {
  greater: [0, true],
  notEqual: [0, true],
  greaterOrEqual: [1, true],
  equal: [0, false],
  less: [1, false],
};

/** `COUNT { ... } > 0` can stop at the first row. */
function asExistence({ name, args: [count, bound] }: ExprOf<"Operator">, context: RewriteContext): Expr | undefined {
  const test = EXISTENCE_TESTS[name];
  if (!test || count.kind !== "Subquery" || count.form !== "count" || !count.steps.every(isPure)) return undefined;
  if (context.valueOf(bound) !== test[0]) return undefined;
  const exists: Expr = { ...count, form: "exists", type: BOOLEAN };
  return test[1] ? exists : operator("not", BOOLEAN, exists);
}
