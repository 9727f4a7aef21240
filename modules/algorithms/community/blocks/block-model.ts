import type { Csr } from "../../csr.ts";
import { stage, type KernelContext } from "../../kernel.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import {
  firstMembers,
  membersByGroup,
  numberByEarliestNode,
  singletons,
  type Membership,
  type Partition,
} from "../../partition.ts";
import { Random } from "../../random.ts";
import { WorkMeter } from "../../work-meter.ts";
import { louvain } from "../multilevel/louvain.ts";
import { defaultRestarts } from "../primitives/restarts.ts";
import { BlockState, type BlockGraph } from "./block-state.ts";

export type BlockOptions = Readonly<{
  seed?: number;
  restarts?: number;
  /** One more partition to start from: a label below the number of nodes for each node. */
  initial?: Int32Array;
}>;

/** `nats` is the description length, up to a constant of the graph. */
export type Blocks = Partition & Readonly<{ nats: number }>;

/** A stage keeps so many of the blocks while there are far too many, and so many near the best number. */
const KEPT = { far: 0.6, near: 0.94 };
/** How many other blocks are weighed for a block that may merge, and for a node that may move. */
const PROPOSALS = { merge: 12, move: 3 };
/** With so few blocks, all are weighed. */
const FEW_BLOCKS = 16;
/** Sweeps end after so many, or once one saves no more than this share of a nat for each node. */
const SWEEPS = { far: 3, near: 12, tolerance: 1e-4 };
/** The search near the best number of blocks gives up after so many stages that are worse. */
const PATIENCE = 3;
/** The ways to split blocks, each tried once those before it have not helped. See `BlockGraph` for the second field. */
const SPLITS = [
  { parts: 2, countsOnlyEdges: false },
  { parts: 2, countsOnlyEdges: true },
  { parts: 4, countsOnlyEdges: true },
  { parts: 3, countsOnlyEdges: false },
  { parts: 3, countsOnlyEdges: true },
];
const MOST_SPLITS = 20;
/** The parts are annealed over these temperatures, in about so many visits of a slot and within so many sweeps. */
const ANNEALING = { hottest: 0.9, coldest: 0.8, work: 4e6, fewestSweeps: 8, mostSweeps: 100 };
/** In nats. Less is no reason to go on. */
const LEAST_SAVING = 0.5;
const RESTART_THRIFT = 32;

/**
 * Looks for the blocks of the degree-corrected model that describes the graph in the fewest nats, and so for their number
 * too. The CSR has both directions. Weights are ignored, and parallel edges count.
 *
 * A run starts with each node alone. It merges the blocks that cost least to merge, moves single nodes, and repeats until
 * one block is left. It then goes over the best stretch again in smaller steps. One more run starts from Louvain's
 * communities. Merging cannot undo an early mistake, so the best blocks are then split at random, annealed and merged
 * again, for as long as that helps.
 *
 * About O(m log n) time, and O(n + m) memory.
 * @see T. P. Peixoto, "Efficient Monte Carlo and greedy heuristic for the inference of stochastic block models", 2014.
 */
export function blockModel(input: Csr, options: BlockOptions, context: KernelContext): Blocks {
  const { memory } = context;
  const graph = { ...input, weights: null };
  const { seed = 0, initial, restarts = defaultRestarts(graph, RESTART_THRIFT) } = options;
  const groupOf = memory.shared<Int32Array>(Int32Array, graph.nodeCount);
  const nats = memory.scratch(() => {
    const search = new BlockSearch(graph, new Random(seed), context);
    const starts = [
      louvain(graph, { seed, resolution: 2 }, stage(context, 0, 0)).groupOf,
      ...(initial ? [initial] : []),
    ];
    let least = Infinity;
    const keep = (found: Blocks): boolean => {
      if (found.nats >= least - LEAST_SAVING) return false;
      least = found.nats;
      groupOf.set(found.groupOf);
      return true;
    };
    for (let run = 0, runs = restarts + starts.length; run < runs; run++) {
      memory.scratch(() => {
        const labels = singletons(graph.nodeCount, memory);
        if (run >= restarts) labels.set(starts[run - restarts]);
        search.meter.fraction = (0.7 * run) / runs;
        keep(search.from(numberByEarliestNode(labels, memory), 0.7 / runs));
      });
    }
    for (let round = 0, failures = 0; failures < SPLITS.length && round < MOST_SPLITS; round++) {
      search.meter.fraction = 1 - 0.3 * 0.7 ** round;
      failures = memory.scratch(() => keep(search.afterSplit(groupOf, SPLITS[failures]))) ? 0 : failures + 1;
    }
    return least;
  });
  return { nats, ...numberByEarliestNode(groupOf, memory) };
}

