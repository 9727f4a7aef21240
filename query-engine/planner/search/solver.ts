/**
 * Searches a pattern as hard as its cost deserves. A narrow search finds a first plan, whose cost then cuts the wider
 * ones short. The widest also weighs hash joins, and counts branches without enumerating them.
 */
import { ErrorCode, KithError } from "../../../core/errors.ts";
import { isPure } from "../../rewrite/traits.ts";
import { COST } from "../estimates/costs.ts";
import { orderedPath } from "../moves/access-paths.ts";
import { BasicMoves, isHinted } from "../moves/basic-moves.ts";
import { BranchMoves } from "../moves/branch-moves.ts";
import { JoinMoves } from "../moves/join-moves.ts";
import { movesTo, type Move, type Problem, type State } from "../moves/moves.ts";
import { ReadingCosts } from "../moves/reading-costs.ts";
import { bitsOf } from "../patterns/pattern.ts";
import { CLEAR_GAIN, costOfFirst, search, startOf, totalCost } from "./search.ts";
import { sievedCost } from "./sieved-cost.ts";

/** About how many states a quick and a thorough search extend. */
const STATES = { quick: 48, thorough: 400 };
/** A plan that takes less than this, which is some tens of microseconds, is not worth a thorough search. */
const WORTH_IMPROVING = 2000;
/** A pattern with more variables gets only the narrow search. */
const LARGEST_THOROUGH_PATTERN = 40;
const MOST_BUILDS = 24;
/** An ordered scan stops early only if rows turn up. If none do, it may cost this many times the other plan. */
const ORDERED_SCAN_RISK = 20;

export class Solver {
  readonly #costs: ReadingCosts;
  readonly #basic: BasicMoves;
  readonly #branches: BranchMoves;
  readonly #size: number;

  constructor(private readonly problem: Problem) {
    this.#costs = new ReadingCosts(problem);
    this.#basic = new BasicMoves(problem, this.#costs);
    this.#branches = new BranchMoves(problem, this.#costs);
    this.#size = Math.max(bitsOf(problem.pattern.own).length, 1);
  }

