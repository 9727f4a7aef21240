import type { Csr } from "./csr.ts";
import { finish, NODES_PER_REPORT, type KernelContext, type Steps } from "./kernel.ts";
import type { MemoryBudget } from "./memory-budget.ts";
import { transposed } from "./sorted-graph.ts";

/**
 * The graph without weights, parallel edges and (unless asked for) loops, each node's neighbours ascending. Edges are
 * turned round, so the successors come from a CSR of the direction `in`. O(n + m) time.
 */
export function* simpleGraph(graph: Csr, memory: MemoryBudget, keepsLoops = false): Steps<never, Csr> {
  const merged = yield* transposed({ ...graph, weights: null }, true, memory);
  if (keepsLoops) return merged;
  const { nodeCount, offsets, targets, edges } = merged;
  let kept = 0;
  for (let node = 0, slot = 0; node < nodeCount; offsets[++node] = kept) {
    for (; slot < offsets[node + 1]; slot++) {
      if (targets[slot] === node) continue;
      if (edges !== undefined) edges[kept] = edges[slot];
      targets[kept++] = targets[slot];
    }
    if (node % NODES_PER_REPORT === 0) yield;
  }
  return { ...merged, targets: targets.subarray(0, kept) };
}

/** `simpleGraph` as the first stage of a kernel. */
export function simplified(graph: Csr, context: KernelContext, keepsLoops = false): Csr {
  return finish(simpleGraph(graph, context.memory, keepsLoops), context);
}

/**
 * The graph in which the lightest of parallel edges stands for all, at the place of the first. It sorts nothing, so it
 * is several times as fast as `simplified`, and gives the graph itself if that has nothing to drop.
 */
export function withoutRepeats(graph: Csr, context: KernelContext, keepsLoops = false): Csr {
  const { memory } = context;
  const { nodeCount, offsets, targets, weights } = graph;
  if (memory.scratch(() => isSimple(graph, context, keepsLoops))) return graph;
  const keptOffsets = memory.shared<Uint32Array>(Uint32Array, nodeCount + 1);
  const keptTargets = memory.shared<Int32Array>(Int32Array, targets.length);
  const keptWeights = weights && memory.shared<Float64Array>(Float64Array, targets.length);
  const latestSlot = memory.int32(nodeCount).fill(-1);
  let kept = 0;
  for (let node = 0; node < nodeCount; keptOffsets[++node] = kept) {
    if (node % NODES_PER_REPORT === 0) context.progress(0);
    for (let slot = offsets[node] | 0, end = offsets[node + 1] | 0; slot < end; slot++) {
      const neighbour = targets[slot];
      if (neighbour === node && !keepsLoops) continue;
      const isNew = latestSlot[neighbour] < keptOffsets[node];
      if (isNew) keptTargets[(latestSlot[neighbour] = kept++)] = neighbour;
      if (keptWeights !== null && (isNew || weights![slot] < keptWeights[latestSlot[neighbour]]))
        keptWeights[latestSlot[neighbour]] = weights![slot];
    }
  }
  memory.release(latestSlot);
  return {
    nodeCount,
    offsets: keptOffsets,
    targets: keptTargets.subarray(0, kept),
    weights: keptWeights && keptWeights.subarray(0, kept),
  };
}

function isSimple({ nodeCount, offsets, targets }: Csr, context: KernelContext, allowsLoops: boolean): boolean {
  const latestNode = context.memory.int32(nodeCount).fill(-1);
  for (let node = 0; node < nodeCount; node++) {
    if (node % NODES_PER_REPORT === 0) context.progress(0);
    if (!allowsLoops) latestNode[node] = node;
    for (let slot = offsets[node] | 0, end = offsets[node + 1] | 0; slot < end; slot++) {
      if (latestNode[targets[slot]] === node) return false;
      latestNode[targets[slot]] = node;
    }
  }
  return true;
}

/** The distinct pairs of adjacent nodes, as a share of all pairs. 0 under two nodes. */
export function density(nodeCount: number, adjacentPairs: number): number {
  return nodeCount < 2 ? 0 : (2 * adjacentPairs) / (nodeCount * (nodeCount - 1));
}
