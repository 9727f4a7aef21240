import { sumPreceding } from "./csr.ts";
import type { Lists } from "./int-list.ts";
import type { MemoryBudget } from "./memory-budget.ts";
import { NO_GROUP, singletons, type Partition } from "./partition.ts";

/** Communities that may overlap, and may leave nodes out. The two lists say the same, from either side. */
export type Cover = Readonly<{
  /** For each node, its communities without repeats. */
  byNode: Lists;
  /** For each community, its nodes in ascending order. */
  byGroup: Lists;
}>;

/** Of the pairs `nodes[i]`, `groups[i]`, which may repeat. The result is in shared memory. */
export function coverOf(
  nodes: Int32Array,
  groups: Int32Array,
  counts: Readonly<{ nodes: number; groups: number }>,
  memory: MemoryBudget,
): Cover {
  const each = singletons(nodes.length + 1, memory);
  const pairs = transposed({ count: nodes.length, starts: each, members: nodes }, counts.nodes, memory);
  const { starts, members } = pairs;
  const latestNode = memory.int32(counts.groups).fill(-1);
  let filled = 0;
  for (let node = 0, i = 0; node < counts.nodes; starts[++node] = filled) {
    for (; i < starts[node + 1]; i++) {
      const group = groups[members[i]];
      if (latestNode[group] !== node) members[filled++] = group;
      latestNode[group] = node;
    }
  }
  memory.release(each, latestNode);
  const byNode = { count: counts.nodes, starts, members: members.subarray(0, filled) };
  return { byNode, byGroup: transposed(byNode, counts.groups, memory) };
}

/** Without the nodes that have a 0 in `isKept`. */
export function restricted({ byNode, byGroup }: Cover, isKept: Uint8Array, memory: MemoryBudget): Cover {
  const starts = memory.shared<Int32Array>(Int32Array, byNode.count + 1);
  const members = memory.shared<Int32Array>(Int32Array, byNode.members.length);
  let filled = 0;
  for (let node = 0; node < byNode.count; starts[++node] = filled)
    for (let i = byNode.starts[node]; isKept[node] === 1 && i < byNode.starts[node + 1]; i++)
      members[filled++] = byNode.members[i];
  const kept = { count: byNode.count, starts, members: members.subarray(0, filled) };
  return { byNode: kept, byGroup: transposed(kept, byGroup.count, memory) };
}

export function partitionAsCover({ groupOf, count }: Partition, memory: MemoryBudget): Cover {
  const starts = memory.shared<Int32Array>(Int32Array, groupOf.length + 1);
  const groups = memory.shared<Int32Array>(Int32Array, groupOf.length);
  let filled = 0;
  for (let node = 0; node < groupOf.length; starts[++node] = filled)
    if (groupOf[node] !== NO_GROUP) groups[filled++] = groupOf[node];
  const byNode = { count: groupOf.length, starts, members: groups.subarray(0, filled) };
  return { byNode, byGroup: transposed(byNode, count, memory) };
}

/** Each node keeps its first community. */
export function asPartition({ byNode, byGroup }: Cover, memory: MemoryBudget): Partition {
  const { count, starts, members } = byNode;
  const groupOf = memory.shared<Int32Array>(Int32Array, count);
  for (let node = 0; node < count; node++) groupOf[node] = lengthOf(byNode, node) ? members[starts[node]] : NO_GROUP;
  return { groupOf, count: byGroup.count };
}

export function lengthOf({ starts }: Lists, index: number): number {
  return starts[index + 1] - starts[index];
}

export function listAt({ starts, members }: Lists, index: number): Int32Array {
  return members.subarray(starts[index], starts[index + 1]);
}

/** For each of `count` items, the lists that hold it, in ascending order. */
export function transposed(lists: Lists, count: number, memory: MemoryBudget): Lists {
  const starts = memory.shared<Int32Array>(Int32Array, count + 1);
  const members = memory.shared<Int32Array>(Int32Array, lists.members.length);
  // Entry i + 1 holds the length of list i, then its first free place, and so ends up as the start of the next.
  const free = new Uint32Array(starts.buffer, Int32Array.BYTES_PER_ELEMENT);
  for (let i = 0; i < members.length; i++) free[lists.members[i]]++;
  sumPreceding(free, 0, count, 0);
  for (let list = 0; list < lists.count; list++)
    for (let i = lists.starts[list]; i < lists.starts[list + 1]; i++) members[free[lists.members[i]]++] = list;
  return { count, starts, members };
}
