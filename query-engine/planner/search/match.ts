/** Plans one MATCH: finds the best order of moves, and makes operators of it. */
import type { Match } from "../../binder/tree/steps.ts";
import { COST } from "../estimates/costs.ts";
import type { Estimate } from "../estimates/estimates.ts";
import { movesTo, type Problem, type State } from "../moves/moves.ts";
import { Cardinality } from "../patterns/cardinality.ts";
import { Pattern } from "../patterns/pattern.ts";
import type { Demand, Planning } from "../patterns/planning.ts";
import { assemble, type Assembled } from "./assembly.ts";
import { costOfFirst, totalCost } from "./search.ts";
import { Solver } from "./solver.ts";
import { asStoredCount } from "./stored-counts.ts";

/** `matches` counts a weighted row as all that it stands for. `assemble` makes the operators, and may be called once. */
export type MatchPlan = Estimate & Readonly<{ matches: number; assemble: () => Assembled }>;

/** Getting ready for a search takes as long as weighing so many moves. */
const SET_UP_MOVES = 60;
/** A sample takes some microseconds of every run. */
const WORTH_SAMPLING = 20_000;
/** An expansion over fewer relationships than this is as quick as a seek. */
const FEW_RELATIONSHIPS = 32;
/** However many matches are expected, so many tests of existence are taken to find none, and to search to the end. */
const FRUITLESS_SHARE = 0.05;

export function planMatch(match: Match, demand: Demand, runs: number, planning: Planning): MatchPlan {
  planning.movesLeft -= SET_UP_MOVES;
  const pattern = new Pattern(match, planning);
  const cardinality = new Cardinality(pattern, planning);
  const { own, outer } = pattern;
  const problem: Problem = { pattern, cardinality, planning, demand, runs, given: outer };
  const solver = new Solver(problem);
  const best = solver.solve();
  const matches = cardinality.growth(outer, own, outer) * cardinality.share(outer, own);
  const stored = asStoredCount(problem, () => assemble(problem, best));
  if (stored) return { cost: COST.seek, rows: 1, matches, assemble: stored };
  const isExistence = demand.repeats === "ignored" && demand.limit === 1;
  return {
    cost: Math.max(costOfFirst(best, demand.limit), isExistence ? FRUITLESS_SHARE * best.cost : 0),
    rows: best.rows,
    matches,
    assemble() {
      requestProbes(problem, best);
      return (demand.isMerged && choiceByDegree(problem, solver)) || assemble(problem, best);
    },
  };
}

/** A measurement can change the plan only if there is another place to start from, or much to lose. */
function requestProbes({ pattern, cardinality, planning, runs }: Problem, best: State): void {
  const { probes } = cardinality;
  const isCostly = totalCost(best) * runs > WORTH_SAMPLING;
  const seeks = probes.filter(({ isSample }) => !isSample);
  const isConnected = pattern.edges.length > 0;
  const starts = seeks.length + (isConnected ? pattern.nodes.filter(({ isOuter }) => isOuter).length : 0);
  for (const probe of probes) {
    const isWorthIt = probe.isSample
      ? isCostly && (pattern.nodes.length > 1 || seeks.length > 0)
      : isCostly || (starts > 1 && (isConnected || !probe.isOfUniqueKey));
    if (isWorthIt) planning.probes.want(probe.request(), cardinality.expectationsOf(probe));
  }
}

/**
 * The pattern of a MERGE may start at a hub that the query itself is making, so no estimate can tell whether to expand
 * from there or to look the other end up. Each row decides by the degree that it finds.
 */
function choiceByDegree(problem: Problem, solver: Solver): Assembled | undefined {
  const { planning, pattern } = problem;
  if (!planning.uses("runTimeChoices") || pattern.outer === 0n) return undefined;
  const many = solver.startingWith((move) => move.kind === "access" && move.path.isLookUp === true);
  const few = many && solver.startingWith((move) => move.kind === "expand" && move.incidence.edge.inputs === 0n);
  if (!few) return undefined;
  const [[{ move }], [{ move: lookUp }]] = [movesTo(few), movesTo(many)];
  if (move.kind !== "expand" || lookUp.kind !== "access") return undefined;
  const { incidences, relationship } = move.incidence.edge;
  const ends = (move.into ? incidences : [move.incidence]).map(({ node, direction }) => ({
    node: node.variable,
    direction,
  }));
  const limit = Math.max(FEW_RELATIONSHIPS, Math.ceil(lookUp.path.hashedRows ?? lookUp.path.rows) * COST.run);
  const [first, second] = [few, many].map((state) => planning.finish(assemble(problem, state).operators));
  const types = relationship.types.filter((type) => typeof type === "string");
  return { operators: [{ kind: "Choose", ends, types, limit, branches: [first, second] }], weights: [] };
}
