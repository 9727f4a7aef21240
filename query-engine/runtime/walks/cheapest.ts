/**
 * The paths of least total weight to each end but the start: one with the fewest hops, or all that
 * repeat no node. Dijkstra's search, in O(m log m) time for the m relationships that it meets.
 *
 * Under a hop bound, a dearer path with fewer hops may be the only one that can go on. With at most
 * two hops, the cheapest way from a to d is a-c-d, though the cheapest way to c is a-b-c:
 *
 *     a --1--> b --1--> c --1--> d
 *      \-------5-------^
 *
 * Invariant: paths leave the heap by total and then by hops, and one is settled only if it has fewer
 * hops than all that were settled at its node before. Without a bound, only the first is.
 *
 * A filter that reads the path sees only the extensions of settled paths and of their ties.
 *
 * @see E. W. Dijkstra, "A note on two problems in connexion with graphs", 1959.
 */
import { sizeOf } from "../../../core/values/size.ts";
import type { Value } from "../../../core/values/value.ts";
import { NO_ENTITY } from "../../../storage/columns/page.ts";
import { checkListLength } from "../operators/allocation.ts";
import type { Bounds } from "./bounds.ts";
import { EntryHeap } from "./entry-heap.ts";
import { doubled, NONE } from "../stores/growth.ts";
import { IdMap } from "../stores/id-map.ts";
import { NodeMap } from "../stores/node-map.ts";
import { Routes } from "./routes.ts";
import { ROOT, SearchTree } from "./search-tree.ts";
import { StepCursor } from "./step-cursor.ts";
import { Walker, WalkEvent, type Events } from "./walker.ts";
import { compareTotals, isRounded, roughly, Scale } from "./weights.ts";

export class CheapestWalker extends Walker {
  readonly #tree = new SearchTree(this.context);
  readonly #routes = new Routes(this.#tree, this);
  readonly #cursor = new StepCursor(this.ground, this.shape.direction);
  readonly #scale = new Scale(this);
  readonly #heap = new EntryHeap(this.context);
  /** For each node, the entry that leaves the heap first. */
  readonly #best = new NodeMap(this.context);
  readonly #totals: Value[] = [];
  /** For a node's best entry, the one that was settled there last. */
  #lastSettled = new Int32Array(16);
  /** Ends of one total. More ties may reach them, by steps that cost nothing, until the search moves past it. */
  readonly #waiting = new IdMap(this.context);
  readonly #keepsTies = this.shape.algorithm === "allshortest";
  /** A filter that tells tied paths apart needs each one extended in its own right. */
  readonly #chainsTies = this.#keepsTies && !this.shape.seesPath;
  readonly #compare = (a: number, b: number): number => compareTotals(this.#totals[a], this.#totals[b]);
  #isBounded = false;

