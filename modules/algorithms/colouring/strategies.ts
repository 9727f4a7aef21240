/**
 * Orders in which to colour the nodes of a simple graph with both directions. Ties go to the earlier node.
 * @see A. Kosowski and K. Manuszewski, "Classical coloring of graphs", 2004.
 */
import type { Csr } from "../csr.ts";
import { IndexedHeap } from "../indexed-heap.ts";
import type { KernelContext } from "../kernel.ts";
import { membersByGroup } from "../partition.ts";
import { Random } from "../random.ts";
import { simplified } from "../simple-graph.ts";
import { WorkMeter } from "../work-meter.ts";

type Ordering = (graph: Csr, context: KernelContext) => Int32Array;

function neighboursOf({ offsets, targets }: Csr, node: number, meter: WorkMeter): Int32Array {
  meter.add(8 * (1 + offsets[node + 1] - offsets[node]));
  return targets.subarray(offsets[node], offsets[node + 1]);
}

function degreesOf({ nodeCount, offsets }: Csr, { memory }: KernelContext): Int32Array {
  const degrees = memory.int32(nodeCount);
  for (let node = 0; node < nodeCount; node++) degrees[node] = offsets[node + 1] - offsets[node];
  return degrees;
}

/** O(n) time. */
const largestFirst: Ordering = (graph, context) => {
  const shortfalls = degreesOf(graph, context);
  shortfalls.forEach((degree, node) => (shortfalls[node] = graph.nodeCount - 1 - degree));
  return membersByGroup({ groupOf: shortfalls, count: graph.nodeCount }, context.memory).members;
};

/** The reverse of taking out a node of least degree again and again. O(m log n) time. */
const smallestLast: Ordering = (graph, context) => {
  const [degrees, order] = [degreesOf(graph, context), context.memory.int32(graph.nodeCount)];
  const [heap, meter] = [new IndexedHeap(graph.nodeCount, context.memory), new WorkMeter(context)];
  degrees.forEach((degree, node) => heap.set(node, degree));
  for (let turn = order.length - 1; turn >= 0; turn--) {
    order[turn] = heap.pop();
    for (const neighbour of neighboursOf(graph, order[turn], meter))
      if (heap.has(neighbour)) heap.set(neighbour, --degrees[neighbour]);
  }
  return order;
};

/** One maximal independent set after another, each grown by the node with fewest neighbours left. O(km log n) time for k sets. */
const independentSets: Ordering = (graph, context) => {
  const { nodeCount } = graph;
  const [degrees, order, isPlaced] = [0, 0, 0].map(() => context.memory.int32(nodeCount));
  const [heap, meter] = [new IndexedHeap(nodeCount, context.memory), new WorkMeter(context)];
  for (let placed = 0; placed < nodeCount;) {
    for (let node = 0; node < nodeCount; node++) {
      if (isPlaced[node]) continue;
      degrees[node] = neighboursOf(graph, node, meter).reduce((left, other) => left + 1 - isPlaced[other], 0);
      heap.set(node, degrees[node]);
    }
    while (heap.size > 0) {
      const node = (order[placed++] = heap.pop());
      isPlaced[node] = 1;
      for (const barred of neighboursOf(graph, node, meter)) {
        if (!heap.has(barred)) continue;
        heap.delete(barred);
        for (const other of neighboursOf(graph, barred, meter)) if (heap.has(other)) heap.set(other, --degrees[other]);
      }
    }
  }
  return order;
};

/** Breadth-first or depth-first through each component, neighbours in node order. O(n + m) time. */
function connected(isDepthFirst: boolean): Ordering {
  return (graph, context) => {
    const { nodeCount, offsets, targets } = simplified(graph, context);
    const [order, open, taken, isSeen] = [0, 0, 0, 0].map(() => context.memory.int32(nodeCount));
    const meter = new WorkMeter(context);
    for (let root = 0, placed = 0; root < nodeCount; root++) {
      if (isSeen[root]) continue;
      isSeen[(open[0] = order[placed++] = root)] = 1;
      for (let front = 0, back = 0; front <= back; meter.add(1)) {
        const node = open[isDepthFirst ? back : front];
        const slot = offsets[node] + taken[node]++;
        if (slot < offsets[node + 1]) {
          if (!isSeen[targets[slot]]) isSeen[(open[++back] = order[placed++] = targets[slot])] = 1;
        } else if (isDepthFirst) back--;
        else front++;
      }
    }
    return order;
  };
}

/** Next is the node that sees most colours, then that of highest degree. O(m (k + log n)) time for k colours. */
const saturation: Ordering = (graph, context) => {
  const { nodeCount, offsets } = graph;
  const [order, counts, seen] = [nodeCount, nodeCount, graph.targets.length].map((length) =>
    context.memory.int32(length),
  );
  const [heap, meter] = [new IndexedHeap(nodeCount, context.memory), new WorkMeter(context)];
  const seenBy = (node: number): Int32Array => seen.subarray(offsets[node], offsets[node] + counts[node]);
  const rank = (node: number): void => heap.set(node, -counts[node] * nodeCount - (offsets[node + 1] - offsets[node]));
  for (let node = 0; node < nodeCount; node++) rank(node);
  for (let turn = 0; turn < nodeCount; turn++) {
    const node = (order[turn] = heap.pop());
    const gap = seenBy(node)
      .sort()
      .findIndex((colour, i) => colour !== i);
    const colour = gap < 0 ? counts[node] : gap;
    for (const neighbour of neighboursOf(graph, node, meter)) {
      if (!heap.has(neighbour) || seenBy(neighbour).includes(colour)) continue;
      seen[offsets[neighbour] + counts[neighbour]++] = colour;
      rank(neighbour);
    }
  }
  return order;
};

export const STRATEGIES = {
  largest_first: largestFirst,
  random_sequential: ({ nodeCount }, { memory }) => new Random(0).permutation(memory.int32(nodeCount)),
  smallest_last: smallestLast,
  independent_set: independentSets,
  connected_sequential: connected(false),
  connected_sequential_bfs: connected(false),
  connected_sequential_dfs: connected(true),
  saturation_largest_first: saturation,
  DSATUR: saturation,
} satisfies Record<string, Ordering>;

export type Strategy = keyof typeof STRATEGIES;
