/**
 * Moves single nodes for any objective of `model.ts`. With node v taken out of its community, putting it into c is worth
 *
 *     weight(v, c)  -  sum over masses j of  price[j] * mass(v)[partner[j]] * mass(c)[j]
 *
 * Invariant: every move raises the objective, and keeps each community within the largest size.
 */
import type { KernelContext } from "../../kernel.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import { numberByEarliestNode, singletons, type Partition } from "../../partition.ts";
import type { Random } from "../../random.ts";
import { Sweeps } from "../primitives/sweeps.ts";
import { SignedTally, type Level } from "./level.ts";
import type { Pricing } from "./model.ts";

export type Search = Readonly<{
  pricing: Pricing;
  maxSize: number;
  /** How random the refinement is, in the graph's own units of weight. */
  theta: number;
  random: Random;
}>;

/** A gain below this share of the terms that it comes from may be a rounding error. */
const NOISE = 1e-11;
/** Where strangers attract, each node is also offered so many of the communities that attract most. */
const MOST_ATTRACTORS = 24;
/** The refinement adds exponential noise to each gain. It is hardly ever above so many times theta. */
const LARGEST_NOISE = 12;

/** The masses and sizes of a level's communities, and what one node would pay to join each. */
class Communities {
  readonly masses: Float64Array;
  readonly sizes: Int32Array;
  /** The masses for which the node that is being placed has a price, and those prices. */
  readonly #priced: Int32Array;
  readonly #prices: Float64Array;
  #pricedCount = 0;
  /** Whether any of those prices is negative. */
  isAttracted = false;

  constructor(
    private readonly level: Level,
    private readonly pricing: Pricing,
    labelOf: Int32Array,
    memory: MemoryBudget,
  ) {
    this.masses = memory.float64(level.masses.length);
    this.sizes = memory.int32(labelOf.length);
    this.#priced = memory.int32(pricing.width);
    this.#prices = memory.float64(pricing.width);
    for (let node = 0; node < labelOf.length; node++) this.shift(node, labelOf[node], 1);
  }

  /** Adds the node to a community, or with a `sign` of -1 takes it out. */
  shift(node: number, label: number, sign: number): void {
    const { masses, level } = this;
    const { width } = this.pricing;
    const isLeftEmpty = (this.sizes[label] += sign * level.sizes[node]) === 0;
    for (let j = 0; j < width; j++)
      masses[label * width + j] = isLeftEmpty ? 0 : masses[label * width + j] + sign * level.masses[node * width + j];
  }

