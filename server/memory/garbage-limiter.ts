/**
 * V8 collects garbage by the size of its heap, and knows nothing of `--memory-limit`. Rolled-back pages, dropped rows and
 * dead values could add up to several times that limit. So a server that has outgrown it frees them itself.
 */
import { getHeapStatistics } from "node:v8";
import { liveHeapBytes } from "../../core/memory/heap-limit.ts";
import type { MemoryPool } from "../../query-engine/memory/memory-pool.ts";
import { returnBlocksAtOnce, trimAllocator } from "./allocator.ts";

/** What Node, the server and its threads take before they hold anything. */
const BASE_BYTES = 128 * 2 ** 20;
/** Between two collections, this much must have been allocated: a share of the limit, but no less than some bytes. */
const LEAST_GROWTH = { share: 1 / 16, bytes: 8 * 2 ** 20 };

function allocatedBytes(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

export function limitGarbage(pool: MemoryPool): void {
  const leastGrowth = Math.max(pool.limit * LEAST_GROWTH.share, LEAST_GROWTH.bytes);
  let leastAllocated = 0;
  pool.onAllocation = (upcoming) => {
    const isTooLarge = (): boolean => process.memoryUsage.rss() + upcoming > pool.limit + BASE_BYTES;
    if (!isTooLarge()) return;
    const allocated = allocatedBytes();
    leastAllocated = Math.min(leastAllocated, allocated);
    if (allocated + upcoming - leastAllocated < leastGrowth) return;
    returnBlocksAtOnce();
    trimAllocator();
    if (isTooLarge()) liveHeapBytes();
    leastAllocated = allocatedBytes();
  };
}
