import type { Csr } from "../../csr.ts";
import { stage, type KernelContext } from "../../kernel.ts";
import { firstMembers, numberByEarliestNode, singletons, type Partition } from "../../partition.ts";
import { Random } from "../../random.ts";
import { DEFAULT_THETA, HIGHEST_THETA, type LeidenOptions } from "../multilevel/leiden.ts";
import { connectedParts } from "../primitives/connected-parts.ts";
import { mergesTooFew, poseProblem } from "../primitives/objective.ts";
import { defaultRestarts } from "../primitives/restarts.ts";
import { mergeGroups, type Level } from "./level.ts";
import { costOf, poseModel, type Model, type Posed } from "./model.ts";
import { moveNodes, refine, type Search } from "./moving.ts";

type SearchOptions = Pick<LeidenOptions, "resolution" | "seed" | "restarts" | "initial" | "theta" | "maxIterations"> &
  Readonly<{
    method: "louvain" | "leiden";
    /** In nodes. */
    maxSize?: number;
    /** 1 for a node that keeps its `initial` community. No community has more of these than `maxSize`. */
    fixed?: Uint8Array;
  }>;

export type GeneralOptions = SearchOptions & Readonly<{ model: Model }>;

type Problem = Omit<Posed, "ownWorths">;

/** The objective's value is at most about 1. A sweep or an iteration that adds no more than this is the last. */
const TOLERANCE = { firstSweep: 1e-3, sweep: 1e-5, iteration: 5e-4 };
/** A run costs more here than for plain modularity, so only a graph that is so many times smaller gets restarts. */
const RESTART_THRIFT = 48;

/**
 * Louvain and Leiden for every objective of `model.ts`, and for limits on the communities. The CSR has each edge once.
 * Leiden's communities are connected, unless fixed nodes or negative weights hold them together.
 *
 * About O(m + n * width) time for a sweep, on one thread. O(m + n * width) memory.
 */
export function generalCommunities(arcs: Csr, options: GeneralOptions, context: KernelContext): Partition {
  const pose = (): Problem => poseModel(arcs, options.model, options.resolution ?? 1, stage(context, 0, 0.05));
  return solve(arcs, pose, options, context);
}

/** `leiden` with a limit on the size of a community. The CSR has both directions. */
export function cappedLeiden(
  input: Csr,
  options: LeidenOptions & Readonly<{ maxSize: number }>,
  context: KernelContext,
): Partition {
  const pose = (): Problem => {
    const { finest, objective } = poseProblem(input, options, context.memory);
    const { nodeCount, offsets, targets } = input;
    const total = objective.totalWeight || 1;
    const weights = context.memory.float64(targets.length);
    for (let node = 0; node < nodeCount; node++)
      for (let slot = offsets[node]; slot < offsets[node + 1]; slot++)
        if (targets[slot] !== node) weights[slot] = (finest.graph.weights?.[slot] ?? 1) / total;
    const pricing = { width: 1, prices: [objective.price / total], partners: [0], attractsStrangers: false };
    return { graph: { nodeCount, offsets, targets, weights }, masses: finest.masses, pricing };
  };
  return solve(input, pose, { ...options, method: "leiden" }, context);
}

function solve(input: Csr, pose: () => Problem, options: SearchOptions, context: KernelContext): Partition {
  const { memory } = context;
  const { seed = 0, maxSize = Infinity, theta = DEFAULT_THETA, initial, fixed } = options;
  const { nodeCount } = input;
  const { restarts = defaultRestarts(input, RESTART_THRIFT) } = options;
  const groupOf = singletons(nodeCount, memory);
  memory.scratch(() => {
    const { graph, masses, pricing } = pose();
    const meanWeight = graph.weights.reduce((sum, weight) => sum + Math.abs(weight), 0) / (graph.weights.length || 1);
    const search = { pricing, maxSize, theta: Math.min(theta, HIGHEST_THETA) * meanWeight, random: new Random(seed) };
    let level: Level = {
      graph,
      masses,
      sizes: memory.int32(nodeCount).fill(1),
      pinned: fixed ?? memory.uint8(nodeCount),
    };
    if (fixed) level = mergeGroups(level, groupFixed(groupOf, fixed, initial!, context), stage(context, 0.05, 0.1));
    const start = startingLabels(level, groupOf, options, stage(context, 0.1, 0.1));
    const best = memory.int32(start.length);
    for (let run = 0, bestWorth = -Infinity; run < restarts; run++) {
      memory.scratch(() => {
        const share = stage(context, 0.1 + (0.9 * run) / restarts, 0.1 + (0.9 * (run + 1)) / restarts);
        const found = searchFrom(level, start, search, options, share);
        const worth = restarts === 1 ? 0 : worthOf(level, found, search, context);
        if (run > 0 && !(worth > bestWorth)) return;
        bestWorth = worth;
        best.set(found);
      });
    }
    for (let node = 0; node < nodeCount; node++) groupOf[node] = best[groupOf[node]];
  });
  return numberByEarliestNode(groupOf, memory);
}

