/** Finds the predicates that a point or trigram index can narrow. */
import type { IndexDefinition } from "../../../storage/indexes/definition.ts";
import { operandsOf, type Expr, type Variable } from "../../binder/tree/bound-expression.ts";
import type { IndexSearch } from "../plan/plan.ts";
import { conditionsIn, readsPath } from "./conditions.ts";

const DISTANCES = ["point.distance", "distance"];

/** `isKnown` says whether an expression can be evaluated before the variable is found. */
export function searchFor(
  predicate: Expr,
  variable: Variable,
  { kind, properties: [path] }: IndexDefinition,
  isKnown: (expr: Expr) => boolean,
): IndexSearch | undefined {
  const isIndexed = (expr: Expr): boolean => readsPath(expr, variable, path);
  const [condition] = conditionsIn([predicate], isKnown);
  if (kind === "trigram") {
    const test = condition?.name;
    const isTextual = test === "contains" || test === "startsWith" || test === "endsWith" || test === "equal";
    return isTextual && isIndexed(condition.subject) ? { test, operands: [condition.value!] } : undefined;
  }
  const [left, right] = operandsOf(predicate, "equal") ?? [];
  const tested = right?.kind === "Constant" && right.value === true ? left : predicate;
  if (tested.kind === "Call" && tested.name === "point.withinBBox") {
    const [point, ...operands] = tested.args;
    return isIndexed(point) && operands.every(isKnown) ? { test: "box", operands } : undefined;
  }
  if (!condition || !["less", "lessOrEqual", "equal"].includes(condition.name)) return undefined;
  const { subject, value } = condition;
  if (subject.kind !== "Call" || !DISTANCES.includes(subject.name)) return undefined;
  const centre = subject.args[1 - subject.args.findIndex(isIndexed)] as Expr | undefined;
  return centre && isKnown(centre) ? { test: "circle", operands: [centre, value!] } : undefined;
}
