/**
 * A graph in compressed sparse rows. Nodes are 0..n-1, and node v owns the slots from `offsets[v]` up to
 * `offsets[v + 1]`. The edges 0->1, 2->0 and 2->2, by direction:
 *
 *     out    offsets 0 1 1 3    targets 1 | | 0 2
 *     both   offsets 0 2 3 6    targets 1 2 | 0 | 0 2 2
 *
 * Invariant: a node's slots follow the order of the edge list, and parallel edges keep a slot each.
 * In `both` an edge has two slots, a loop too, so the weights of a node's slots add up to its degree.
 */
import type { MemoryBudget } from "./memory-budget.ts";

export type Csr = Readonly<{
  nodeCount: number;
  offsets: Uint32Array;
  targets: Int32Array;
  /** By slot. Null when every edge weighs 1. */
  weights: Float64Array | null;
  /** By slot, the position of its edge in the edge list. Present only on request. */
  edges?: Int32Array;
}>;

export type Direction = "out" | "in" | "both";

export type EdgeList = Readonly<{
  nodeCount: number;
  sources: Int32Array;
  targets: Int32Array;
  weights: Float64Array | null;
}>;

/** About 100 µs of work when every write misses the cache. */
const ITEMS_PER_STEP = 4096;

/** A counting sort into shared memory, in O(n + m) time. It yields after each short step, so its caller can pause. */
export function* buildCsr(
  list: EdgeList,
  direction: Direction,
  memory: MemoryBudget,
  withEdges = false,
): Generator<undefined, Csr, void> {
  const { nodeCount } = list;
  const edges = direction === "in" ? { ...list, sources: list.targets, targets: list.sources } : list;
  const mirrored = direction === "both";
  const edgeCount = edges.sources.length;
  const slotCount = mirrored ? 2 * edgeCount : edgeCount;
  const offsets = memory.shared<Uint32Array>(Uint32Array, nodeCount + 1);
  const targets = memory.shared<Int32Array>(Int32Array, slotCount);
  const weights = edges.weights && memory.shared<Float64Array>(Float64Array, slotCount);
  const csr = {
    nodeCount,
    offsets,
    targets,
    weights,
    ...(withEdges && { edges: memory.shared<Int32Array>(Int32Array, slotCount) }),
  };

  // Entry v + 1 holds v's degree, then its first free slot, and so ends up as the start of v + 1.
  const free = offsets.subarray(1);
  yield* inSteps(edgeCount, (from, to) => {
    countOccurrences(edges.sources, from, to, free);
    if (mirrored) countOccurrences(edges.targets, from, to, free);
  });
  let total = 0;
  yield* inSteps(nodeCount, (from, to) => (total = sumPreceding(free, from, to, total)));
  yield* inSteps(edgeCount, (from, to) => placeEdges(edges, from, to, mirrored, free, csr));
  return csr;
}

/** Covers 0..count-1 in short ranges, with a pause after each. */
export function* inSteps(count: number, step: (from: number, to: number) => void): Generator<undefined, void, void> {
  for (let from = 0; from < count; from += ITEMS_PER_STEP) {
    step(from, Math.min(from + ITEMS_PER_STEP, count));
    yield;
  }
}

function countOccurrences(nodes: Int32Array, from: number, to: number, counts: Uint32Array): void {
  for (let i = from; i < to; i++) counts[nodes[i]]++;
}

/** Replaces each count by the sum of those before it, and returns the sum so far. */
export function sumPreceding(counts: Uint32Array, from: number, to: number, total: number): number {
  for (let i = from; i < to; i++) {
    const count = counts[i];
    counts[i] = total;
    total += count;
  }
  return total;
}

function placeEdges(edges: EdgeList, from: number, to: number, mirrored: boolean, free: Uint32Array, csr: Csr): void {
  const { sources, targets: ends, weights: edgeWeights } = edges;
  const { targets, weights, edges: positions } = csr;
  for (let edge = from; edge < to; edge++) {
    const slot = free[sources[edge]]++;
    targets[slot] = ends[edge];
    if (weights !== null) weights[slot] = edgeWeights![edge];
    if (positions !== undefined) positions[slot] = edge;
    if (!mirrored) continue;
    const mirror = free[ends[edge]]++;
    targets[mirror] = sources[edge];
    if (weights !== null) weights[mirror] = edgeWeights![edge];
    if (positions !== undefined) positions[mirror] = edge;
  }
}
