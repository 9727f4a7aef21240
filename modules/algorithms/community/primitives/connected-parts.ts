import type { Csr } from "../../csr.ts";
import { NODES_PER_REPORT, type KernelContext } from "../../kernel.ts";
import { NO_GROUP, type Partition } from "../../partition.ts";

/**
 * Cuts each set of nodes with one label into the parts that its own edges of positive weight connect.
 * Without labels, those are the components of the graph. The CSR has both directions. O(n + m) time.
 */
export function connectedParts(graph: Csr, labels: Int32Array | undefined, context: KernelContext): Partition {
  const { nodeCount, offsets, targets, weights } = graph;
  const groupOf = context.memory.shared<Int32Array>(Int32Array, nodeCount).fill(NO_GROUP);
  const queue = context.memory.int32(nodeCount);
  let count = 0;
  for (let first = 0, read = 0, written = 0; first < nodeCount; first++) {
    if (groupOf[first] !== NO_GROUP) continue;
    groupOf[(queue[written++] = first)] = count;
    for (; read < written; read++) {
      if (read % NODES_PER_REPORT === 0) context.progress(read / nodeCount);
      const node = queue[read];
      for (let slot = offsets[node], end = offsets[node + 1]; slot < end; slot++) {
        const other = targets[slot];
        if (groupOf[other] !== NO_GROUP || (weights !== null && weights[slot] <= 0)) continue;
        if (labels === undefined || labels[other] === labels[first]) groupOf[(queue[written++] = other)] = count;
      }
    }
    count++;
  }
  context.memory.release(queue);
  return { groupOf, count };
}
