/** The moves that bind every variable, one operator at a time. */
import { COST } from "../estimates/costs.ts";
import { covers, type Test } from "../patterns/pattern.ts";
import { AccessMoves } from "./access-moves.ts";
import { ExpandMoves } from "./expand-moves.ts";
import { distinctRows, type Move, type Problem, type State } from "./moves.ts";
import type { ReadingCosts } from "./reading-costs.ts";

export class BasicMoves {
  readonly access: AccessMoves;
  readonly #expand: ExpandMoves;

  constructor(
    private readonly problem: Problem,
    costs: ReadingCosts,
  ) {
    this.access = new AccessMoves(problem, costs);
    this.#expand = new ExpandMoves(problem, costs);
  }

  /** In the order in which the query is written, which decides ties. It may leave out those that lead to `mostCost`. */
  from(state: State, mostCost: number): Move[] {
    const { pattern, runs } = this.problem;
    const moves: Move[] = [];
    this.#expand.addFrom(state, moves);
    this.access.addFrom(state, (mostCost - state.cost) / Math.max(state.rows, 1 / runs), moves);
    for (const test of pattern.costlyTests)
      if ((test.bit & state.bound) === 0n && covers(state.bound, test.needs)) moves.push(this.#test(test, state));
    return moves.some(isHinted) ? moves.filter(isHinted) : moves;
  }

  #test(test: Test, state: State): Move {
    const { share, cost } = this.problem.cardinality.weighed(test);
    const rows = Math.max(state.rows * this.problem.runs, 1);
    const repeated = Math.min(1, distinctRows(test.needs, rows, this.problem) / rows);
    return { kind: "test", test, adds: test.bit, found: 1, rows: share, cost: COST.remembered + cost * repeated };
  }
}

export function isHinted(move: Move): boolean {
  return move.kind === "access" && move.path.hinted === true;
}
