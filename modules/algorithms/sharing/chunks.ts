/** Cuts a graph into chunks of about equal work. Chunk c is from `bounds[c]` up to `bounds[c + 1]`. */
import type { Csr } from "../csr.ts";
import type { MemoryBudget } from "../memory-budget.ts";
import { isWorthSharing } from "./phase.ts";

/** In nodes and slots: about 100 µs of work. */
const CHUNK_SIZE = 2 ** 14;

/** Ranges of nodes. */
export function nodeChunks(graph: Csr, memory: MemoryBudget): Int32Array {
  return cut(graph, graph.offsets, memory);
}

/**
 * Ranges of items, such as groups of nodes, among which the graph's slots are divided. `slotsBefore` has an entry for
 * each item and one for the end. A small graph is one chunk, so its floats add up as in a plain loop.
 */
export function cut(graph: Csr, slotsBefore: Uint32Array, memory: MemoryBudget): Int32Array {
  const itemCount = slotsBefore.length - 1;
  const size = isWorthSharing(graph) ? CHUNK_SIZE : Infinity;
  const bounds = memory.shared<Int32Array>(Int32Array, 2 + Math.floor((itemCount + graph.targets.length) / size));
  let count = 0;
  for (let item = 1, first = 0; item < itemCount; item++)
    if (item - first + slotsBefore[item] - slotsBefore[first] >= size) bounds[++count] = first = item;
  bounds[++count] = itemCount;
  return bounds.subarray(0, count + 1);
}