  solve(): State {
    const { problem } = this;
    const { demand, planning, runs } = problem;
    let best = search(problem, { width: 1, movesFrom: this.#plainMoves }).best;
    if (!best) {
      throw new KithError(
        ErrorCode.Semantic,
        "A bound, type or lambda of a relationship depends on what that relationship finds. Test it in WHERE instead.",
      );
    }
    const isFinal = this.#size > LARGEST_THOROUGH_PATTERN || !planning.uses("joinOrder");
    const isCostly = (state: State): boolean =>
      totalCost(state) * runs > WORTH_IMPROVING || !planning.uses("costModel");
    if (!isFinal && this.#size > 1) {
      // Joins would crowd the plain moves out of a search's width, so those have a search of their own first.
      const width = this.#widthFor(isCostly(best) ? STATES.thorough : STATES.quick);
      best =
        search(problem, { width, mostCost: CLEAR_GAIN * totalCost(best), movesFrom: this.#plainMoves }).best ?? best;
    }
    if (
      !isFinal &&
      isCostly(best) &&
      (this.#size > 1 || runs >= 2) &&
      !movesTo(best).some(({ move }) => isHinted(move))
    ) {
      const mostCost = sievedCost(best, problem);
      const other = this.#withJoinsAndBranches(mostCost);
      if (other && costOfFirst(other, demand.limit) < Math.min(costOfFirst(best, demand.limit), mostCost)) best = other;
    }
    return this.#inIndexOrder(best) ?? best;
  }

  /** The best plan among those whose first move passes the test. */
  startingWith(mayStart: (move: Move) => boolean): State | undefined {
    return this.#after(this.#plainMoves(startOf(this.problem), Infinity).filter(mayStart));
  }

  readonly #plainMoves = (state: State, mostCost: number): Move[] => {
    const [hops, others] = [this.#branches.hopsFrom(state), this.#basic.from(state, mostCost)];
    return hops.length > 0 && !others.some(isHinted) ? hops.concat(others) : others;
  };

  #after(first: readonly Move[]): State | undefined {
    const movesFrom = (state: State, mostCost: number): readonly Move[] =>
      state.previous ? this.#plainMoves(state, mostCost) : first;
    return search(this.problem, { width: this.#widthFor(STATES.quick), movesFrom }).best;
  }

  #withJoinsAndBranches(mostCost: number): State | undefined {
    const { problem } = this;
    const { planning, runs } = problem;
    if (planning.movesLeft <= 0) return undefined;
    const joins = planning.isEstimating ? undefined : this.#joinMoves(mostCost * runs);
    if (!joins && !this.#branches.arePossible) return undefined;
    const movesFrom = (state: State, most: number): Move[] =>
      this.#plainMoves(state, most).concat(
        planning.movesLeft > 0 ? this.#branches.branchesFrom(state) : [],
        joins?.from(state, most) ?? [],
      );
    return search(problem, { width: this.#widthFor(STATES.thorough), mostCost, movesFrom }).best;
  }

  #joinMoves(mostCost: number): JoinMoves | undefined {
    const { pattern, planning } = this.problem;
    const mayJoin = planning.uses("hashJoins") && planning.uses("filterPushdown") && planning.largestHashTable > 0;
    if (!mayJoin || !isPure(pattern.match)) return undefined;
    const given = pattern.steady;
    const alone: Problem = { ...this.problem, given, runs: 1 };
    const basic = new BasicMoves(alone, this.#costs);
    // A product is cheaper as two joins, and a test of given variables alone is for the other side.
    const isUseful = (move: Move, { previous, bound }: State): boolean => {
      if (move.kind === "test") return (move.test.needs & ~given) !== 0n;
      if (!previous || move.kind !== "access") return true;
      return move.path.isLookUp === true && basic.access.dependsOn(move.item, bound & ~given);
    };
    const movesFrom = (state: State, most: number): Move[] =>
      basic.from(state, most).filter((move) => isUseful(move, state));
    const setUpOf = ({ cost, rows }: State): number => cost + rows * COST.built;
    const builds = search(alone, { width: this.#widthFor(STATES.thorough / 2), mostCost, movesFrom }).reached.filter(
      (state) =>
        (state.bound & pattern.own) !== 0n && state.rows <= planning.largestHashTable && setUpOf(state) < mostCost,
    );
    // The larger the part that a small table stands for, the more it saves.
    const ranked = builds.map((state) => ({ state, rank: setUpOf(state) / 4 ** bitsOf(state.bound).length }));
    const best = ranked.sort((a, b) => a.rank - b.rank).slice(0, MOST_BUILDS);
    return best.length > 0
      ? new JoinMoves(
          this.problem,
          best.map(({ state }) => state),
          given,
        )
      : undefined;
  }

  #inIndexOrder(other: State): State | undefined {
    const { demand, pattern, planning } = this.problem;
    const { order } = demand;
    if (!order || !planning.uses("indexOrder") || !pattern.isOwn(order.variable)) return undefined;
    const { access } = this.#basic;
    const item =
      pattern.nodes.find(({ variable }) => variable === order.variable) ??
      pattern.edges.find(({ relationship, inputs }) => relationship.variable === order.variable && inputs === 0n);
    const path = item && orderedPath(access.requestFor(item, pattern.outer), order, planning);
    const ordered = path && this.#after([access.move(item, path, startOf(this.problem))]);
    if (!ordered || !planning.uses("costModel")) return ordered;
    const sorting = totalCost(other) + other.rows * COST.row;
    const isBetter =
      costOfFirst(ordered, order.count + 1) <= sorting && totalCost(ordered) < ORDERED_SCAN_RISK * sorting;
    return isBetter ? ordered : undefined;
  }

  #widthFor(states: number): number {
    return Math.max(1, Math.floor((this.problem.planning.isEstimating ? STATES.quick : states) / this.#size));
  }
}
