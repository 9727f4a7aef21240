/**
 * The degree-corrected block model of one partition, and what a move does to its description length. Let e(r,s) count the
 * edges between two blocks, e(r) be a block's sum of degrees, n(r) its nodes and n(r,k) those of degree k. Up to a constant,
 * N nodes and E edges in B blocks take, in nats:
 *
 *     - sum over r < s of ln e(r,s)!  -  sum over r of ln (2^e(r,r) e(r,r)!)  +  sum over r of ln e(r)!       the edges
 *     - sum over r, k of ln n(r,k)!  +  sum over r of ln q(e(r), n(r))  +  ln C(N - 1, B - 1)     the blocks and degrees
 *     + ln C(B (B + 1) / 2 + E - 1, E)                                                                   the counts e(r,s)
 *
 * where q counts the partitions of an integer.
 * @see T. P. Peixoto, "Nonparametric Bayesian inference of the microcanonical stochastic block model", 2017.
 */
import type { Csr } from "../../csr.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import type { Partition } from "../../partition.ts";
import type { WorkMeter } from "../../work-meter.ts";
import { logBinomial, logFactorial, logPartitions } from "./combinatorics.ts";
import { PairCounts } from "./pair-counts.ts";

/**
 * The CSR has both directions. Nodes of one degree are in one class. With `countsOnlyEdges`, a move is judged by the first
 * line alone. The others favour large blocks, which would swallow new ones before those have found their shape.
 */
export type BlockGraph = Readonly<{ graph: Csr; classes: Partition; countsOnlyEdges?: boolean }>;

/** Some nodes of one block, which move together. */
class Unit {
  block = 0;
  size = 0;
  volume = 0;
  /** The slots that lead to the unit itself: two for each edge. */
  innerSlots = 0;
  /** The other edges by block, and the nodes by class. */
  readonly edges: Histogram;
  readonly classes: Histogram;

  constructor(blockCount: number, classCount: number, memory: MemoryBudget) {
    this.edges = new Histogram(blockCount, memory);
    this.classes = new Histogram(classCount, memory);
  }
}

class Histogram {
  readonly counts: Int32Array;
  readonly met: Int32Array;
  length = 0;

  constructor(size: number, memory: MemoryBudget) {
    this.counts = memory.int32(size);
    this.met = memory.int32(size);
  }

  add(key: number): void {
    if (this.counts[key]++ === 0) this.met[this.length++] = key;
  }

  clear(): void {
    for (let i = 0; i < this.length; i++) this.counts[this.met[i]] = 0;
    this.length = 0;
  }
}

export class BlockState {
  readonly blockOf: Int32Array;
  readonly sizes: Int32Array;
  /** Of blocks that have nodes. */
  count: number;
  /** What `select` has chosen. */
  readonly unit: Unit;
  readonly #volumes: Float64Array;
  /** By block, the terms that depend on its size and volume alone. */
  readonly #ownTerms: Float64Array;
  /** By the lower block, then the higher. */
  readonly #edges: PairCounts;
  readonly #degrees: PairCounts;
  /** The part of a move's change that does not depend on where the unit goes. */
  #leaving = 0;

