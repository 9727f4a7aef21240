/** What the passes over a finished plan need to know of the variables that its operators bind. */
import type { Variable } from "../../binder/tree/bound-expression.ts";
import { lambdaVariablesOf } from "../../binder/tree/step-flow.ts";
import { nestedPlans, type Operator, type OperatorOf, type Plan } from "../plan/plan.ts";

export type Hop = OperatorOf<"Expand" | "ExpandVariable">;

export function isHop(operator: Operator): operator is Hop {
  return operator.kind === "Expand" || operator.kind === "ExpandVariable";
}

/** Where the expansions, tests and projections just before `end` begin. */
export function startOfRun(plan: Plan, end: number): number {
  let start = end;
  while (start > 0 && (isHop(plan[start - 1]) || ["Filter", "Recheck", "Project"].includes(plan[start - 1].kind)))
    start--;
  return start;
}

/** Those of its nested plans are among them. */
export function variablesBoundBy(operator: Operator): Variable[] {
  switch (operator.kind) {
    case "Project":
      return operator.assignments.map(({ variable }) => variable);
    case "Aggregate":
      return [...operator.keys, ...operator.calls].map(({ variable }) => variable);
    case "CallProcedure":
      return operator.outputs.map(({ variable }) => variable);
    case "Memoize":
      return [operator.row, ...operator.body.flatMap(variablesBoundBy)];
    case "Ends":
      return [operator.left, operator.right].filter((end) => !operator.known.includes(end));
    case "Expand":
      return operator.into ? [operator.relationship] : [operator.relationship, operator.to];
    case "ExpandVariable": {
      const { relationship, into, to, walk } = operator;
      return [relationship, ...(into ? [] : [to]), ...(walk.total ? [walk.total] : []), ...lambdaVariablesOf(operator)];
    }
    default:
      return "variable" in operator
        ? [operator.variable]
        : nestedPlans(operator).flatMap((plan) => plan.flatMap(variablesBoundBy));
  }
}
