import type { Csr } from "../../csr.ts";
import { stage, type KernelContext } from "../../kernel.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import { withModerateWeights } from "../../moderate-weights.ts";
import { numberByEarliestNode, singletons, type Partition } from "../../partition.ts";
import { Random } from "../../random.ts";
import { startingLabels } from "../multilevel/louvain.ts";
import { coarsen } from "../primitives/coarsen.ts";
import { connectedParts } from "../primitives/connected-parts.ts";
import { sumByGroup } from "../primitives/objective.ts";
import { defaultRestarts } from "../primitives/restarts.ts";
import { directedFlow } from "./directed-flow.ts";
import { codelength, moveByFlow, type FlowGraph } from "./flow-moving.ts";

export type InfomapOptions = Readonly<{
  seed?: number;
  /** How many runs to keep the best of. By default a small graph gets several, since luck matters most there. */
  restarts?: number;
  /** Where every run starts: a label below the number of nodes for each node. By default each is alone. */
  initial?: Int32Array;
  /** The CSR then has each edge once, and the walk follows its direction. */
  directed?: boolean;
}>;

/** `codelength` is in bits for each step of the walk. */
export type CodedModules = Partition & Readonly<{ codelength: number }>;

/** In bits: a sweep, or a pass over all levels, that saves no more than this is the last. */
const SWEEP_TOLERANCE = 1e-4;
const PASS_TOLERANCE = 1e-3;
/** Submodules come from a single sweep. */
const ONE_SWEEP = Number.MAX_VALUE;

/**
 * Looks for the modules that describe a random walk in the fewest bits: the two-level map equation.
 * The CSR has finite weights that are not negative, and both directions unless the walk is `directed`.
 * A node without edges of positive weight stays alone, and the code is never longer than with one module for
 * each component.
 *
 * A pass moves nodes, cuts each module into submodules and moves those as the nodes of the next level, up to
 * whole modules and back down. Passes repeat from the last result while they shorten the code.
 *
 * About O(m) time for a sweep and some tens of sweeps for a run; O(n + m) memory.
 * @see M. Rosvall, D. Axelsson and C. T. Bergstrom, "The map equation", 2009.
 */
export function infomap(input: Csr, options: InfomapOptions, context: KernelContext): CodedModules {
  const { memory } = context;
  const graph: FlowGraph = options.directed
    ? directedFlow(input, stage(context, 0, 0))
    : withModerateWeights(input, memory);
  const { seed = 0, restarts = defaultRestarts(graph), initial } = options;
  const random = new Random(seed);
  // Joining modules two at a time can miss that joining them all is shorter.
  const components = connectedParts(graph, undefined, stage(context, 0, 0));
  let best = { ...components, codelength: codelength(graph, components.groupOf, stage(context, 0, 0)) };
  for (let run = 0; run < restarts; run++) {
    const share = stage(context, run / restarts, (run + 1) / restarts);
    let other = search(graph, startingLabels(graph, initial, stage(share, 0, 0)), random, share);
    if (other.codelength < best.codelength) [best, other] = [other, best];
    memory.release(other.groupOf);
  }
  if (options.directed) releaseGraph(graph, memory);
  else if (graph !== input) memory.release(graph.weights);
  return best;
}

function search(graph: FlowGraph, labels: Int32Array, random: Random, context: KernelContext): CodedModules {
  for (let pass = 0, before = Infinity; ; pass++) {
    const [from, to] = [1 - 0.7 ** pass, 1 - 0.7 ** (pass + 1)];
    improve(graph, labels, random, stage(context, from, to));
    const bits = codelength(graph, labels, stage(context, to, to));
    if (before - bits <= PASS_TOLERANCE) return { ...numberByEarliestNode(labels, context.memory), codelength: bits };
    before = bits;
  }
}

function improve(finest: FlowGraph, finestLabels: Int32Array, random: Random, context: KernelContext): void {
  const { memory } = context;
  const moving = { tolerance: SWEEP_TOLERANCE, random };
  const finerLevels: { graph: FlowGraph; labels: Int32Array; groupOf: Int32Array }[] = [];
  const reached = (depth: number): number => 0.8 * (1 - 2 ** -depth);
  let [graph, labels] = [finest, finestLabels];
  for (let depth = 0; ; depth++) {
    moveByFlow(graph, labels, moving, stage(context, reached(depth), reached(depth + 0.6)));
    const modules = numberByEarliestNode(labels, memory);
    if (modules.count === graph.nodeCount) break;
    const parts = submodules(graph, modules, random, stage(context, reached(depth + 0.6), reached(depth + 0.8)));
    finerLevels.push({ graph, labels, groupOf: parts.groupOf });
    const surpluses = graph.surpluses && sumByGroup(graph.surpluses, parts, memory);
    graph = { surpluses, ...coarsen(graph, parts, stage(context, reached(depth + 0.8), reached(depth + 1))) };
    labels = memory.int32(parts.count);
    for (let node = 0; node < parts.groupOf.length; node++) labels[parts.groupOf[node]] = modules.groupOf[node];
  }
  for (let level; (level = finerLevels.pop());) {
    for (let node = 0; node < level.labels.length; node++) level.labels[node] = labels[level.groupOf[node]];
    memory.release(labels, level.groupOf);
    releaseGraph(graph, memory);
    ({ graph, labels } = level);
    moveByFlow(graph, labels, moving, stage(context, 0.8, graph === finest ? 1 : 0.8));
  }
}

function releaseGraph({ offsets, targets, weights, surpluses }: FlowGraph, memory: MemoryBudget): void {
  memory.release(offsets, targets, weights, surpluses ?? null);
}

/** Where cutting would hardly shrink the graph, the modules stay whole. That bounds the number of levels. */
function submodules(graph: FlowGraph, modules: Partition, random: Random, context: KernelContext): Partition {
  const groupOf = singletons(graph.nodeCount, context.memory);
  moveByFlow(graph, groupOf, { tolerance: ONE_SWEEP, random, within: modules.groupOf }, context);
  const parts = numberByEarliestNode(groupOf, context.memory);
  if (parts.count < 0.9 * graph.nodeCount) return parts;
  groupOf.set(modules.groupOf);
  return { groupOf, count: modules.count };
}
