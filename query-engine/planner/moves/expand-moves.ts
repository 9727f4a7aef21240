/** The moves that follow a relationship, or a walk, from a node that is bound. */
import { COST } from "../estimates/costs.ts";
import { covers, type Edge, type Incidence, type Mask } from "../patterns/pattern.ts";
import type { Move, Problem, State } from "./moves.ts";
import type { ReadingCosts } from "./reading-costs.ts";

/** See `openBetween` in `runtime/entities.ts`. */
const LONG_RUN = 16;
/** Marks spare most searches between two nodes that are not neighbours. See `refine/node-tests.ts`. */
const UNMARKED_SHARE = 0.25;
/** Of the nodes in one run, about so many are also in the run with which it is intersected. */
const INTERSECTED_SHARE = 0.1;
/** A search from one end is a gamble that the other is near. This makes it lose to finding that other end first. */
const ONE_ENDED_SEARCH = 400;

/** An edge's moves depend only on which of the bits in `near` are bound, so they are kept by those. */
type Target = Readonly<{ edge: Edge; ends: Mask; near: Mask; moves: Map<Mask, readonly Move[]> }>;

export class ExpandMoves {
  readonly #targets: readonly Target[];

  constructor(
    private readonly problem: Problem,
    private readonly costs: ReadingCosts,
  ) {
    const { pattern, cardinality } = problem;
    this.#targets = pattern.edges.map((edge) => ({
      edge,
      ends: edge.left.bit | edge.right.bit,
      near: cardinality.neighbourhoodOf(edge),
      moves: new Map(),
    }));
  }

  addFrom({ bound }: State, moves: Move[]): void {
    for (const { edge, ends, near, moves: known } of this.#targets) {
      if ((edge.bit & bound) !== 0n || (ends & bound) === 0n || !covers(bound, edge.inputs)) continue;
      const key = bound & near;
      let own = known.get(key);
      if (!own) known.set(key, (own = this.#movesAlong(edge, covers(bound, ends), bound)));
      for (const move of own) moves.push(move);
    }
  }

  #movesAlong({ relationship: { walk }, incidences }: Edge, into: boolean, bound: Mask): Move[] {
    if (walk?.algorithm === "kshortest" && !into) return [];
    // A lambda sees the node that a step reaches, so it fixes the way in which the walk runs. A search between two known
    // nodes runs from both anyway.
    const isOneWay =
      walk &&
      (walk.weight ||
        walk.filters.some(({ node, isImplied }) => node && !isImplied) ||
        (into && walk.algorithm !== "dfs"));
    return incidences
      .filter(({ node, reversed }) => (node.bit & bound) !== 0n && !(reversed && isOneWay))
      .map((incidence) => (walk ? this.#walk(incidence, into, bound) : this.#hop(incidence, into, bound)));
  }

  #hop(incidence: Incidence, into: boolean, bound: Mask): Move {
    const { cardinality, given, planning } = this.problem;
    const { edge, far, direction, reversed } = incidence;
    const adds = (edge.bit | far.bit) & ~bound;
    const growth = cardinality.growth(bound, adds, given);
    const rows = growth * cardinality.share(bound, adds);
    let followed = cardinality.followed(incidence, bound, given);
    // The shorter run is searched, but only after the first has proved long.
    if (into)
      followed = Math.min(followed, LONG_RUN + cardinality.followed(edge.incidences[reversed ? 0 : 1], bound, given));
    const found = into ? growth : Math.max(followed, rows);
    let reading = (direction === "both" ? 2 : 1) * COST.run + followed * COST.entry;
    const hasMarks = planning.isReadOnly && planning.uses("intersections");
    if (into && hasMarks) reading = Math.min(reading, COST.remembered + reading * Math.min(1, UNMARKED_SHARE + growth));
    let testing = this.#costOfRows(incidence, into, bound, found, rows);
    if (!into && hasMarks && closesCycle(incidence, bound)) testing *= INTERSECTED_SHARE;
    testing += this.costs.ofMisses(edge, found, rows, incidence);
    return { kind: "expand", incidence, into, adds, found, rows, cost: reading + testing };
  }

  #walk(incidence: Incidence, into: boolean, bound: Mask): Move {
    const { cardinality, given, demand, pattern, planning } = this.problem;
    const { edge, far, ends } = incidence;
    const { variable, walk } = edge.relationship;
    const adds = (edge.bit | far.bit) & ~bound;
    const growth = cardinality.growth(bound, adds, given);
    let rows = growth * cardinality.share(bound, adds);
    let steps = cardinality.followed(incidence, bound, given);
    if (demand.repeats === "ignored" && !demand.needed.has(variable) && pattern.testsOn(edge.bit).length === 0) {
      // Only its ends are needed, so it passes each relationship about once.
      steps = Math.min(steps, planning.estimates.sizes.relationships(ends));
      rows = Math.min(rows, cardinality.distinct(far));
    }
    // A search from both ends sees a tiny part of what one from a single end does.
    const mayMeet = walk!.algorithm !== "dfs" && !walk!.weight;
    let cost = COST.step * (2 + (mayMeet && into ? Math.sqrt(steps) : steps));
    if (mayMeet && !into && cardinality.distinct(far) <= 1.5) cost += ONE_ENDED_SEARCH;
    const found = into ? growth : Math.max(steps, rows);
    return {
      kind: "expand",
      incidence,
      into,
      adds,
      found,
      rows,
      cost: cost + this.#costOfRows(incidence, into, bound, found, rows),
    };
  }

  #costOfRows({ edge, far }: Incidence, into: boolean, bound: Mask, found: number, rows: number): number {
    return (
      found * this.costs.ofTests(bound, (edge.bit | far.bit) & ~bound) +
      (into ? 0 : this.costs.ofMisses(far, found, rows))
    );
  }
}

/** Whether another hop leads from the far node back to what is bound. Its marks are then looked at before any test. */
function closesCycle({ edge, far }: Incidence, bound: Mask): boolean {
  return far.incidences.some(
    (each) => each.edge !== edge && !each.edge.relationship.walk && (each.far.bit & bound) !== 0n,
  );
}
