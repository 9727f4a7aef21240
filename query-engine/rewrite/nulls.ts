/** Reasons about what an expression gives when some variables are null, as they are after a failed OPTIONAL MATCH. */
import type { Expr, OperatorName, Variable } from "../binder/tree/bound-expression.ts";
import { COMPARISONS } from "./traits.ts";

/** Each of these is null if any operand is. */
const STRICT: readonly OperatorName[] = [
  ...COMPARISONS,
  "matches",
  "subtract",
  "multiply",
  "divide",
  "modulo",
  "negate",
  "not",
  "isPresent",
];

export function isNullWith(expr: Expr, nulls: readonly Variable[]): boolean {
  switch (expr.kind) {
    case "Variable":
      return nulls.includes(expr.variable);
    case "Property":
    case "HasLabel":
      return isNullWith(expr.subject, nulls);
    case "Operator":
      return STRICT.includes(expr.name) && expr.args.some((arg) => isNullWith(arg, nulls));
    case "Call":
      return expr.name === "id" && isNullWith(expr.args[0], nulls);
    default:
      return false;
  }
}

/** Whether the predicate drops every row in which `nulls` are null. */
export function rejectsNulls(predicate: Expr, nulls: readonly Variable[]): boolean {
  if (predicate.kind === "And") return predicate.args.some((arg) => rejectsNulls(arg, nulls));
  if (predicate.kind === "Or") return predicate.args.every((arg) => rejectsNulls(arg, nulls));
  const testsFirst = predicate.kind === "Operator" && (predicate.name === "isNotNull" || predicate.name === "isIn");
  return isNullWith(testsFirst ? predicate.args[0] : predicate, nulls);
}
