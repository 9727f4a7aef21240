import type { MemoryBudget } from "./memory-budget.ts";

/** Node v is in group `groupOf[v]`. Groups are numbered 0..count-1 by their earliest node. */
export type Partition = Readonly<{ groupOf: Int32Array; count: number }>;

/** Renumbers in place. Each label must be below the number of nodes. */
export function numberByEarliestNode(labels: Int32Array, memory: MemoryBudget): Partition {
  const numberPlusOne = memory.int32(labels.length);
  let count = 0;
  for (let node = 0; node < labels.length; node++) labels[node] = (numberPlusOne[labels[node]] ||= ++count) - 1;
  memory.release(numberPlusOne);
  return { groupOf: labels, count };
}

/** Labels that put each node in a group of its own, in shared memory. */
export function singletons(nodeCount: number, memory: MemoryBudget): Int32Array {
  const labels = memory.shared<Int32Array>(Int32Array, nodeCount);
  for (let node = 0; node < nodeCount; node++) labels[node] = node;
  return labels;
}

/** Stands in `groupOf` for a node that a partition leaves out, where one may. */
export const NO_GROUP = -1;

/** A copy in shared memory, in which each node that was left out has a group of its own, after all the others. */
export function withOthersAlone({ groupOf, count }: Partition, memory: MemoryBudget): Partition {
  const labels = memory.shared<Int32Array>(Int32Array, groupOf.length);
  for (let node = 0; node < labels.length; node++) labels[node] = groupOf[node] === NO_GROUP ? count++ : groupOf[node];
  return { groupOf: labels, count };
}

export function groupSizes({ groupOf, count }: Partition, memory: MemoryBudget): Int32Array {
  const sizes = memory.int32(count);
  for (let node = 0; node < groupOf.length; node++) if (groupOf[node] !== NO_GROUP) sizes[groupOf[node]]++;
  return sizes;
}

/** The members of group g, ascending, are `members.subarray(starts[g], starts[g + 1])`. */
export type Membership = Readonly<{ starts: Int32Array; members: Int32Array }>;

export function membersByGroup({ groupOf, count }: Partition, memory: MemoryBudget): Membership {
  const starts = memory.shared<Int32Array>(Int32Array, count + 2);
  for (let node = 0; node < groupOf.length; node++) if (groupOf[node] !== NO_GROUP) starts[groupOf[node] + 2]++;
  for (let group = 2; group < starts.length; group++) starts[group] += starts[group - 1];
  const members = memory.shared<Int32Array>(Int32Array, starts[count + 1]);
  for (let node = 0; node < groupOf.length; node++)
    if (groupOf[node] !== NO_GROUP) members[starts[groupOf[node] + 1]++] = node;
  return { starts, members };
}

/** Gives a function that labels a group by the first node that it is asked about. */
export function firstMembers(groupCount: number, memory: MemoryBudget): (group: number, node: number) => number {
  const firstPlusOne = memory.int32(groupCount);
  return (group, node) => (firstPlusOne[group] ||= node + 1) - 1;
}
