/**
 * The paths that repeat no node, to each end in order of length, found only as they are asked for.
 *
 * Each candidate is the shortest of a class of paths: those that share a prefix and then take none of
 * the steps already tried after it. Reporting a candidate splits the rest of its class by where they
 * leave it, at one search for each place. Classes never overlap, so no path is found twice.
 *
 * The candidates form a tree in which the steps tried after one prefix are chained as alternatives.
 *
 * A filter that reads the path cannot guide a search from both ends. It judges each candidate instead,
 * and the classes that share a refused prefix are dropped.
 *
 * @see J. Y. Yen, "Finding the k shortest loopless paths in a network", 1971.
 * @see E. L. Lawler, "A procedure for computing the k best solutions to discrete optimization problems", 1972.
 */
import { NO_ENTITY } from "../../../storage/columns/page.ts";
import type { Bounds } from "./bounds.ts";
import { EntryHeap } from "./entry-heap.ts";
import { Frontier, type Barred, type FrontierRules } from "./frontier.ts";
import { NONE } from "../stores/growth.ts";
import { IdMap } from "../stores/id-map.ts";
import { ROOT, SearchTree } from "./search-tree.ts";
import { TwoEndedSearch } from "./two-ended-search.ts";
import { Walker, WalkEvent, type Events } from "./walker.ts";

export class KShortestWalker extends Walker {
  readonly #rules: FrontierRules = { filtered: this.shape.filtered && !this.shape.seesPath, ties: "dropped" };
  readonly #barred: Barred = { nodes: new IdMap(this.context), relationships: new IdMap(this.context) };
  readonly #detours = new TwoEndedSearch(this, { ...this.#rules, barred: this.#barred });
  readonly #tree = new SearchTree(this.context);
  readonly #candidates = new EntryHeap(this.context);
  /** For each candidate, the length of its class's prefix. */
  readonly #forks = new IdMap(this.context);
  #ends: Frontier | undefined;

  protected search(from: number, to: number, bounds: Bounds): Events {
    return to === NO_ENTITY ? this.#toEachEnd(from, bounds) : this.#between(from, to, bounds);
  }

  *#toEachEnd(from: number, bounds: Bounds): Events {
    const ends = (this.#ends ??= new Frontier(this, this.#rules));
    ends.reset(from);
    yield* this.#between(from, from, bounds);
    while (ends.depth < bounds.max && !ends.isExhausted) {
      for (const event of ends.grow()) {
        if (event === WalkEvent.Found) yield* this.#between(from, ends.tree.nodeOf(ends.tree.focus), bounds);
        else yield event;
      }
    }
  }

  *#between(from: number, to: number, { min, max, limit }: Bounds): Events {
    if (limit === 0 || min > max) return;
    const tree = this.#tree;
    const barredNodes = this.#barred.nodes;
    tree.reset(from);
    this.#candidates.clear();
    this.#forks.clear();
    barredNodes.clear();
    yield* this.#addCandidate(ROOT, NONE, to, max);
    for (let left = limit; this.#candidates.size > 0 && !this.ground.isCutShort;) {
      const end = this.#candidates.pop();
      const line = tree.lineOf(end);
      const fork = this.#forks.get(end);
      const hops = line.length - 1;
      const accepted = this.shape.seesPath ? yield* this.#judge(line, fork) : hops;
      if (accepted === hops && hops >= min) {
        tree.focus = end;
        yield this.arrive(to, tree);
        if (--left === 0) return;
      }
      barredNodes.clear();
      for (let i = 0; i < hops && i <= accepted; i++) {
        if (this.isDue()) yield WalkEvent.Idle;
        if (i >= fork) yield* this.#addCandidate(line[i], line[i + 1], to, max);
        barredNodes.add(tree.nodeOf(line[i]), i);
      }
    }
  }

  /** How many steps of the line the filter accepts. It has accepted those before `fork` already. */
  *#judge(line: readonly number[], fork: number): Generator<WalkEvent, number> {
    const tree = this.#tree;
    for (let i = fork + 1; i < line.length; i++) {
      tree.focus = line[i];
      this.propose(tree.relationshipOf(line[i]), tree.nodeOf(line[i]), tree);
      yield WalkEvent.Filter;
      if (this.answer !== true) return i - 1;
    }
    return line.length - 1;
  }

  /** Queues the shortest path that starts with `prefix` and goes on by no step in the chain of `tried`. */
  *#addCandidate(prefix: number, tried: number, to: number, max: number): Events {
    const tree = this.#tree;
    const fork = tree.hopsOf(prefix);
    const barredSteps = this.#barred.relationships;
    barredSteps.clear();
    for (let step = tried; step !== NONE; step = tree.alternativeTo(step)) {
      if (this.isDue()) yield WalkEvent.Idle;
      barredSteps.add(tree.relationshipOf(step), step);
    }
    for (const event of this.#detours.between(tree.nodeOf(prefix), to, 0, max - fork)) {
      if (event !== WalkEvent.Found) {
        yield event;
        continue;
      }
      const { nodes, relationships } = this.#detours.path();
      let end = prefix;
      for (let i = 0; i < relationships.length; i++) {
        end = tree.add(end, relationships[i], nodes[i + 1]);
        if (i === 0) tree.setAlternative(end, tried);
      }
      this.#forks.add(end, fork);
      this.#candidates.push(end, 0, tree.hopsOf(end));
    }
  }
}
