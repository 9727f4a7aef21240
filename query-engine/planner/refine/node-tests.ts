/** Cheap tests of the node that a hop has just reached, which spare most rows the work that follows. */
import { freeVariables, hasSubquery, type Variable } from "../../binder/tree/bound-expression.ts";
import { isRepeatable } from "../../rewrite/traits.ts";
import { extended } from "../plan/extended.ts";
import type { Operator, Plan } from "../plan/plan.ts";
import { isHop, startOfRun, variablesBoundBy } from "./dataflow.ts";

/**
 * A hop between two known nodes closes a cycle, or tests a pair. Marking the neighbours of the end that changes less
 * often drops most rows with one look. It stands right after the hop that reaches the other end, which makes the two an
 * intersection of runs: only what is in both goes on.
 */
export function withIntersections(plan: Plan, runs: number): Plan {
  const result: Operator[] = [];
  for (const operator of plan) {
    if (operator.kind === "Expand" && operator.anchor && operator.types.every((type) => typeof type === "string")) {
      const { from, to, anchor, direction, types } = operator;
      const node = anchor === from ? to : from;
      const fromAnchor = direction === "both" || anchor === from ? direction : direction === "out" ? "in" : "out";
      let at = result.length - 1;
      const binds = (variable: Variable): boolean =>
        result[at].kind === "Expand" && variablesBoundBy(result[at]).includes(variable);
      while (at >= 0 && ["Filter", "Intersect", "Expand"].includes(result[at].kind) && !binds(node) && !binds(anchor))
        at--;
      const intersect: Operator = { kind: "Intersect", node, anchor, direction: fromAnchor, types };
      if (node !== anchor && (result.length > 0 || runs > 1))
        result.splice(at >= 0 && binds(node) ? at + 1 : result.length, 0, intersect);
    }
    result.push(operator);
  }
  return result;
}

/** A node that many paths reach is judged once by the predicates that read nothing else. */
export function withRememberedVerdicts(plan: Plan): Plan {
  return plan.map((operator, at) => {
    if (operator.kind !== "Filter" && operator.kind !== "CountHops") return operator;
    const hop = operator.kind === "CountHops" ? operator : plan.slice(startOfRun(plan, at), at).findLast(isHop);
    const node: Variable | undefined =
      hop && (hop.kind === "CountHops" || variablesBoundBy(hop).includes(hop.to)) ? hop.to : undefined;
    if (!node) return operator;
    const remembered = operator.predicates.filter((predicate) => {
      const read = freeVariables([predicate]);
      return read.size === 1 && read.has(node) && isRepeatable(predicate) && !hasSubquery(predicate);
    });
    return remembered.length > 0 ? extended(operator, { remembered: { node, predicates: remembered } }) : operator;
  });
}
