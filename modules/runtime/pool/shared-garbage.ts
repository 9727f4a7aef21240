/**
 * V8 collects garbage when ordinary buffers pile up, but takes no notice of shared ones. A kernel makes few other
 * objects, so its thread would keep every shared array that it ever saw. Each worker therefore counts them itself.
 */
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { MemoryBudget } from "../../algorithms/memory-budget.ts";

/** A collection takes a few milliseconds, which is little beside filling this much. */
const MOST_UNCOLLECTED_BYTES = 128 * 2 ** 20;

let uncollected = 0;
let collect: (() => void) | undefined;

/** Each call of the result gives the bytes of the shared arrays drawn since the one before. */
export function sharedGrowth(memory: MemoryBudget): () => number {
  let seen = 0;
  return () => {
    const growth = memory.sharedBytes - seen;
    seen = memory.sharedBytes;
    return growth;
  };
}

/** Counts shared arrays that this thread has made or seen, and collects if they are enough. */
export function noteSharedBytes(bytes: number): void {
  if ((uncollected += bytes) < MOST_UNCOLLECTED_BYTES) return;
  uncollected = 0;
  if (collect === undefined) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  collect();
}
