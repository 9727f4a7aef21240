/**
 * The paths with the fewest relationships to each end: one of them, or all. An end that is nearer
 * than the lower bound has none, so the start is an end only when that bound is 0.
 *
 * A filter that reads the path sees only the extensions of the shortest paths that it has accepted.
 */
import { NO_ENTITY } from "../../../storage/columns/page.ts";
import type { Bounds } from "./bounds.ts";
import { Frontier, type FrontierRules } from "./frontier.ts";
import { NearestFirstSearch } from "./nearest-first.ts";
import { TwoEndedSearch } from "./two-ended-search.ts";
import { Walker, WalkEvent, type Events } from "./walker.ts";

export class BreadthFirstWalker extends Walker {
  readonly #rules: FrontierRules = {
    filtered: this.shape.filtered,
    ties: this.shape.algorithm === "bfs" ? "dropped" : this.shape.seesPath ? "extended" : "chained",
  };
  #frontier: Frontier | undefined;
  #nearestFirst: NearestFirstSearch | undefined;
  #twoEnded: TwoEndedSearch | undefined;

  protected search(from: number, to: number, bounds: Bounds): Events {
    const { min, max } = bounds;
    if (to !== NO_ENTITY && !this.shape.seesPath)
      return (this.#twoEnded ??= new TwoEndedSearch(this, this.#rules)).between(from, to, min, max);
    if (this.#rules.ties !== "dropped") return this.#spread(from, to, min, max);
    return (this.#nearestFirst ??= new NearestFirstSearch(this)).start(from, to, bounds);
  }

  *#spread(from: number, to: number, min: number, max: number): Events {
    const frontier = (this.#frontier ??= new Frontier(this, this.#rules));
    const { tree, reached } = frontier;
    const { ties } = this.#rules;
    frontier.reset(from);
    if (min === 0 && (to === NO_ENTITY || to === from)) yield this.arrive(from, tree);
    while (frontier.depth < max && !frontier.isExhausted && (to === NO_ENTITY || !reached.has(to))) {
      const isFarEnough = frontier.depth + 1 >= min;
      for (const event of frontier.grow()) {
        if (event !== WalkEvent.Found) {
          yield event;
        } else if (isFarEnough && ties !== "chained" && (to === NO_ENTITY || to === tree.nodeOf(tree.focus))) {
          yield this.arrive(tree.nodeOf(tree.focus), tree);
        }
      }
      if (isFarEnough && ties === "chained") yield* this.#routesToLevel(frontier);
    }
  }

  /** A node's alternatives are all known only when its level is complete. */
  *#routesToLevel(frontier: Frontier): Events {
    const { tree, routes } = frontier;
    for (let entry = frontier.levelStart; entry < tree.size; entry++) {
      if (this.isDue()) yield WalkEvent.Idle;
      if (!frontier.leads(entry)) continue;
      this.arrive(tree.nodeOf(entry), routes);
      yield* routes.to(entry, frontier.depth);
    }
  }
}
