/**
 * The shortest paths between two nodes, by growing a search from each until they meet. Where a node
 * has b neighbours, a distance of d costs about 2·b^(d/2) steps instead of b^d.
 *
 * Invariant: before a level is added, the two searches share no node. So any node that the new level
 * shares is on the other's last level, and every shortest path passes through exactly one of them.
 *
 * @see I. Pohl, "Bi-directional search", 1971.
 */
import { Path } from "../../../core/values/value.ts";
import { Frontier, type FrontierRules } from "./frontier.ts";
import { NONE } from "../stores/growth.ts";
import { ROOT } from "./search-tree.ts";
import { WalkEvent, type Events, type PathSource, type Walker } from "./walker.ts";

export class TwoEndedSearch implements PathSource {
  readonly #forward: Frontier;
  readonly #backward: Frontier;
  readonly #findsAll: boolean;

  constructor(
    private readonly walker: Walker,
    rules: FrontierRules,
  ) {
    this.#forward = new Frontier(walker, rules);
    this.#backward = new Frontier(walker, { ...rules, backward: true });
    this.#findsAll = rules.ties === "chained";
  }

  /** Yields `Found` for one shortest path, or each if ties are chained, unless their length is out of bounds. */
  *between(from: number, to: number, min: number, max: number): Events {
    const forward = this.#forward;
    const backward = this.#backward;
    forward.reset(from);
    backward.reset(to);
    let meeting = from === to ? ROOT : NONE;
    let [near, far] = [forward, backward];
    // Counting past levels too gives each side its turn, so a dead end is noticed early on either.
    let nearWork = 0;
    let farWork = far.estimateGrowth();
    while (meeting === NONE) {
      if (forward.depth + backward.depth === max || near.isExhausted) return;
      nearWork += near.estimateGrowth();
      if (farWork < nearWork) [near, far, nearWork, farWork] = [far, near, farWork, nearWork];
      for (const event of near.grow()) {
        if (event !== WalkEvent.Found) {
          yield event;
        } else if (meeting === NONE && far.reached.has(near.tree.nodeOf(near.tree.focus))) {
          meeting = near.tree.focus;
          if (!this.#findsAll) break;
        }
      }
    }
    if (forward.depth + backward.depth < min) return;
    for (; meeting < near.tree.size; meeting++) {
      if (this.walker.isDue()) yield WalkEvent.Idle;
      const node = near.tree.nodeOf(meeting);
      if (far.reached.has(node) && near.leads(meeting)) yield* this.#through(node, to, max);
    }
  }

  path(): Path {
    const head = this.#half(this.#forward);
    const tail = this.#half(this.#backward);
    return new Path(
      head.nodes.concat(tail.nodes.slice(0, -1).reverse()),
      head.relationships.concat(tail.relationships.toReversed()),
    );
  }

  #half(frontier: Frontier): Path {
    return this.#findsAll ? frontier.routes.path() : frontier.tree.path();
  }

  *#through(node: number, to: number, max: number): Events {
    const forward = this.#forward;
    const backward = this.#backward;
    forward.tree.focus = forward.reached.get(node);
    backward.tree.focus = backward.reached.get(node);
    this.walker.arrive(to, this);
    if (!this.#findsAll) return yield WalkEvent.Found;
    for (const event of forward.routes.to(forward.tree.focus, max)) {
      if (event === WalkEvent.Found) yield* backward.routes.to(backward.tree.focus, max);
      else yield event;
    }
  }
}
