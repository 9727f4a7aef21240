/**
 * One path with the fewest relationships to each end, the nearest first. It is the commonest breadth-first search, and
 * is often run from every node. So it is an iterator written out by hand, which allocates nothing for a walk or a level.
 */
import { NO_ENTITY } from "../../../storage/columns/page.ts";
import type { Bounds } from "./bounds.ts";
import { NodeMap } from "../stores/node-map.ts";
import { ROOT, SearchTree } from "./search-tree.ts";
import { StepCursor } from "./step-cursor.ts";
import { STEPS_PER_IDLE, WalkEvent, type Events, type Walker } from "./walker.ts";

export class NearestFirstSearch implements Events {
  /** Also the queue. */
  readonly #tree: SearchTree;
  readonly #reached: NodeMap;
  readonly #cursor: StepCursor;
  readonly #result = { done: false, value: WalkEvent.Idle as WalkEvent };
  #to = NO_ENTITY;
  #min = 0;
  #max = 0;
  /** The entry whose steps the cursor gives, if it is open. Otherwise that is the next to be extended. */
  #parent = ROOT;
  #isOpen = false;
  /** Whether the tree's newest entry is yet to be taken, if the walker's `answer` allows. */
  #isProposed = false;
  #isOver = false;

  constructor(private readonly walker: Walker) {
    this.#tree = new SearchTree(walker.context);
    this.#reached = new NodeMap(walker.context);
    this.#cursor = new StepCursor(walker.ground, walker.shape.direction);
  }

  /** `to` is `NO_ENTITY` if any end will do. */
  start(from: number, to: number, { min, max }: Bounds): Events {
    this.#tree.reset(from);
    this.#reached.clear();
    this.#to = to;
    this.#min = min;
    this.#max = max;
    this.#parent = ROOT;
    this.#isOpen = this.#isOver = false;
    this.#isProposed = this.walker.answer = true;
    return this;
  }

  [Symbol.iterator](): Events {
    return this;
  }

  next(): IteratorResult<WalkEvent> {
    const result = this.#result;
    result.value = this.#advance();
    result.done = result.value === WalkEvent.Idle && this.#isOver;
    return result as IteratorResult<WalkEvent>;
  }

  #advance(): WalkEvent {
    const { walker } = this;
    const tree = this.#tree;
    const cursor = this.#cursor;
    if (this.#isProposed) {
      this.#isProposed = false;
      if (walker.answer !== true) tree.removeLast();
      else if (this.#take(tree.size - 1)) return WalkEvent.Found;
    }
    for (let steps = 0; steps < STEPS_PER_IDLE && !this.#isOver; steps++) {
      if (!this.#isOpen && !this.#openNext()) break;
      if (!cursor.advance()) {
        this.#isOpen = false;
        this.#parent++;
        continue;
      }
      const { node, relationship } = cursor;
      if (relationship === NO_ENTITY || this.#reached.has(node)) continue;
      const entry = tree.add(this.#parent, relationship, node);
      if (walker.shape.filtered) {
        this.#isProposed = true;
        walker.propose(relationship, node, tree);
        return WalkEvent.Filter;
      }
      if (this.#take(entry)) return WalkEvent.Found;
    }
    return WalkEvent.Idle;
  }

  /** False if the search is over. */
  #openNext(): boolean {
    const tree = this.#tree;
    const parent = this.#parent;
    this.#isOver = parent === tree.size || tree.hopsOf(parent) >= this.#max || this.walker.ground.isCutShort;
    if (!this.#isOver) this.#cursor.open(tree.nodeOf(parent));
    return (this.#isOpen = !this.#isOver);
  }

  /** Keeps the newest entry, and says whether it is a match. */
  #take(entry: number): boolean {
    const tree = this.#tree;
    const node = tree.nodeOf(entry);
    this.#reached.add(node, entry);
    if (node === this.#to) this.#isOver = true;
    else if (this.#to !== NO_ENTITY) return false;
    if (tree.hopsOf(entry) < this.#min) return false;
    this.walker.arrive(node, tree);
    return true;
  }
}
