import { betweenness } from "../../centrality/betweenness.ts";
import { weakComponents } from "../../components/weak-components.ts";
import type { Csr } from "../../csr.ts";
import { Inducer } from "../../induced.ts";
import { IntList, type Lists } from "../../int-list.ts";
import { stage, type KernelContext } from "../../kernel.ts";
import { membersByGroup } from "../../partition.ts";
import { density, simplified } from "../../simple-graph.ts";
import { resistance } from "../../structure/resistance.ts";
import { triangles } from "../../structure/triangles.ts";

const PERCENTS = [0, 25, 50, 75, 100];
const spread = (name: string): string[] => PERCENTS.map((percent) => `${name}_${percent}`);

export const FEATURE_NAMES = [
  ...["nodes", "edges", "diameter", "edge_density", "conductance", "transitivity", "triangle_density"],
  ...["shortest_path", "edge_betweenness", "node_betweenness", "alpha", "beta"].flatMap(spread),
  "treesum",
  ...spread("information_centrality"),
];

/** The features in order, and then the logarithm of the treesum, which does not overflow. */
export const FEATURE_ROW = FEATURE_NAMES.length + 1;

/**
 * A row of structural features for each group, measured on the simple graph that its members induce. The CSR has both
 * directions. A group of a nodes and b edges takes O(a^3 + ab) time and 4a^2 bytes.
 * @see B. Abrahao, S. Soundarajan, J. Hopcroft and R. Kleinberg, "On the separability of structural classes of communities", 2012.
 */
export function communityFeatures(
  input: Csr,
  { groups }: Readonly<{ groups: Lists }>,
  context: KernelContext,
): Float64Array {
  const { memory } = context;
  const rows = memory.float64(groups.count * FEATURE_ROW);
  const { used } = memory;
  const graph = simplified(input, context);
  const { starts, members } = groups;
  const inducer = new Inducer(graph, memory);
  const linksInto = memory.int32(graph.nodeCount);
  const shared = memory.used;
  for (let group = 0; group < groups.count; group++) {
    const outsiders = new IntList(memory);
    const inner = inducer.induce(members.subarray(starts[group], starts[group + 1]), (outsider) => {
      if (linksInto[outsider]++ === 0) outsiders.push(outsider);
    });
    const alpha = outsiders.view();
    alpha.forEach((outsider, i) => ([alpha[i], linksInto[outsider]] = [linksInto[outsider], 0]));
    const share = stage(context, starts[group] / members.length, starts[group + 1] / members.length);
    rows.set(featuresOf(inner, alpha, graph.targets.length, share), group * FEATURE_ROW);
    // Nothing that was made for this group is kept.
    memory.used = shared;
  }
  memory.used = used;
  return rows;
}

/** `alpha` has, for each adjacent outsider, its neighbours inside. */
function featuresOf(inner: Csr, alpha: Int32Array, wholeVolume: number, context: KernelContext): number[] {
  const size = inner.nodeCount;
  const edges = inner.targets.length / 2;
  const cut = alpha.reduce((sum, links) => sum + links, 0);
  const volume = 2 * edges + cut;
  const { total, transitivity, degrees } = triangles(inner, {}, stage(context, 0, 0));
  const distances = distanceSpread(inner, stage(context, 0, 0.1));
  const between = betweenness(inner, { directed: false }, stage(context, 0.1, 0.3));
  // Each of an edge's two slots has half of its score.
  let kept = 0;
  for (let node = 0; node < size; node++) {
    for (let slot = inner.offsets[node]; slot < inner.offsets[node + 1]; slot++) {
      if (inner.targets[slot] > node) between.edges[kept++] = 2 * between.edges[slot];
    }
  }
  const { logTrees, centrality } = currentFlow(inner, stage(context, 0.3, 1));
  const trees = Math.min(Math.round(Math.exp(logTrees)), Number.MAX_VALUE);
  return [
    ...[
      size,
      edges,
      distances[4],
      density(size, edges),
      ratio(cut, Math.min(volume, wholeVolume - volume)),
      transitivity,
    ],
    ratio(total, (size * (size - 1) * (size - 2)) / 6),
    ...distances,
    ...spreadOf(between.edges.subarray(0, kept)).map((score) => ratio(score, (size * (size - 1)) / 2)),
    ...spreadOf(between.nodes).map((score) => ratio(score, ((size - 1) * (size - 2)) / 2)),
    ...spreadOf(alpha),
    ...spreadOf(degrees),
    trees,
    ...spreadOf(centrality),
    logTrees,
  ];
}

function ratio(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}

function positionsAmong(count: number): number[] {
  return PERCENTS.map((percent) => Math.floor((percent / 100) * (count - 1)));
}

/** Sorts in place. */
function spreadOf(values: Int32Array | Float64Array): number[] {
  values.sort();
  return positionsAmong(values.length).map((position) => values[position] ?? 0);
}

/** Over the pairs of nodes that reach each other, by a breadth-first search from each node. */
function distanceSpread({ nodeCount, offsets, targets }: Csr, { memory, progress }: KernelContext): number[] {
  const [queue, distances] = [memory.int32(nodeCount), memory.int32(nodeCount)];
  const pairsUpTo = memory.float64(nodeCount);
  for (let source = 0; source < nodeCount; source++) {
    progress(source / nodeCount);
    distances.fill(-1)[(queue[0] = source)] = 0;
    for (let head = 0, tail = 1; head < tail; head++) {
      const node = queue[head];
      if (node > source) pairsUpTo[distances[node]]++;
      for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) {
        if (distances[targets[slot]] < 0) distances[(queue[tail++] = targets[slot])] = distances[node] + 1;
      }
    }
  }
  for (let distance = 1; distance < nodeCount; distance++) pairsUpTo[distance] += pairsUpTo[distance - 1];
  return positionsAmong(pairsUpTo[nodeCount - 1]).map((position) =>
    Math.max(
      0,
      pairsUpTo.findIndex((pairs) => pairs > position),
    ),
  );
}

/** Information centrality is taken within each component, and a graph of several has no spanning tree. */
function currentFlow(graph: Csr, context: KernelContext): { logTrees: number; centrality: Float64Array } {
  const { memory } = context;
  const components = weakComponents(graph, {}, stage(context, 0, 0));
  const { starts, members } = membersByGroup(components, memory);
  const inducer = new Inducer(graph, memory);
  const centrality = memory.float64(graph.nodeCount);
  let logTrees = -Infinity;
  for (let component = 0; component < components.count; component++) {
    const [from, to] = [starts[component], starts[component + 1]];
    const share = stage(context, from / members.length, to / members.length);
    const { sums, logSpanningTrees } = resistance(inducer.induce(members.subarray(from, to)), share);
    sums.forEach((sum, i) => (centrality[from + i] = ratio(1, sum)));
    if (components.count === 1) logTrees = logSpanningTrees;
  }
  return { logTrees, centrality };
}