  protected *search(from: number, to: number, { max }: Bounds): Events {
    if (from === to) return;
    const tree = this.#tree;
    const heap = this.#heap;
    yield* this.#start(from, max);
    let arrival = NONE;
    while (heap.size > 0 && !this.ground.isCutShort) {
      if (this.isDue()) yield WalkEvent.Idle;
      if (arrival !== NONE && this.#compare(heap.least, arrival) > 0) {
        if (to !== NO_ENTITY) break;
        if (this.#waiting.size > 0) yield* this.#reportWaiting(max);
      }
      const entry = heap.pop();
      const node = tree.nodeOf(entry);
      const best = this.#best.get(node);
      if (!this.#settle(entry, best)) continue;
      if (entry !== ROOT && (to === NO_ENTITY || node === to) && this.#compare(entry, best) === 0) {
        arrival = entry;
        if (this.#chainsTies) {
          this.#waiting.add(node, entry);
        } else {
          tree.focus = entry;
          this.total = this.#totals[entry];
          yield this.arrive(node, tree);
          if (node === to && !this.#keepsTies) return;
        }
      }
      if (node !== to && tree.hopsOf(entry) < max) yield* this.#extend(entry);
    }
    yield* this.#reportWaiting(max);
  }

  *#start(from: number, max: number): Events {
    // A path that repeats no node cannot reach a bound as large as the graph.
    this.#isBounded = max < this.context.graph.nodes.nextId;
    this.#tree.reset(from);
    this.#heap.clear();
    this.#best.clear();
    this.#waiting.clear();
    this.#scale.reset();
    this.propose(NO_ENTITY, from, this.#tree);
    yield WalkEvent.Weigh;
    const total = this.#scale.add(null, this.answer);
    this.#scale.requireNonNegative(this.answer);
    this.#offer(ROOT, total);
  }

  /** Steps to settled nodes are weighed too, or a negative weight could spoil the answer unnoticed. */
  *#extend(parent: number): Events {
    const { filtered, seesPath } = this.shape;
    const tree = this.#tree;
    const cursor = this.#cursor;
    const before = this.#totals[parent];
    for (cursor.open(tree.nodeOf(parent)); cursor.advance();) {
      const { node, relationship } = cursor;
      if (relationship === NO_ENTITY || (seesPath && this.#passes(parent, node))) {
        if (this.isDue()) yield WalkEvent.Idle;
        continue;
      }
      this.propose(relationship, node, tree);
      if (filtered && !seesPath) {
        yield WalkEvent.Filter;
        if (this.answer !== true) continue;
      }
      yield WalkEvent.Weigh;
      const weight = this.answer;
      const total = this.#scale.add(before, weight);
      const entry = tree.add(parent, relationship, node);
      if (seesPath) {
        this.total = total;
        yield WalkEvent.Filter;
        if (this.answer !== true) {
          tree.removeLast();
          continue;
        }
      }
      this.#scale.requireNonNegative(weight);
      if (!this.#offer(entry, total)) tree.removeLast();
    }
  }

  /** Queues the newest entry, unless a known path to its node makes it useless. */
  #offer(entry: number, total: Value): boolean {
    const tree = this.#tree;
    const node = tree.nodeOf(entry);
    const best = this.#best.get(node);
    if (best === NONE) {
      this.#best.set(node, entry);
    } else {
      const excess = compareTotals(total, this.#totals[best]);
      if (best === ROOT || (excess > 0 && !this.#isBounded)) return false;
      const isShorter = tree.hopsOf(entry) < tree.hopsOf(best);
      const isBetter = excess < 0 || (excess === 0 && isShorter);
      if (!(isBetter || isShorter || (excess === 0 && this.#keepsTies))) return false;
      // Rounding a huge integer total to a float can lower it, even below one that is settled.
      if (isBetter && this.#lastSettled[best] === NONE) this.#best.set(node, entry);
    }
    if (entry === this.#lastSettled.length) this.#lastSettled = doubled(this.#lastSettled, this.context);
    if (entry === this.#totals.length) {
      checkListLength(entry + 1);
      this.context.hold(sizeOf(total));
    }
    this.#lastSettled[entry] = NONE;
    this.#totals[entry] = total;
    if (isRounded(total)) this.#heap.refine = this.#compare;
    this.#heap.push(entry, roughly(total), tree.hopsOf(entry));
    return true;
  }

  /** Whether an entry that has left the heap is to be extended. */
  #settle(entry: number, best: number): boolean {
    const last = this.#lastSettled[best];
    if (last !== NONE) {
      if (this.#compare(entry, last) === 0) {
        if (this.#chainsTies) this.#tree.chain(last, entry);
        return this.#keepsTies && !this.#chainsTies;
      }
      if (!this.#isBounded || this.#tree.hopsOf(entry) >= this.#tree.hopsOf(last)) return false;
    }
    this.#lastSettled[best] = entry;
    return true;
  }

  *#reportWaiting(max: number): Events {
    for (let i = 0; i < this.#waiting.size; i++) {
      const entry = this.#waiting.valueAt(i);
      this.total = this.#totals[entry];
      this.arrive(this.#tree.nodeOf(entry), this.#routes);
      yield* this.#routes.to(entry, max);
    }
    this.#waiting.clear();
  }

  #passes(end: number, node: number): boolean {
    let entry = end;
    while (entry !== NONE && this.#tree.nodeOf(entry) !== node) entry = this.#tree.parentOf(entry);
    return entry !== NONE;
  }
}
