import type { Csr } from "../../csr.ts";
import { stage, type KernelContext } from "../../kernel.ts";
import { singletons, type Partition } from "../../partition.ts";
import { Random } from "../../random.ts";
import { poseProblem, worth, type Level, type ObjectiveOptions, type Problem } from "../primitives/objective.ts";
import { bestOf, defaultRestarts } from "../primitives/restarts.ts";
import { LeidenLevels } from "./leiden-levels.ts";
import { moveNodes, type MovingOptions } from "./local-moving.ts";
import { FINAL_TOLERANCE, louvainRun, startingLabels, type LouvainOptions } from "./louvain.ts";
import type { RefiningOptions } from "./refinement.ts";

export type LeidenOptions = ObjectiveOptions &
  Pick<LouvainOptions, "seed" | "restarts" | "initial"> &
  Readonly<{
    /** How random the refinement is, in units of the mean weight of an edge. */
    theta?: number;
    /** At least 1. With it, iterations go on while they gain at all. By default they go on while they gain enough. */
    maxIterations?: number;
  }>;

export const DEFAULT_THETA = 0.01;
/** Already makes the choice uniform, and its products with weights stay finite. */
export const HIGHEST_THETA = 1e100;

/** The share of the partition's `worth` that an iteration must add to be followed by another: more, the more it costs. */
const ENOUGH_GAIN = { perSlot: 2e-9, least: 2e-4, most: 6e-3 };

/**
 * Looks for the partition of highest modularity or CPM. The CSR has both directions and finite weights that are
 * not negative. Every community is connected by edges of positive weight.
 *
 * A run starts as Louvain does, which is the cheapest way to a good partition, and then iterates. An iteration moves
 * nodes, refines the communities into clusters, and moves those as the nodes of the next level. So it can take any
 * part out of a community, where Louvain moves only single nodes and whole communities.
 *
 * About O(m) time for an iteration, and O(n + m) memory.
 * @see V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing well-connected communities", 2019.
 */
export function leiden(input: Csr, options: LeidenOptions, context: KernelContext): Partition {
  const { initial, restarts = defaultRestarts(input), maxIterations = Infinity } = options;
  const problem = poseProblem(input, options, context.memory);
  const search = { ...refiningOptions(problem, options), tolerance: FINAL_TOLERANCE };
  const { perSlot, least, most } = ENOUGH_GAIN;
  const enough = options.maxIterations ? 0 : Math.max(least, Math.min(most, perSlot * input.targets.length));
  /** Each iteration is taken to be the last with a chance of 1 in 3. */
  const reached = (iterations: number): number => 1 - 0.6 * (2 / 3) ** iterations;
  const best = bestOf(restarts, problem, context, (share) => {
    const start = startingLabels(input, initial, stage(share, 0, 0.02));
    let found = louvainRun(problem.finest, start, search, stage(share, 0.02, reached(0)));
    const leastGain =
      enough &&
      enough * Math.abs(worth(problem.finest, found, problem.objective, stage(share, reached(0), reached(0))));
    for (let done = 0, gain = Infinity; done < maxIterations && gain > leastGain; done++)
      ({ found, gain } = iterate(
        problem.finest,
        found.groupOf,
        search,
        done === 0,
        stage(share, reached(done), reached(done + 1)),
      ));
    return found;
  });
  problem.release();
  return best;
}

export function refiningOptions({ objective, meanWeight }: Problem, options: LeidenOptions): RefiningOptions {
  const { theta = DEFAULT_THETA, seed = 0 } = options;
  return { objective, theta: Math.min(theta, HIGHEST_THETA) * meanWeight, random: new Random(seed) };
}

/** Takes over the array `labels`. The communities found are the nodes of the top level, and so connected. */
function iterate(
  finest: Level,
  labels: Int32Array,
  options: MovingOptions & RefiningOptions,
  hasJustMoved: boolean,
  context: KernelContext,
): { found: Partition; gain: number } {
  const { memory } = context;
  const levelStack = new LeidenLevels(finest, labels, options, memory);
  const ancestorOf = singletons(labels.length, memory);
  let gain = 0;
  for (let depth = 0; ; depth++) {
    const share = stage(context, 1 - 2 ** -depth, 1 - 2 ** -(depth + 1));
    if (depth > 0 || !hasJustMoved)
      gain += moveNodes(levelStack.level, levelStack.communityOf, options, stage(share, 0, 0.2));
    const clusters = levelStack.climb(stage(share, 0.2, 1));
    if (clusters === undefined) break;
    for (let node = 0; node < ancestorOf.length; node++) ancestorOf[node] = clusters.groupOf[ancestorOf[node]];
    memory.release(clusters.groupOf);
  }
  const { nodeCount: count } = levelStack.level.graph;
  levelStack.release();
  return { found: { groupOf: ancestorOf, count }, gain };
}
