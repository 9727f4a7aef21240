import type { Csr } from "../../csr.ts";
import { stage, type KernelContext } from "../../kernel.ts";
import { numberByEarliestNode, singletons, type Partition } from "../../partition.ts";
import { Random } from "../../random.ts";
import { connectedParts } from "../primitives/connected-parts.ts";
import {
  coarserLevel,
  poseProblem,
  releaseLevel,
  worth,
  type Level,
  type ObjectiveOptions,
} from "../primitives/objective.ts";
import { bestOf, defaultRestarts } from "../primitives/restarts.ts";
import { moveNodes, type MovingOptions } from "./local-moving.ts";

export type LouvainOptions = Readonly<{
  objective?: ObjectiveOptions["objective"];
  /** Not negative. Above 1 it favours smaller communities. */
  resolution?: number;
  seed?: number;
  /** How many runs to keep the best of. By default a small graph gets several. */
  restarts?: number;
  /** Where each run starts: a label below the number of nodes for each node. By default every node is alone. */
  initial?: Int32Array;
  /** Nodes are moved until a sweep raises modularity by no more than this. */
  tolerance?: number;
}>;

export type Communities = Partition & Readonly<{ modularity: number }>;

/** The finest level is the dearest and is refined again later, so it stops early. Each coarser one tries harder. */
const FIRST_TOLERANCE = 1e-2;
const TIGHTENING = 10;
export const FINAL_TOLERANCE = 1e-5;

/**
 * Looks for the partition of highest modularity. The CSR has both directions and finite weights that are
 * not negative. A node without edges of positive weight stays alone.
 *
 * Each level moves nodes between communities, then merges each community into one node of the next level.
 * On the way back down, each level moves its nodes again, which frees those that were merged too early.
 *
 * About O(m) time for a sweep and a few sweeps for a level; O(n + m) memory.
 * @see V. D. Blondel, J.-L. Guillaume, R. Lambiotte and E. Lefebvre, "Fast unfolding of communities in large networks", 2008.
 * @see R. Rotta and A. Noack, "Multilevel local search algorithms for modularity clustering", 2011.
 */
export function louvain(input: Csr, options: LouvainOptions, context: KernelContext): Communities {
  const { resolution, initial, seed = 0, restarts = defaultRestarts(input), tolerance = FINAL_TOLERANCE } = options;
  const problem = poseProblem(input, { resolution, objective: options.objective }, context.memory);
  const { finest, objective } = problem;
  const moving = { objective, tolerance, random: new Random(seed) };
  const best = bestOf(restarts, problem, stage(context, 0, 0.95), (share) => {
    const labels = startingLabels(finest.graph, initial, stage(share, 0, 0.05));
    return louvainRun(finest, labels, moving, stage(share, 0.05, 1));
  });
  const modularity = worth(finest, best, objective, stage(context, 0.95, 1));
  problem.release();
  return { ...best, modularity };
}

/** Where the first moves of single nodes end, before any merging: smaller communities than Louvain's. */
export function louvainFirstLevel(
  input: Csr,
  options: ObjectiveOptions & Pick<LouvainOptions, "seed">,
  context: KernelContext,
): Partition {
  const { finest, objective, release } = poseProblem(input, options, context.memory);
  const labels = singletons(input.nodeCount, context.memory);
  moveNodes(finest, labels, { objective, tolerance: FINAL_TOLERANCE, random: new Random(options.seed ?? 0) }, context);
  release();
  return numberByEarliestNode(labels, context.memory);
}

/** A community of `initial` that has fallen apart starts as its parts, since moving single nodes would not split it. */
export function startingLabels(graph: Csr, initial: Int32Array | undefined, context: KernelContext): Int32Array {
  context.progress(0);
  return initial ? connectedParts(graph, initial, context).groupOf : singletons(graph.nodeCount, context.memory);
}

/** One way up through the levels and back down. The result takes over the array `start`. */
export function louvainRun(
  finest: Level,
  start: Int32Array,
  options: MovingOptions,
  context: KernelContext,
): Partition {
  const { memory } = context;
  const finerLevels: { level: Level; groupOf: Int32Array }[] = [];
  /** Each level is taken to cost half as much as the one before. */
  const reached = (depth: number): number => 0.8 * (1 - 2 ** -depth);
  let level = finest;
  let labels = start;
  for (let depth = 0; ; depth++) {
    const tolerance = Math.max(FIRST_TOLERANCE / TIGHTENING ** depth, options.tolerance);
    moveNodes(level, labels, { ...options, tolerance }, stage(context, reached(depth), reached(depth + 0.8)));
    const partition = numberByEarliestNode(labels, memory);
    if (partition.count === labels.length) break;
    finerLevels.push({ level, groupOf: labels });
    level = coarserLevel(level, partition, stage(context, reached(depth + 0.8), reached(depth + 1)));
    labels = singletons(partition.count, memory);
  }
  for (let finer; (finer = finerLevels.pop());) {
    const { groupOf } = finer;
    for (let node = 0; node < groupOf.length; node++) groupOf[node] = labels[groupOf[node]];
    memory.release(labels);
    releaseLevel(level, memory);
    [level, labels] = [finer.level, groupOf];
    moveNodes(level, labels, options, stage(context, 0.8, level === finest ? 1 : 0.8));
  }
  return numberByEarliestNode(labels, memory);
}
