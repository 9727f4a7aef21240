import { sumPreceding, type Csr } from "../csr.ts";
import type { MemoryBudget } from "../memory-budget.ts";
import { membersByGroup, type Membership, type Partition } from "../partition.ts";
import { cut } from "./chunks.ts";

/** For a phase that goes group by group. Chunk c has the groups from `bounds[c]` up to `bounds[c + 1]`. */
export type GroupChunks = Membership &
  Readonly<{
    bounds: Int32Array;
    /** By group, and once more for the end: how many slots the members of earlier groups have. */
    slotsBefore: Uint32Array;
  }>;

export function groupChunks(graph: Csr, partition: Partition, memory: MemoryBudget): GroupChunks {
  const { groupOf, count } = partition;
  const { offsets } = graph;
  const slotsBefore = memory.uint32(count + 1);
  for (let node = 0; node < groupOf.length; node++) slotsBefore[groupOf[node]] += offsets[node + 1] - offsets[node];
  sumPreceding(slotsBefore, 0, count + 1, 0);
  return { ...membersByGroup(partition, memory), slotsBefore, bounds: cut(graph, slotsBefore, memory) };
}

/** How many nodes `fetchSlots` handles. */
export const FETCHED_AT_ONCE = 32;

/**
 * Brings the slots of the members from `from` on into the cache. They lie far apart, and a loop this short lets their
 * misses overlap. The caller stores the result, or the compiler would drop the reads.
 */
export function fetchSlots({ offsets, targets }: Csr, members: Int32Array, from: number): number {
  const last = targets.length - 1;
  let bits = 0;
  for (let i = from, to = Math.min(from + FETCHED_AT_ONCE, members.length); i < to && last >= 0; i++) {
    const first = offsets[members[i]];
    bits ^= targets[Math.min(first, last)] ^ targets[Math.min(first + 16, last)];
  }
  return bits & 1;
}
