/** The passes that make operators into a finished plan. */
import type { ClauseBoundary } from "../../binder/tree/steps.ts";
import type { Operator, Plan } from "../plan/plan.ts";
import { insertBarriers } from "./barriers.ts";
import { withBatchCalls } from "./batch-calls.ts";
import { withCachedValues } from "./cached-values.ts";
import { withIntersections, withRememberedVerdicts } from "./node-tests.ts";
import { withPathPruning } from "./path-pruning.ts";
import type { Refining } from "./refining.ts";

/** Beyond this lie scripts and not patterns, and the passes take more than linear time. */
const MOST_REFINED_OPERATORS = 200;

/** The plan is expected to run `runs` times. */
export function refine(operators: readonly (Operator | ClauseBoundary)[], runs: number, context: Refining): Plan {
  let plan = insertBarriers(
    context.callsBatchedFunctions ? operators.flatMap((operator) => withBatchCalls(operator, context)) : operators,
    context,
  );
  if (plan.length > MOST_REFINED_OPERATORS) return plan;
  // What was found of a node holds only while the query changes nothing.
  const skipsWork: Refining["uses"] = (optimisation) => context.isReadOnly && context.uses(optimisation);
  if (skipsWork("pathPruning")) plan = withPathPruning(plan);
  if (skipsWork("intersections")) plan = withIntersections(plan, runs);
  if (context.cachesValues) plan = withCachedValues(plan, runs, context);
  return skipsWork("rememberedVerdicts") ? withRememberedVerdicts(plan) : plan;
}
