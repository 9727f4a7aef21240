/**
 * Hash joins. The build side is any part of the pattern that can be found without the rows that arrive, so it is found
 * once however many do. It meets those rows in shared nodes, in an equality, or in nothing but the tests that follow.
 */
import { hasSubquery, isVariable, operandsOf, type Expr } from "../../binder/tree/bound-expression.ts";
import { COST, costOfMiss } from "../estimates/costs.ts";
import { covers, type Mask, type Test } from "../patterns/pattern.ts";
import type { Move, Problem, State } from "./moves.ts";

type Join = Extract<Move, { kind: "join" }>;
type Equality = Readonly<{ test: Test; sides: readonly Expr[] }>;

export class JoinMoves {
  readonly #equalities: readonly Equality[];
  readonly #edges: Mask;
  readonly #nodes: Mask;

  /** The `builds` are states of a search to which only `given` was known. */
  constructor(
    private readonly problem: Problem,
    private readonly builds: readonly State[],
    private readonly given: Mask,
  ) {
    const { pattern } = problem;
    this.#equalities = pattern.tests.flatMap((test) => {
      const sides = test.bit === 0n ? operandsOf(test.predicate, "equal") : undefined;
      return sides && !hasSubquery(test.predicate) && !pattern.readsPath(test.predicate) ? [{ test, sides }] : [];
    });
    this.#edges = pattern.edges.reduce((mask, { bit }) => mask | bit, 0n);
    this.#nodes = pattern.nodes.reduce((mask, { bit }) => mask | bit, 0n);
  }

  from(state: State, mostCost: number): Move[] {
    const { runs } = this.problem;
    // A table pays only if it is searched more than once.
    if (state.rows * runs < 2) return [];
    return this.builds.flatMap((build) => {
      const overlap = build.bound & state.bound & ~this.given;
      const isUseful = (build.bound & ~state.bound & (this.#edges | this.#nodes)) !== 0n;
      const setUp = build.cost + build.rows * (COST.built + missOf(build));
      if (!isUseful || (overlap & (this.#edges | state.counted)) !== 0n || state.cost + setUp / runs >= mostCost)
        return [];
      const move = this.#join(state, build, setUp);
      return this.#isLookUp(move) ? [] : [move];
    });
  }

  /**
   * Whether the join only finds scanned nodes by a property. An access path does that as quickly, shares its table
   * within the query, and tells the user if an index is missing.
   */
  #isLookUp({ build: { move, previous, rows }, keys }: Join): boolean {
    const { isReadOnly } = this.problem.planning;
    if (
      previous?.previous ||
      move?.kind !== "access" ||
      !move.path.isScan ||
      "relationship" in move.item ||
      !this.problem.planning.uses("hashSeek")
    )
      return false;
    const { variable } = move.item;
    const isByProperty = keys.some(({ build }) => build.kind === "Property" && isVariable(build.subject, variable));
    return isByProperty && (!isReadOnly || 2 * rows > move.found);
  }

  #join({ bound }: State, build: State, setUp: number): Join {
    const { pattern, cardinality, given } = this.problem;
    const adds = build.bound & ~bound;
    const keys = this.#equalities.flatMap(({ test, sides }) => {
      const [probe, built] = covers(bound, pattern.needs(sides[0])) ? sides : sides.toReversed();
      const isKey = covers(bound, pattern.needs(probe)) && covers(build.bound, pattern.needs(built));
      return isKey && !covers(bound, test.needs) && !covers(build.bound, test.needs)
        ? [{ test, probe, build: built }]
        : [];
    });
    const rows = cardinality.growth(bound, adds, given) * cardinality.share(bound, adds);
    const later = cardinality.testsAfter(bound, adds).filter(({ test }) => !covers(build.bound, test.needs));
    const unkeyed = later.filter(({ test }) => !keys.some((key) => key.test === test));
    const found = Math.min(
      build.rows,
      unkeyed.reduce((count, { share }) => count / Math.max(share, Number.EPSILON), rows),
    );
    const hashing = keys.reduce((sum, { test }) => sum + cardinality.weighed(test).cost / 2, 0);
    const cost =
      COST.probe +
      missOf(build) +
      hashing +
      found * later.reduce((sum, each) => sum + each.cost, COST.joined as number);
    const pairs = keys.map(({ probe, build }) => ({ probe, build }));
    return {
      kind: "join",
      build,
      given: this.given,
      keys: pairs,
      adds,
      found,
      rows,
      cost,
      setUp: setUp + build.rows * hashing,
    };
  }
}

/** A row of a table takes about as much of the cache as two values of a column. */
function missOf({ rows }: State): number {
  return costOfMiss(2 * rows);
}
