import { SLOT_BYTES } from "../../../core/values/size.ts";
import type { Path } from "../../../core/values/value.ts";
import { reserveList } from "../operators/allocation.ts";
import { NONE } from "../stores/growth.ts";
import { IdMap } from "../stores/id-map.ts";
import { ROOT, type SearchTree } from "./search-tree.ts";
import { WalkEvent, type Events, type PathSource, type Walker } from "./walker.ts";

/**
 * Lists the paths that an entry of a tree stands for, by trying each alternative on the way back to
 * the root. Steps that cost nothing can make alternatives form a cycle, so no node is taken twice.
 *
 * That makes dead ends. One stays dead until the route gives up a node that has led to the root,
 * and remembering it so long keeps the time between two paths polynomial.
 */
export class Routes implements PathSource {
  /** The entry chosen for each node of the route, from its end backwards. */
  readonly #chosen: IdMap;
  /** For the first entry of a chain, the shortest route from which it has failed to reach the root. */
  readonly #deadEnds: IdMap;

  constructor(
    private readonly tree: SearchTree,
    private readonly walker: Walker,
  ) {
    this.#chosen = new IdMap(walker.context);
    this.#deadEnds = new IdMap(walker.context);
  }

  /** Yields `Found` for each path of at most `max` relationships. The first of a chain must have its fewest hops. */
  *to(end: number, max: number): Events {
    const { tree, walker } = this;
    const chosen = this.#chosen;
    const deadEnds = this.#deadEnds;
    chosen.clear();
    deadEnds.clear();
    // How many of the chosen have led to the root.
    let fruitful = 0;
    for (let entry = end; entry !== NONE || chosen.size > 0;) {
      if (walker.isDue()) yield WalkEvent.Idle;
      if (entry === NONE || chosen.has(tree.nodeOf(entry))) {
        const last = chosen.removeLast();
        if (chosen.size < fruitful) {
          fruitful = chosen.size;
          if (deadEnds.size > 0) deadEnds.clear();
        } else {
          deadEnds.set(tree.parentOf(last), chosen.size);
        }
        entry = tree.alternativeTo(last);
      } else if (chosen.size + tree.hopsOf(entry) > max || this.#isDeadEnd(tree.parentOf(entry))) {
        entry = tree.alternativeTo(entry);
      } else {
        chosen.add(tree.nodeOf(entry), entry);
        if (entry === ROOT) {
          fruitful = chosen.size;
          yield WalkEvent.Found;
        }
        entry = tree.parentOf(entry);
      }
    }
  }

  path(): Path {
    reserveList(this.#chosen.size, 2 * SLOT_BYTES, this.walker.context);
    const line: number[] = [];
    for (let i = this.#chosen.size - 1; i >= 0; i--) line.push(this.#chosen.valueAt(i));
    return this.tree.pathAlong(line);
  }

  #isDeadEnd(entry: number): boolean {
    const failedFrom = this.#deadEnds.size === 0 ? NONE : this.#deadEnds.get(entry);
    return failedFrom !== NONE && failedFrom <= this.#chosen.size;
  }
}