  /** It changes the partition's array as nodes move. */
  constructor(
    private readonly source: BlockGraph,
    { groupOf, count }: Partition,
    private readonly meter: WorkMeter,
    memory: MemoryBudget,
  ) {
    const { graph, classes } = source;
    const { nodeCount, offsets, targets } = graph;
    this.blockOf = groupOf;
    this.count = count;
    this.sizes = memory.int32(count);
    this.unit = new Unit(count, classes.count, memory);
    this.#volumes = memory.float64(count);
    this.#ownTerms = memory.float64(count);
    this.#edges = new PairCounts(count, count, targets.length / 2, memory);
    this.#degrees = new PairCounts(count, classes.count, nodeCount, memory);
    for (let node = 0; node < nodeCount; node++) {
      const block = groupOf[node];
      let loopSlots = 0;
      for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) {
        if (targets[slot] > node) this.#addEdges(block, groupOf[targets[slot]], 1);
        else loopSlots += +(targets[slot] === node);
      }
      this.#addEdges(block, block, loopSlots / 2);
      this.#degrees.add(block, classes.groupOf[node], 1);
      this.sizes[block]++;
      this.#volumes[block] += offsets[node + 1] - offsets[node];
      meter.add(4 * (1 + offsets[node + 1] - offsets[node]));
    }
    for (let block = 0; block < count; block++)
      this.#ownTerms[block] = this.#ownTerm(this.#volumes[block], this.sizes[block]);
  }

  /** `members` lists the nodes by block, as `starts` divides it. */
  descriptionLength(starts: Int32Array, members: Int32Array): number {
    const { edges, classes } = this.unit;
    let nats = this.#modelTerm(this.count);
    for (let block = 0; block < this.sizes.length; block++) {
      if (this.sizes[block] === 0) continue;
      this.#gather(members, starts[block], starts[block + 1]);
      nats += this.#ownTerms[block] - innerTerm(this.unit.innerSlots / 2);
      for (let i = 0; i < edges.length; i++) nats -= logFactorial(edges.counts[edges.met[i]]) / 2;
      for (let i = 0; i < classes.length; i++) nats -= logFactorial(classes.counts[classes.met[i]]);
    }
    return nats;
  }

  /** Chooses the nodes from `from` up to `to` for the next moves. They are one node, or a whole block. */
  select(nodes: Int32Array, from: number, to: number): void {
    this.#gather(nodes, from, to);
    const { block, size, volume, innerSlots, edges, classes } = this.unit;
    const inside = this.#edges.get(block, block);
    let change = this.#ownTerm(this.#volumes[block] - volume, this.sizes[block] - size) - this.#ownTerms[block];
    change += innerTerm(inside) - innerTerm(inside - innerSlots / 2 - edges.counts[block]);
    for (let i = 0; i < edges.length; i++) {
      const other = edges.met[i];
      if (other !== block) change += lossOf(this.#between(block, other), edges.counts[other]);
    }
    for (let i = 0; i < classes.length; i++)
      change += lossOf(this.#degrees.get(block, classes.met[i]), classes.counts[classes.met[i]]);
    if (size === this.sizes[block] && this.count > 1)
      change += this.#modelTerm(this.count - 1) - this.#modelTerm(this.count);
    this.#leaving = change;
  }

  /** What moving the selected nodes to another block, which has nodes, adds to the description length. */
  changeOfMove(target: number): number {
    const { block, size, volume, innerSlots, edges, classes } = this.unit;
    const inside = this.#edges.get(target, target);
    let change =
      this.#leaving + this.#ownTerm(this.#volumes[target] + volume, this.sizes[target] + size) - this.#ownTerms[target];
    change += innerTerm(inside) - innerTerm(inside + innerSlots / 2 + edges.counts[target]);
    for (let i = 0; i < edges.length; i++) {
      const other = edges.met[i];
      if (other === target) continue;
      // The unit's edges to the target have left the count between the two blocks.
      const before = this.#between(target, other) - (other === block ? edges.counts[target] : 0);
      change -= lossOf(before + edges.counts[other], edges.counts[other]);
    }
    for (let i = 0; i < classes.length; i++) {
      const count = classes.counts[classes.met[i]];
      change -= lossOf(this.#degrees.get(target, classes.met[i]) + count, count);
    }
    this.meter.add(4 * (8 + edges.length + classes.length));
    return change;
  }

  /** For the one node that is selected. */
  move(node: number, target: number): void {
    const { block, volume, innerSlots, edges, classes } = this.unit;
    for (const [at, sign] of [
      [block, -1],
      [target, 1],
    ]) {
      for (let i = 0; i < edges.length; i++) this.#addEdges(at, edges.met[i], sign * edges.counts[edges.met[i]]);
      this.#addEdges(at, at, (sign * innerSlots) / 2);
      if (classes.length > 0) this.#degrees.add(at, classes.met[0], sign);
      this.#ownTerms[at] = this.#ownTerm((this.#volumes[at] += sign * volume), (this.sizes[at] += sign));
    }
    if (this.sizes[block] === 0) this.count--;
    this.blockOf[node] = target;
  }

  #gather(nodes: Int32Array, from: number, to: number): void {
    const { unit, blockOf } = this;
    const { graph, classes } = this.source;
    const { offsets, targets } = graph;
    const block = (unit.block = blockOf[nodes[from]]);
    const isWhole = to - from === this.sizes[block];
    unit.edges.clear();
    unit.classes.clear();
    unit.size = to - from;
    unit.volume = unit.innerSlots = 0;
    for (let i = from; i < to; i++) {
      const node = nodes[i];
      for (let slot = offsets[node] | 0, end = offsets[node + 1] | 0; slot < end; slot++) {
        const other = blockOf[targets[slot]];
        if (isWhole ? other === block : targets[slot] === node) unit.innerSlots++;
        else unit.edges.add(other);
      }
      if (!this.source.countsOnlyEdges) unit.classes.add(classes.groupOf[node]);
      unit.volume += offsets[node + 1] - offsets[node];
      this.meter.add(2 * (1 + offsets[node + 1] - offsets[node]));
    }
  }

  #ownTerm(volume: number, size: number): number {
    return logFactorial(volume) + (this.source.countsOnlyEdges ? 0 : logPartitions(volume, size));
  }

  #between(a: number, b: number): number {
    return a < b ? this.#edges.get(a, b) : this.#edges.get(b, a);
  }

  #addEdges(a: number, b: number, count: number): void {
    if (count !== 0) this.#edges.add(Math.min(a, b), Math.max(a, b), count);
  }

  #modelTerm(blocks: number): number {
    const { nodeCount, targets } = this.source.graph;
    const edges = targets.length / 2;
    return logBinomial(nodeCount - 1, blocks - 1) + logBinomial((blocks * (blocks + 1)) / 2 + edges - 1, edges);
  }
}

function innerTerm(edges: number): number {
  return logFactorial(edges) + edges * Math.LN2;
}

/** What ln count! loses when so many are taken from the count. */
function lossOf(count: number, taken: number): number {
  return logFactorial(count) - logFactorial(count - taken);
}
