import { sumPreceding, type Csr } from "../../csr.ts";
import { NODES_PER_REPORT, stage, type KernelContext } from "../../kernel.ts";
import { withModerateWeights } from "../../moderate-weights.ts";
import { firstMembers, groupSizes, numberByEarliestNode, singletons, type Partition } from "../../partition.ts";
import { leiden, type LeidenOptions } from "../multilevel/leiden.ts";
import { weightedDegrees } from "../primitives/objective.ts";
import { cappedLeiden } from "./search.ts";

export type NestedOptions = Pick<
  LeidenOptions,
  "objective" | "resolution" | "seed" | "restarts" | "theta" | "maxIterations"
> &
  Readonly<{ maxSize: number }>;

/** A partition of `nodes`, which ascend. They are all nodes at first, and then those of the communities that were too large. */
export type NestedLevel = Partition & Readonly<{ nodes: Int32Array }>;

/** Communities that shed only a few nodes at each level would otherwise make as many levels as they have nodes. */
const MOST_LEVELS = 64;
/** Further iterations add under 1% of modularity, and on a sparse graph take longer than all the levels below. */
const DEFAULT_ITERATIONS = { top: 2, below: 1 };

/**
 * Leiden, and then Leiden again inside each community of more than `maxSize` nodes, as if that were the whole graph. One
 * in which it finds no parts, such as a clique, is cut by a search that allows no larger part. The CSR has both directions.
 *
 * All communities of a level are searched in one run, in which each node's mass is scaled to its own community's weight.
 */
export function nestedCommunities(input: Csr, options: NestedOptions, context: KernelContext): NestedLevel[] {
  const { memory } = context;
  const { maxSize } = options;
  const reached = (depth: number): number => 1 - 0.6 ** depth;
  const nodes = singletons(input.nodeCount, memory);
  const top = { ...options, maxIterations: options.maxIterations ?? DEFAULT_ITERATIONS.top };
  const levels: NestedLevel[] = [{ nodes, ...leiden(input, top, stage(context, 0, reached(1))) }];
  const whole = options.objective === "cpm" ? input : withModerateWeights(input, memory);
  for (let graph = whole; ;) {
    const [depth, above] = [levels.length, levels.at(-1)!];
    const share = stage(context, reached(depth), reached(depth + 1));
    const sizes = groupSizes(above, memory);
    const inside = insideOf(graph, above, (group) => sizes[group] > maxSize, stage(share, 0, 0.1));
    memory.release(sizes);
    if (graph !== whole) memory.release(graph.offsets, graph.targets, graph.weights);
    graph = inside.graph;
    if (graph.nodeCount === 0) {
      memory.release(graph.offsets, graph.targets, graph.weights, inside.kept, inside.parents.groupOf);
      break;
    }
    const parts = partsOf(inside, options, depth === MOST_LEVELS - 1, stage(share, 0.1, 1));
    inside.kept.forEach((place, i) => (inside.kept[i] = above.nodes[place]));
    levels.push({ nodes: inside.kept, ...parts });
    memory.release(inside.parents.groupOf);
  }
  if (whole !== input) memory.release(whole.weights);
  return levels;
}

/** Node i of `graph` is node `kept[i]` of the graph that it was cut from. */
type Inside = Readonly<{ graph: Csr; kept: Int32Array; parents: Partition }>;

/** The members of some groups, with only the edges inside each group. */
function insideOf(
  graph: Csr,
  partition: Partition,
  isKept: (group: number) => boolean,
  context: KernelContext,
): Inside {
  const { memory } = context;
  const { groupOf } = partition;
  const placeOf = memory.int32(graph.nodeCount);
  let nodeCount = 0;
  for (let node = 0; node < graph.nodeCount; node++) placeOf[node] = isKept(groupOf[node]) ? nodeCount++ : -1;
  const [kept, parents] = [memory.int32(nodeCount), memory.int32(nodeCount)];
  const offsets = memory.shared<Uint32Array>(Uint32Array, nodeCount + 1);
  for (let node = 0; node < graph.nodeCount; node++) {
    const place = placeOf[node];
    if (place < 0) continue;
    kept[place] = node;
    parents[place] = groupOf[node];
    for (let slot = graph.offsets[node]; slot < graph.offsets[node + 1]; slot++)
      offsets[place] += +(groupOf[graph.targets[slot]] === groupOf[node]);
  }
  const targets = memory.shared<Int32Array>(Int32Array, sumPreceding(offsets, 0, nodeCount + 1, 0));
  const weights = graph.weights && memory.shared<Float64Array>(Float64Array, targets.length);
  for (let place = 0, filled = 0; place < nodeCount; place++) {
    if (place % NODES_PER_REPORT === 0) context.progress(place / nodeCount);
    for (let slot = graph.offsets[kept[place]]; slot < graph.offsets[kept[place] + 1]; slot++) {
      if (groupOf[graph.targets[slot]] !== parents[place]) continue;
      if (weights !== null) weights[filled] = graph.weights![slot];
      targets[filled++] = placeOf[graph.targets[slot]];
    }
  }
  memory.release(placeOf);
  return {
    graph: { nodeCount, offsets, targets, weights },
    kept,
    parents: { groupOf: parents, count: partition.count },
  };
}

function partsOf(inside: Inside, options: NestedOptions, isLast: boolean, context: KernelContext): Partition {
  const { memory } = context;
  const { graph, parents } = inside;
  const found = memory.shared<Int32Array>(Int32Array, graph.nodeCount);
  memory.scratch(() => {
    // The best of several runs is hardly better than one where each run is the sum of many small searches.
    const { restarts = 1, maxIterations = DEFAULT_ITERATIONS.below } = options;
    const effort = { ...options, restarts, maxIterations };
    const within = (each: Inside): LeidenOptions =>
      options.objective === "cpm" ? effort : { ...effort, objective: "cpm", masses: scaledMasses(each, context) };
    const parts = leiden(graph, within(inside), stage(context, 0, 0.8));
    const [sizes, parentSizes] = [groupSizes(parts, memory), groupSizes(parents, memory)];
    const isStuck = memory.uint8(parts.count);
    const firstOf = firstMembers(parts.count, memory);
    for (let node = 0; node < found.length; node++) {
      const part = parts.groupOf[node];
      found[node] = firstOf(part, node);
      isStuck[part] = +(isLast ? sizes[part] > options.maxSize : sizes[part] === parentSizes[parents.groupOf[node]]);
    }
    const stuck = insideOf(graph, parts, (part) => isStuck[part] === 1, stage(context, 0.8, 0.8));
    if (stuck.graph.nodeCount === 0) return;
    const pieces = cappedLeiden(stuck.graph, { ...within(stuck), maxSize: options.maxSize }, stage(context, 0.8, 1));
    const labelPlusOne = memory.int32(pieces.count);
    stuck.kept.forEach((node, i) => (found[node] = (labelPlusOne[pieces.groupOf[i]] ||= node + 1) - 1));
  });
  return numberByEarliestNode(found, memory);
}

/** With degree / sqrt(2m) for the m of each node's own parent, the constant Potts model is each parent's modularity. */
function scaledMasses({ graph, parents }: Inside, { memory }: KernelContext): Float64Array {
  const degrees = weightedDegrees(graph, memory);
  const volumes = memory.float64(parents.count);
  for (let node = 0; node < degrees.length; node++) volumes[parents.groupOf[node]] += degrees[node];
  for (let node = 0; node < degrees.length; node++) degrees[node] /= Math.sqrt(volumes[parents.groupOf[node]]) || 1;
  return degrees;
}
