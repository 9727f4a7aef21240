import { inSteps, sumPreceding, type Csr } from "../csr.ts";
import type { Steps } from "../kernel.ts";
import type { MemoryBudget } from "../memory-budget.ts";

export const WEIGHTINGS = ["count", "newman", "jaccard", "cosine"] as const;

export type CooccurrenceOptions = Readonly<{
  /** 1 for the nodes that are paired. They share only neighbours with a 0. Without it, any node can be either. */
  isPaired?: Uint8Array;
  weighting: (typeof WEIGHTINGS)[number];
  /** A neighbour that more nodes share is passed over. */
  maxDegree: number;
  minShared: number;
}>;

/** `source` is the lower. The object is reused. */
export type Cooccurrence = { source: number; target: number; shared: number; weight: number };

/** About 100 µs of work. */
const SLOTS_PER_STEP = 8192;

/**
 * The pairs of nodes that lead to the same neighbours, in ascending order of `source`. Parallel edges count once, and loops
 * not at all. It takes time in proportion to the sum of the squared degrees of the shared neighbours, and O(n + m) memory.
 * @see M. E. J. Newman, "Scientific collaboration networks. II. Shortest paths, weighted networks, and centrality", 2001.
 */
export function* cooccurrences(graph: Csr, options: CooccurrenceOptions, memory: MemoryBudget): Steps<Cooccurrence> {
  const { nodeCount } = graph;
  const { weighting, maxDegree, minShared } = options;
  const { starts, ends, holders, degrees, leadsTo } = yield* holdersOf(graph, options.isPaired, memory);
  /** By neighbour, where the holders begin that have yet to be a source. */
  const next = memory.uint32(nodeCount);
  next.set(starts);
  const [met, counts, strengths] = [memory.int32(nodeCount), memory.int32(nodeCount), memory.float64(nodeCount)];
  const pair = { source: 0, target: 0, shared: 0, weight: 0 };
  for (let source = 0, work = 0; source < nodeCount; source++) {
    let metCount = 0;
    for (let slot = graph.offsets[source]; slot < graph.offsets[source + 1]; slot++) {
      const via = graph.targets[slot];
      const size = ends[via] - starts[via];
      if (leadsTo(source, via) && next[via] < ends[via] && holders[next[via]] === source && size <= maxDegree) {
        for (let i = ++next[via]; i < ends[via]; i++) {
          if (counts[holders[i]]++ === 0) met[metCount++] = holders[i];
          strengths[holders[i]] += 1 / (size - 1);
          if (++work % SLOTS_PER_STEP === 0) yield;
        }
      }
      if (++work % SLOTS_PER_STEP === 0) yield;
    }
    for (let i = 0; i < metCount; i++) {
      const target = met[i];
      const shared = counts[target];
      if (shared >= minShared) {
        [pair.source, pair.target, pair.shared] = [source, target, shared];
        if (weighting === "jaccard") pair.weight = shared / (degrees[source] + degrees[target] - shared);
        else if (weighting === "cosine") pair.weight = shared / Math.sqrt(degrees[source] * degrees[target]);
        else pair.weight = weighting === "count" ? shared : strengths[target];
        yield pair;
      }
      counts[target] = strengths[target] = 0;
    }
    if (++work % SLOTS_PER_STEP === 0) yield;
  }
}

/** The nodes that lead to v are `holders` from `starts[v]` up to `ends[v]`, ascending. `degrees` count distinct neighbours. */
type Holders = Readonly<
  Record<"starts" | "ends" | "degrees", Uint32Array> & {
    holders: Int32Array;
    leadsTo: (node: number, via: number) => boolean;
  }
>;

function* holdersOf(
  { nodeCount, offsets, targets }: Csr,
  isPaired: Uint8Array | undefined,
  memory: MemoryBudget,
): Steps<never, Holders> {
  const leadsTo = (node: number, via: number): boolean => (isPaired ? isPaired[node] > isPaired[via] : node !== via);
  const [starts, ends, degrees] = [0, 0, 0].map(() => memory.uint32(nodeCount));
  const holders = memory.int32(targets.length);
  yield* inSteps(targets.length, (from, to) => {
    for (let slot = from; slot < to; slot++) starts[targets[slot]]++;
  });
  sumPreceding(starts, 0, nodeCount, 0);
  ends.set(starts);
  for (let node = 0, work = 0; node < nodeCount; node++) {
    for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) {
      const via = targets[slot];
      if (leadsTo(node, via) && (ends[via] === starts[via] || holders[ends[via] - 1] !== node)) {
        holders[ends[via]++] = node;
        degrees[node]++;
      }
      if (++work % SLOTS_PER_STEP === 0) yield;
    }
  }
  return { starts, ends, degrees, holders, leadsTo };
}