class BlockSearch {
  readonly meter: WorkMeter;
  readonly #source: BlockGraph;
  readonly #memory: MemoryBudget;
  readonly #order: Int32Array;

  constructor(
    private readonly graph: Csr,
    private readonly random: Random,
    context: KernelContext,
  ) {
    const memory = (this.#memory = context.memory);
    this.meter = new WorkMeter(context);
    this.#source = { graph, classes: degreeClasses(graph, memory) };
    this.#order = memory.int32(graph.nodeCount);
  }

  /** Takes over the array of `start`. Progress rises by `span`. */
  from(start: Partition, span: number): Blocks {
    const memory = this.#memory;
    const copyOf = (blocks: Blocks, into = memory.int32(blocks.groupOf.length)): Blocks => {
      into.set(blocks.groupOf);
      return { ...blocks, groupOf: into };
    };
    const { fraction } = this.meter;
    let blocks = this.#settle(start, start.count < this.graph.nodeCount ? SWEEPS.near : 0);
    let [best, beforeBest, previous] = [copyOf(blocks), copyOf(blocks), copyOf(blocks)];
    while (blocks.count > 1) {
      previous = copyOf(blocks, previous.groupOf);
      blocks = this.#settle(this.#merge(blocks, KEPT.far), blocks.count > 4 * FEW_BLOCKS ? SWEEPS.far : SWEEPS.near);
      if (blocks.nats < best.nats)
        [best, beforeBest] = [copyOf(blocks, best.groupOf), copyOf(previous, beforeBest.groupOf)];
      this.meter.fraction = fraction + 0.9 * span * (1 - Math.log(blocks.count) / Math.log(start.count));
    }
    blocks = this.#settle(beforeBest, SWEEPS.near);
    for (let worse = 0; ; blocks = this.#settle(this.#merge(blocks, KEPT.near), SWEEPS.near)) {
      if (blocks.nats < best.nats) [best, worse] = [copyOf(blocks, best.groupOf), 0];
      else if (blocks.count <= best.count) worse++;
      if (blocks.count === 1 || worse === PATIENCE) return best;
    }
  }

  /** Cuts each block into so many random parts, which take shape as they cool, and merges those again. */
  afterSplit(blockOf: Int32Array, { parts, countsOnlyEdges }: (typeof SPLITS)[number]): Blocks {
    const memory = this.#memory;
    const { nodeCount, targets } = this.graph;
    const [labels, firstOf] = [memory.int32(nodeCount), firstMembers(parts * nodeCount, memory)];
    for (let node = 0; node < nodeCount; node++)
      labels[node] = firstOf(parts * blockOf[node] + this.random.below(parts), node);
    const partition = numberByEarliestNode(labels, memory);
    const { hottest, coldest, work, fewestSweeps, mostSweeps } = ANNEALING;
    const sweeps = Math.max(fewestSweeps, Math.min(mostSweeps, work / (nodeCount + targets.length)));
    memory.scratch(() => {
      const state = new BlockState({ ...this.#source, countsOnlyEdges }, partition, this.meter, memory);
      for (let sweep = 0; sweep < sweeps; sweep++) {
        const temperature = hottest + ((coldest - hottest) * sweep) / sweeps;
        memory.scratch(() => this.#sweep(state, membersByGroup(partition, memory), temperature));
      }
    });
    return this.from(numberByEarliestNode(labels, memory), 0);
  }

  /** Moves single nodes, in place, for at most so many sweeps. */
  #settle(partition: Partition, sweeps: number): Blocks {
    const memory = this.#memory;
    const { nodeCount } = this.graph;
    const nats = memory.scratch(() => {
      const state = new BlockState(this.#source, partition, this.meter, memory);
      for (let sweep = 0, saved = Infinity; sweep < sweeps && saved > SWEEPS.tolerance * nodeCount; sweep++)
        saved = memory.scratch(() => this.#sweep(state, membersByGroup(partition, memory)));
      const { starts, members } = membersByGroup(partition, memory);
      return state.descriptionLength(starts, members);
    });
    return { nats, ...numberByEarliestNode(partition.groupOf, memory) };
  }

  /** Above a temperature of 0, a node also makes moves that cost something, each with the chance that the model gives it. */
  #sweep(state: BlockState, membership: Membership, temperature = 0): number {
    const order = this.random.permutation(this.#order);
    let saved = 0;
    for (let i = 0; i < order.length; i++) {
      state.select(order, i, i + 1);
      const { target, change } = this.#bestTarget(state, membership, order, i, i + 1, PROPOSALS.move, temperature);
      // Less may be a rounding error.
      if (change > this.#noise(temperature) - 1e-7) continue;
      state.move(order[i], target);
      saved -= change;
    }
    return saved;
  }

  /** With this added to each of some changes, the least is drawn in proportion to exp(-change / temperature). */
  #noise(temperature: number): number {
    return temperature && temperature * Math.log(-Math.log(1 - this.random.fraction()));
  }

  /** Finds the best partner of each block, and then makes the cheapest of those merges, in place. */
  #merge(partition: Partition, kept: number): Partition {
    const memory = this.#memory;
    const { groupOf, count } = partition;
    memory.scratch(() => {
      const state = new BlockState(this.#source, partition, this.meter, memory);
      const membership = membersByGroup(partition, memory);
      const { starts, members } = membership;
      const [partners, changes, mergedInto] = [memory.int32(count), memory.float64(count), singletons(count, memory)];
      for (let block = 0; block < count; block++) {
        state.select(members, starts[block], starts[block + 1]);
        ({ target: partners[block], change: changes[block] } = this.#bestTarget(
          state,
          membership,
          members,
          starts[block],
          starts[block + 1],
          PROPOSALS.merge,
        ));
      }
      const rootOf = (block: number): number => {
        while (mergedInto[block] !== block) block = mergedInto[block] = mergedInto[mergedInto[block]];
        return block;
      };
      let left = count;
      for (const block of singletons(count, memory).sort((a, b) => changes[a] - changes[b] || a - b)) {
        if (left <= Math.max(1, kept * count) && left < count) break;
        const [a, b] = [rootOf(block), rootOf(partners[block])];
        if (a !== b) [mergedInto[a], left] = [b, left - 1];
      }
      for (let node = 0; node < groupOf.length; node++) groupOf[node] = rootOf(groupOf[node]);
    });
    return numberByEarliestNode(groupOf, memory);
  }

  /** For the selected nodes, which are those from `from` up to `to`. With no other block, the change is infinite. */
  #bestTarget(
    state: BlockState,
    membership: Membership,
    nodes: Int32Array,
    from: number,
    to: number,
    proposals: number,
    temperature = 0,
  ): { target: number; change: number } {
    const { sizes, unit } = state;
    const isExhaustive = sizes.length <= Math.max(FEW_BLOCKS, to - from > 1 ? 4 * proposals : 0);
    let [best, least, latest] = [unit.block, Infinity, -1];
    for (let i = 0; i < (isExhaustive ? sizes.length : proposals); i++) {
      let target = isExhaustive ? i : this.#propose(state, membership, nodes[from + this.random.below(to - from)], i);
      // A block must find some partner.
      if (!isExhaustive && i === proposals - 1 && least === Infinity)
        target = (unit.block + 1 + this.random.below(sizes.length - 1)) % sizes.length;
      if (target === unit.block || target === best || target === latest || sizes[target] === 0) continue;
      const change = state.changeOfMove((latest = target)) + this.#noise(temperature);
      if (change < least) [best, least] = [target, change];
    }
    return { target: best, change: least };
  }

  /**
   * Nodes belong together if they lead to the same blocks. So it proposes in turn the block of a neighbour's neighbour, that
   * of a neighbour of any node in a neighbour's block, and that of a neighbour.
   */
  #propose({ blockOf }: BlockState, { starts, members }: Membership, node: number, turn: number): number {
    const near = this.#neighbourOf(node);
    if (turn % 3 === 2) return blockOf[near];
    const block = blockOf[near];
    const via = turn % 3 === 0 ? near : members[starts[block] + this.random.below(starts[block + 1] - starts[block])];
    return blockOf[this.#neighbourOf(via)];
  }

  /** For a node without any, it is any node. */
  #neighbourOf(node: number): number {
    const { nodeCount, offsets, targets } = this.graph;
    const degree = offsets[node + 1] - offsets[node];
    return degree === 0 ? this.random.below(nodeCount) : targets[offsets[node] + this.random.below(degree)];
  }
}

function degreeClasses({ nodeCount, offsets }: Csr, memory: MemoryBudget): Partition {
  const groupOf = memory.int32(nodeCount);
  // A graph has fewer different degrees than twice the root of its edges.
  const numbers = new Map<number, number>();
  for (let node = 0; node < nodeCount; node++) {
    const degree = offsets[node + 1] - offsets[node];
    if (!numbers.has(degree)) numbers.set(degree, numbers.size);
    groupOf[node] = numbers.get(degree)!;
  }
  return { groupOf, count: numbers.size };
}
