/** Spares a depth-first walk the trails that lead to no new end. */
import { UNBOUNDED, type Bounds } from "./bounds.ts";
import { NONE } from "../stores/growth.ts";
import { IdSet } from "../stores/id-set.ts";
import { NodeMap } from "../stores/node-map.ts";
import type { StepCursor } from "./step-cursor.ts";
import { LONGEST_PRUNED_TRAIL, TrailPruner } from "./trail-pruner.ts";
import type { WalkContext } from "./walker.ts";

export class EndPruner {
  readonly reported: IdSet;
  /** The least length at which each node was left. */
  readonly #leftAt: NodeMap;
  /** By length. */
  readonly #pruners: TrailPruner[] = [];
  #max = 0;
  #goesByDistance = false;

  constructor(
    private readonly context: WalkContext,
    private readonly isDirected: boolean,
  ) {
    this.reported = new IdSet(context, context.graph.nodes);
    this.#leftAt = new NodeMap(context);
  }

  reset({ min, max }: Bounds): void {
    this.reported.clear();
    this.#leftAt.clear();
    for (let length = 0; length < this.#pruners.length; length++) this.#pruners[length]?.clear();
    this.#max = max;
    // A shortest path is a trail, so without a lower bound distances decide. They do not show whether the start lies on
    // a short cycle when direction is ignored.
    this.#goesByDistance = min === 0 || (min === 1 && (this.isDirected || max === UNBOUNDED));
  }

  /** For the trail on which the first `length` cursors stand. */
  leadsOn(node: number, steps: readonly StepCursor[], length: number): boolean {
    if (this.#goesByDistance) {
      const before = this.#leftAt.get(node);
      if (before !== NONE && (before <= length || this.#max === UNBOUNDED)) return false;
      if (before === NONE) this.#leftAt.add(node, length);
      else this.#leftAt.set(node, length);
      return true;
    }
    if (length < 2 || this.#max > LONGEST_PRUNED_TRAIL) return true;
    const remaining = this.#max - length;
    if (this.#pruners[length]?.remaining !== remaining)
      this.#pruners[length] = new TrailPruner(this.context, length, remaining);
    const pruner = this.#pruners[length];
    for (let i = 0; i < length; i++) pruner.trail[i] = steps[i].relationship;
    return pruner.admits(node);
  }
}
