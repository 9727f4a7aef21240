/**
 * Modularity and the constant Potts model (CPM) have one form. Each node has a mass, and a partition is worth
 *
 *     sum over communities of  inner weight  -  price * mass^2 / 2
 *
 * For modularity a node's mass is its degree and the price is resolution / 2m. For CPM each mass is 1 and the price
 * is the resolution, which makes it the least density of a community. Masses add up when nodes merge, so a
 * partition is worth the same on every level.
 */
import type { Csr } from "../../csr.ts";
import type { KernelContext } from "../../kernel.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import { withModerateWeights } from "../../moderate-weights.ts";
import type { Partition } from "../../partition.ts";
import { coarsen } from "./coarsen.ts";
import { innerWeight } from "./inner-weight.ts";

export type Level = Readonly<{ graph: Csr; masses: Float64Array }>;

export type Objective = Readonly<{
  price: number;
  /** Of all edges: m. */
  totalWeight: number;
  /** A node moves only for more than this, in units of weight. */
  leastGain: number;
}>;

export type ObjectiveOptions = Readonly<{
  objective?: "modularity" | "cpm";
  /** Not negative. A higher one favours smaller communities. */
  resolution?: number;
  /** In units of the mean weight of an edge. */
  leastGain?: number;
  /** By node, in place of the objective's own. For modularity their sum takes the place of 2m. */
  masses?: Float64Array;
}>;

export type Problem = Readonly<{ finest: Level; objective: Objective; meanWeight: number; release: () => void }>;

/** Already keeps every node alone, and its products with masses stay finite. */
export const HIGHEST_RESOLUTION = 1e150;

/** The CSR has both directions and finite weights that are not negative. */
export function poseProblem(input: Csr, options: ObjectiveOptions, memory: MemoryBudget): Problem {
  const { objective = "modularity", resolution = 1, leastGain = 0 } = options;
  const graph = withModerateWeights(input, memory);
  const divisor = graph === input ? 1 : input.weights![graph.weights!.indexOf(1)];
  const masses = weightedDegrees(graph, memory);
  const totalDegree = masses.reduce((sum, degree) => sum + degree, 0);
  const meanWeight = totalDegree / graph.targets.length || 1;
  if (objective === "cpm") masses.fill(1);
  if (options.masses) masses.set(options.masses);
  const totalMass = options.masses ? divisor * masses.reduce((sum, mass) => sum + mass, 0) : totalDegree;
  const price =
    objective === "cpm"
      ? Math.min(resolution / divisor, HIGHEST_RESOLUTION)
      : Math.min(resolution, HIGHEST_RESOLUTION) / (totalMass || 1);
  return {
    finest: { graph, masses },
    objective: { price, totalWeight: totalDegree / 2, leastGain: leastGain * meanWeight },
    meanWeight,
    release: () => memory.release(masses, graph === input ? null : graph.weights),
  };
}

/** What a partition is worth, divided by m: its modularity, if that is the objective. 0 when m is. O(n + m) time. */
export function worth(
  { graph, masses }: Level,
  partition: Partition,
  objective: Objective,
  context: KernelContext,
): number {
  const inner = innerWeight(graph, partition.groupOf, context);
  const groupMasses = sumByGroup(masses, partition, context.memory);
  const cost = groupMasses.reduce((sum, mass) => sum + objective.price * mass * mass, 0);
  context.memory.release(groupMasses);
  return objective.totalWeight === 0 ? 0 : (inner - cost) / (2 * objective.totalWeight);
}

/** The level with one node for each group. */
export function coarserLevel({ graph, masses }: Level, partition: Partition, context: KernelContext): Level {
  return { graph: coarsen(graph, partition, context), masses: sumByGroup(masses, partition, context.memory) };
}

export function releaseLevel({ graph, masses }: Level, memory: MemoryBudget): void {
  memory.release(graph.offsets, graph.targets, graph.weights, masses);
}

export function sumByGroup(masses: Float64Array, { groupOf, count }: Partition, memory: MemoryBudget): Float64Array {
  const sums = memory.shared<Float64Array>(Float64Array, count);
  for (let node = 0; node < groupOf.length; node++) sums[groupOf[node]] += masses[node];
  return sums;
}

export function weightedDegrees({ nodeCount, offsets, weights }: Csr, memory: MemoryBudget): Float64Array {
  const degrees = memory.shared<Float64Array>(Float64Array, nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    if (weights === null) degrees[node] = offsets[node + 1] - offsets[node];
    else for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) degrees[node] += weights[slot];
  }
  return degrees;
}

/** Where refining makes under a twentieth of the merges that remain, Leiden makes them all. That bounds the number of levels. */
export function mergesTooFew(nodeCount: number, clusterCount: number, communityCount: number): boolean {
  return nodeCount - clusterCount < 0.05 * (nodeCount - communityCount);
}
