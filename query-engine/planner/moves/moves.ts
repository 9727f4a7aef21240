/** A move finds more of a pattern. A state is the moves so far, with what they are expected to cost and to give. */
import type { ExprOf } from "../../binder/tree/bound-expression.ts";
import { MOST_ROWS, type Cardinality } from "../patterns/cardinality.ts";
import type { Edge, Incidence, Mask, Pattern, PatternNode, Test } from "../patterns/pattern.ts";
import type { Demand, Planning } from "../patterns/planning.ts";
import type { EarlierHop, OperatorOf } from "../plan/plan.ts";
import type { AccessPath } from "./access-paths.ts";

type Action =
  | Readonly<{ kind: "access"; item: PatternNode | Edge; path: AccessPath }>
  | Readonly<{ kind: "expand"; incidence: Incidence; into: boolean }>
  | Readonly<{ kind: "test"; test: Test }>
  /** These two only count a part of the pattern, or see that it exists. Its variables stay unbound. */
  | Readonly<{ kind: "countHop"; incidence: Incidence; tests: readonly Test[]; unlike: readonly EarlierHop[] }>
  | Readonly<{ kind: "branch"; subquery: ExprOf<"Subquery">; runs: number }>
  /** `given` is what the build took as known. */
  | Readonly<{ kind: "join"; build: State; given: Mask; keys: OperatorOf<"HashJoin">["keys"] }>;

/** The figures are for one row of the state before it. */
export type Move = Action &
  Readonly<{
    adds: Mask;
    cost: number;
    /** The rows before and after the tests that it makes possible. */
    found: number;
    rows: number;
    /** The work that is done once for all rows, before the first can go on. */
    setUp?: number;
  }>;

/** The figures are for one run of the pattern. */
export type State = Readonly<{
  bound: Mask;
  /** The part of `bound` that was only counted. */
  counted: Mask;
  rows: number;
  cost: number;
  setUp: number;
  previous?: State;
  move?: Move;
}>;

/** One pattern, with what is known of its surroundings. */
export type Problem = Readonly<{
  pattern: Pattern;
  cardinality: Cardinality;
  planning: Planning;
  demand: Demand;
  /** How many rows arrive, each of which runs the pattern once. */
  runs: number;
  /** What is bound from the start. */
  given: Mask;
}>;

/** How many of `rows` rows have to evaluate something that reads `needs`, given that it is remembered for each node. */
export function distinctRows(needs: Mask, rows: number, { pattern, cardinality, planning }: Problem): number {
  const changing = needs & ~pattern.steady;
  if (!planning.isReadOnly) return rows;
  const node = pattern.nodes.find(({ bit }) => bit === changing);
  return Math.min(rows, changing === 0n ? 1 : node ? Math.max(cardinality.distinct(node), 1) : rows);
}

export function after(state: State, move: Move, runs: number): State {
  const isCounted = move.kind === "countHop" || move.kind === "branch";
  const setUp = (move.setUp ?? 0) / runs;
  return {
    bound: state.bound | move.adds,
    counted: isCounted ? state.counted | move.adds : state.counted,
    rows: Math.min(state.rows * move.rows, MOST_ROWS),
    // However few rows are expected, one may come, and must not meet a ruinous move.
    cost: state.cost + Math.max(state.rows, 1 / runs) * move.cost + setUp,
    setUp: state.setUp + setUp,
    previous: state,
    move,
  };
}

/** Each move with the rows before and after it. */
export function movesTo(state: State): Readonly<{ move: Move; previous: State; rows: number }>[] {
  const moves = [];
  for (let at = state; at.previous && at.move; at = at.previous)
    moves.push({ move: at.move, previous: at.previous, rows: at.rows });
  return moves.reverse();
}