  /** Makes `costOf` answer for this node. */
  select(node: number): void {
    const { width, prices, partners } = this.pricing;
    let count = 0;
    this.isAttracted = false;
    for (let j = 0; j < width; j++) {
      const price = (this.#prices[count] = prices[j] * this.level.masses[node * width + partners[j]]);
      this.#priced[count] = j;
      count += +(price !== 0);
      this.isAttracted ||= price < 0;
    }
    this.#pricedCount = count;
  }

  /** `masses` may also be those of the level, for the cost of joining a single node. */
  costOf(label: number, masses = this.masses): number {
    const at = label * this.pricing.width;
    let cost = 0;
    for (let i = 0; i < this.#pricedCount; i++) cost += this.#prices[i] * masses[at + this.#priced[i]];
    return cost;
  }

  /** Those with the most mass at a negative price. */
  attractors(): number[] {
    const { width, prices } = this.pricing;
    const top: { label: number; pull: number }[] = [];
    for (let label = 0; label < this.sizes.length; label++) {
      let pull = 0;
      for (let j = 0; j < width; j++) if (prices[j] < 0) pull -= prices[j] * this.masses[label * width + j];
      if (pull <= (top.at(MOST_ATTRACTORS - 1)?.pull ?? 0)) continue;
      top.splice(top.findLastIndex((each) => each.pull >= pull) + 1, 0, { label, pull });
      top.length = Math.min(top.length, MOST_ATTRACTORS);
    }
    return top.map(({ label }) => label);
  }
}

/** Improves `labelOf` in sweeps, until one gains no more than `tolerance`. Returns the gain of all. */
export function moveNodes(
  level: Level,
  labelOf: Int32Array,
  search: Search,
  tolerance: number,
  context: KernelContext,
): number {
  return context.memory.scratch(() => {
    const mover = new Mover(level, labelOf, search, context.memory);
    const sweeps = new Sweeps(labelOf.length, search.random, context);
    let total = 0;
    for (let gain = Infinity; gain > tolerance; total += gain) {
      mover.startSweep();
      gain = sweeps.next(mover);
    }
    return total;
  });
}

class Mover {
  readonly #communities: Communities;
  readonly #tally: SignedTally;
  /** 1 for a node that has chosen since a neighbour last moved. */
  readonly #settled: Uint8Array;
  /** A stack of the labels without members. */
  readonly #vacant: Int32Array;
  #vacantCount = 0;
  #attractors: readonly number[] = [];

  constructor(
    private readonly level: Level,
    private readonly labelOf: Int32Array,
    private readonly search: Search,
    memory: MemoryBudget,
  ) {
    const { length } = labelOf;
    this.#communities = new Communities(level, search.pricing, labelOf, memory);
    this.#tally = new SignedTally(length, memory);
    this.#settled = memory.uint8(length);
    this.#vacant = memory.int32(length);
    for (let label = 0; label < length; label++)
      if (this.#communities.sizes[label] === 0) this.#vacant[this.#vacantCount++] = label;
  }

  startSweep(): void {
    if (this.search.pricing.attractsStrangers) this.#attractors = this.#communities.attractors();
  }

  visit(from: number, to: number): number {
    let gain = 0;
    for (let node = from; node < to; node++)
      if ((this.#settled[node] | this.level.pinned[node]) === 0) gain += this.#place(node);
    return gain;
  }

  #place(node: number): number {
    const { level, labelOf, search } = this;
    const communities = this.#communities;
    const tally = this.#tally;
    const { weightTo, labels } = tally;
    const home = labelOf[node];
    const isAlone = communities.sizes[home] === level.sizes[node];
    tally.add(level.graph, node, labelOf);
    communities.select(node);
    if (communities.isAttracted)
      for (const label of this.#attractors) if (communities.sizes[label] > 0) tally.include(label);
    const homeCost = isAlone ? 0 : communities.costOf(home);
    const staying = isAlone ? 0 : weightTo[home] - homeCost + communities.costOf(node, level.masses);
    const room = search.maxSize - level.sizes[node];
    const weightIsBound = !communities.isAttracted;
    let best = home;
    let bestScore = staying + NOISE * (Math.abs(weightTo[home]) + Math.abs(homeCost));
    if (bestScore < 0) {
      best = this.#vacant[this.#vacantCount - 1];
      bestScore = 0;
    }
    for (let i = 0; i < tally.count; i++) {
      const label = labels[i];
      const weight = weightTo[label];
      if (label === home || (weightIsBound && weight <= bestScore) || communities.sizes[label] > room) continue;
      const cost = communities.costOf(label);
      const score = weight - cost - NOISE * (Math.abs(weight) + Math.abs(cost));
      if (score <= bestScore) continue;
      best = label;
      bestScore = score;
    }
    tally.clear();
    this.#settled[node] = 1;
    if (best === home) return 0;
    this.#move(node, home, best);
    return bestScore - staying;
  }

  #move(node: number, from: number, to: number): void {
    const { labelOf } = this;
    const { offsets, targets, weights } = this.level.graph;
    const communities = this.#communities;
    if (communities.sizes[to] === 0) this.#vacantCount--;
    communities.shift(node, from, -1);
    communities.shift(node, (labelOf[node] = to), 1);
    if (communities.sizes[from] === 0) this.#vacant[this.#vacantCount++] = from;
    // A friend in the new community has only more reason to stay.
    for (let slot = offsets[node] | 0, end = offsets[node + 1] | 0; slot < end; slot++)
      this.#settled[targets[slot]] &= +(labelOf[targets[slot]] === to) & +(weights[slot] >= 0);
  }
}

/** Leiden's refinement, as in `multilevel/refinement.ts`: nodes that are still alone join clusters of their own community. */
export function refine(level: Level, communityOf: Int32Array, search: Search, context: KernelContext): Partition {
  const { memory } = context;
  const { random, theta } = search;
  const clusterOf = singletons(communityOf.length, memory);
  memory.scratch(() => {
    const clusters = new Communities(level, search.pricing, clusterOf, memory);
    const tally = new SignedTally(clusterOf.length, memory);
    const join = (node: number): void => {
      tally.add(level.graph, node, clusterOf);
      clusters.select(node);
      let best = node;
      let bestScore = 0;
      for (let i = 0; i < tally.count; i++) {
        const cluster = tally.labels[i];
        const weight = tally.weightTo[cluster];
        if (weight <= 0 || communityOf[cluster] !== communityOf[node]) continue;
        const gain = weight - clusters.costOf(cluster);
        if (gain <= 0 || gain + LARGEST_NOISE * theta < bestScore) continue;
        const score = gain - theta * Math.log(1 - random.fraction());
        if (score <= bestScore) continue;
        best = cluster;
        bestScore = score;
      }
      tally.clear();
      if (best !== node) clusters.shift(node, (clusterOf[node] = best), 1);
    };
    const visit = (from: number, to: number): number => {
      for (let node = from; node < to; node++) if (clusters.sizes[node] === level.sizes[node]) join(node);
      return 0;
    };
    new Sweeps(clusterOf.length, random, context).next({ visit });
  });
  return numberByEarliestNode(clusterOf, memory);
}