/** The fixed nodes of one community become one node. `labels` has each node alone, and becomes the result. */
function groupFixed(labels: Int32Array, fixed: Uint8Array, initial: Int32Array, { memory }: KernelContext): Partition {
  const firstOf = firstMembers(labels.length, memory);
  for (let node = 0; node < labels.length; node++) if (fixed[node]) labels[node] = firstOf(initial[node], node);
  return numberByEarliestNode(labels, memory);
}

/** An initial community starts as its connected parts, or as single nodes if it is too large. */
function startingLabels(
  level: Level,
  nodeOf: Int32Array,
  { initial, maxSize = Infinity }: SearchOptions,
  context: KernelContext,
): Int32Array {
  const { memory } = context;
  const labels = singletons(level.sizes.length, memory);
  if (!initial) return labels;
  for (let node = 0; node < nodeOf.length; node++) labels[nodeOf[node]] = initial[node];
  const { groupOf, count } = connectedParts(level.graph, labels, context);
  const [sizes, firstOf] = [memory.int32(count), firstMembers(count, memory)];
  for (let node = 0; node < labels.length; node++) sizes[groupOf[node]] += level.sizes[node];
  for (let node = 0; node < labels.length; node++)
    labels[node] = sizes[groupOf[node]] > maxSize ? node : firstOf(groupOf[node], node);
  return labels;
}

function searchFrom(
  level: Level,
  start: Int32Array,
  search: Search,
  options: SearchOptions,
  context: KernelContext,
): Int32Array {
  const labels = context.memory.int32(start.length);
  labels.set(start);
  const isLeiden = options.method === "leiden";
  const { maxIterations = Infinity } = options;
  const enough = options.maxIterations ? 0 : TOLERANCE.iteration;
  const reached = (passes: number): number => (isLeiden ? 1 - 0.5 ** passes : passes);
  improve(level, labels, search, "communities", stage(context, 0, reached(1)));
  if (!isLeiden) return labels;
  for (let done = 0, gain = Infinity; done < maxIterations && gain > enough; done++)
    gain = improve(level, labels, search, "clusters", stage(context, reached(done + 1), reached(done + 2)));
  // Unless strangers attract, parts that no edge joins are better off apart.
  return search.pricing.attractsStrangers ? labels : connectedParts(level.graph, labels, stage(context, 1, 1)).groupOf;
}

/**
 * Moves the nodes, then their communities or the clusters of those as the nodes of the next level, and then the nodes
 * again. Returns the gain.
 */
function improve(
  finest: Level,
  finestLabels: Int32Array,
  search: Search,
  merged: "communities" | "clusters",
  context: KernelContext,
): number {
  const { memory } = context;
  return memory.scratch(() => {
    const finer: { level: Level; labels: Int32Array; groupOf: Int32Array }[] = [];
    const reached = (depth: number): number => 0.8 * (1 - 2 ** -depth);
    let [level, labels, gain] = [finest, finestLabels, 0];
    for (let depth = 0; ; depth++) {
      const share = stage(context, reached(depth), reached(depth + 1));
      gain += moveNodes(
        level,
        labels,
        search,
        depth === 0 ? TOLERANCE.firstSweep : TOLERANCE.sweep,
        stage(share, 0, 0.5),
      );
      const { count } = numberByEarliestNode(labels, memory);
      if (count === labels.length) break;
      let groups = merged === "clusters" ? refine(level, labels, search, stage(share, 0.5, 0.7)) : undefined;
      if (!groups || mergesTooFew(labels.length, groups.count, count)) {
        groups = { groupOf: memory.int32(labels.length), count };
        groups.groupOf.set(labels);
      }
      const coarseLabels = memory.int32(groups.count);
      for (let node = 0; node < labels.length; node++) coarseLabels[groups.groupOf[node]] = labels[node];
      finer.push({ level, labels, groupOf: groups.groupOf });
      [level, labels] = [mergeGroups(level, groups, stage(share, 0.7, 1)), coarseLabels];
    }
    for (let next; (next = finer.pop()); labels = next.labels) {
      for (let node = 0; node < next.labels.length; node++) next.labels[node] = labels[next.groupOf[node]];
      gain += moveNodes(
        next.level,
        next.labels,
        search,
        TOLERANCE.sweep,
        stage(context, 0.8, finer.length === 0 ? 1 : 0.8),
      );
    }
    return gain;
  });
}

/** Up to a constant. */
function worthOf({ graph, masses }: Level, labels: Int32Array, { pricing }: Search, { memory }: KernelContext): number {
  const { offsets, targets, weights } = graph;
  const { width } = pricing;
  const sums = memory.float64(masses.length);
  let inner = 0;
  for (let node = 0; node < labels.length; node++) {
    for (let j = 0; j < width; j++) sums[labels[node] * width + j] += masses[node * width + j];
    for (let slot = offsets[node]; slot < offsets[node + 1]; slot++)
      inner += weights[slot] * +(labels[targets[slot]] === labels[node]);
  }
  return inner / 2 - costOf(sums, pricing);
}
