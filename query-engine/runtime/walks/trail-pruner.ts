/**
 * Decides which of the trails that reach a node must be followed on, when only their ends matter.
 *
 * A trail may go on by any `remaining` relationships that it has not used. A new trail adds nothing unless some such
 * set is open to it, and yet has a relationship of every trail kept so far. With one hop to go:
 *
 *     kept {a, b}    {a, c} is kept, as it may take b    {a, d} is dropped    {d, e} is kept, and closes the node
 *
 * So at most C(length + remaining, length) trails pass for each node, and usually two or three.
 * @see B. Monien, "How to find long paths efficiently", 1985.
 */
import { doubled, NONE } from "../stores/growth.ts";
import { IdSet } from "../stores/id-set.ts";
import { NodeMap } from "../stores/node-map.ts";
import type { WalkContext } from "./walker.ts";

/** For `length + remaining`. The cost of a decision grows exponentially with it. */
export const LONGEST_PRUNED_TRAIL = 6;

export class TrailPruner {
  /** The caller puts the relationships of the trail here. */
  readonly trail: Int32Array;
  /** The nodes at which no further trail can add anything. */
  readonly #closed: IdSet;
  /** By node, where its latest kept trail is. */
  readonly #latest: NodeMap;
  /** For each trail, where its node's previous one is, and its relationships. */
  #kept = new Int32Array(16);
  #keptEnd = 0;
  readonly #chosen: Int32Array;

  constructor(
    private readonly context: WalkContext,
    length: number,
    readonly remaining: number,
  ) {
    this.trail = new Int32Array(length);
    this.#chosen = new Int32Array(remaining);
    this.#closed = new IdSet(context, context.graph.nodes);
    this.#latest = new NodeMap(context);
  }

  clear(): void {
    this.#closed.clear();
    this.#latest.clear();
    this.#keptEnd = 0;
  }

  admits(node: number): boolean {
    if (this.#closed.has(node)) return false;
    const previous = this.#latest.get(node);
    if (!this.#canBlock(previous, 0, true)) return false;
    const { trail } = this;
    const at = this.#keptEnd;
    this.#keptEnd += 1 + trail.length;
    if (this.#keptEnd > this.#kept.length) this.#kept = doubled(this.#kept, this.context);
    this.#kept[at] = previous;
    for (let i = 0; i < trail.length; i++) this.#kept[at + 1 + i] = trail[i];
    this.#latest.set(node, at);
    if (previous !== NONE && !this.#canBlock(at, 0, false)) this.#closed.add(node);
    return true;
  }

  /** Whether the `count` chosen relationships can be made up to a set that meets each trail from `at` back. */
  #canBlock(at: number, count: number, sparesTrail: boolean): boolean {
    const kept = this.#kept;
    const { trail } = this;
    while (at !== NONE && this.#isBlocked(at, count)) at = kept[at];
    if (at === NONE) return true;
    for (let i = 0; i < trail.length && count < this.remaining; i++) {
      const relationship = (this.#chosen[count] = kept[at + 1 + i]);
      if (
        !(sparesTrail && holds(trail, trail.length, relationship)) &&
        this.#canBlock(kept[at], count + 1, sparesTrail)
      )
        return true;
    }
    return false;
  }

  #isBlocked(at: number, count: number): boolean {
    for (let i = 0; i < this.trail.length; i++) if (holds(this.#chosen, count, this.#kept[at + 1 + i])) return true;
    return false;
  }
}

function holds(ids: Int32Array, count: number, id: number): boolean {
  for (let i = 0; i < count; i++) if (ids[i] === id) return true;
  return false;
}
