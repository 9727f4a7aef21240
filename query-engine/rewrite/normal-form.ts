/**
 * Rewrites a list of steps to a normal form, so that how a query is spelled does not decide its cost:
 *
 *     MATCH (a:P) WITH a MATCH (a)-->(b) WITH b, a.id AS id WHERE id = 7   ->   MATCH (a:P)-->(b) WHERE a.id = 7 ...
 *
 * Nested steps are rewritten when the planner reaches them. A rewrite keeps the rows, and raises no error that the
 * query as written would not. It may spare the query an error, by dropping a row sooner.
 */
import type { Step } from "../binder/tree/steps.ts";
import { withSeparateExtremes } from "./extremes.ts";
import { withInferredPredicates } from "./inferred-predicates.ts";
import { withLateProjections } from "./late-projection.ts";
import { withOptionalArms } from "./optional-arms.ts";
import type { RewriteContext } from "./rewrites.ts";
import { withSimplerExpressions } from "./simplify.ts";
import { StepList } from "./step-list.ts";

/** Beyond this lie scripts and not patterns, and the rewrites take more than linear time. */
const MOST_REWRITTEN_STEPS = 200;

export function normalise(given: readonly Step[], context: RewriteContext): readonly Step[] {
  if (given.length > MOST_REWRITTEN_STEPS) return given;
  const list = new StepList(context);
  for (const step of given)
    list.append(context.uses("simplerExpressions") ? withSimplerExpressions(step, context) : step);
  let steps: readonly Step[] = list.steps;
  if (context.uses("inferredPredicates"))
    steps = steps.flatMap((step) => (step.kind === "Match" ? withInferredPredicates(step, context) : step));
  if (!context.isReadOnly) return steps;
  steps = withOptionalArms(withSeparateExtremes(steps, context), context);
  return context.uses("lateProjection") ? withLateProjections(steps) : steps;
}
