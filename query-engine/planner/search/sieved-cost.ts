/**
 * Where only distinct results count, a plan of plain hops passes each node once: see `refine/path-pruning.ts`. A join or a
 * branch would prevent that, so it has to beat what the hops cost with their sieves.
 */
import { uniquenessPair } from "../../rewrite/traits.ts";
import { COST } from "../estimates/costs.ts";
import { movesTo, type Problem, type State } from "../moves/moves.ts";
import { covers, type Mask } from "../patterns/pattern.ts";
import { totalCost } from "./search.ts";

/** For a plan without joins and branches. */
export function sievedCost(plan: State, problem: Problem): number {
  const { cardinality, demand, planning, runs } = problem;
  const isSieved = demand.repeats === "ignored" && demand.limit === undefined && runs < 2;
  if (!isSieved || !planning.isReadOnly || !planning.uses("pathPruning")) return totalCost(plan);
  let [cost, rows, bound] = [0, 1, problem.given];
  for (const { move } of movesTo(plan)) {
    bound |= move.adds;
    const far = move.kind === "expand" && !move.into && !move.incidence.edge.relationship.walk && move.incidence.far;
    const found = rows * move.found;
    if (far && found > 1 && stillNeeded(bound, problem) === far.bit) {
      const nodes = cardinality.nodeCount(far);
      const passing = (nodes * -Math.expm1(-found / nodes)) / found;
      cost += rows * Math.min(move.cost, COST.run + move.found * (COST.entry + COST.remembered) + passing * move.cost);
      rows *= move.rows * passing;
    } else {
      cost += Math.max(rows, 1) * move.cost;
      rows *= move.rows;
    }
  }
  return Math.min(totalCost(plan), cost + rows * COST.row);
}

/** What the rest of the pattern and of the query reads of the variables that the pattern has bound. */
function stillNeeded(bound: Mask, { pattern, demand }: Problem): Mask {
  let needed = pattern.maskOf(demand.needed);
  for (const { bit, left, right, inputs } of pattern.edges)
    if ((bit & bound) === 0n) needed |= left.bit | right.bit | inputs;
  for (const { bit, needs, predicate } of pattern.tests)
    if (!covers(bound, bit | needs) && !uniquenessPair(predicate)) needed |= needs;
  return needed & bound & pattern.own;
}
