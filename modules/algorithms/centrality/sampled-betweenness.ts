import type { Csr } from "../csr.ts";
import type { KernelContext } from "../kernel.ts";
import { MersenneTwister } from "../mersenne-twister.ts";
import { singletons } from "../partition.ts";
import { WorkMeter } from "../work-meter.ts";
import { betweenness } from "./betweenness.ts";
import { HopBetweenness } from "./hop-betweenness.ts";

/** How many parts threads share. It is fixed, so that the sums do not depend on the machine. */
export const SOURCE_PARTS = 8;

/** With `parts`, only that `part` of the sources counts, and the results of all parts add up. */
export type SampleOptions = Readonly<{
  sample: number | null;
  seed: bigint;
  endpoints: boolean;
  part?: number;
  parts?: number;
}>;

/**
 * Each node's directed betweenness, unscaled, over the paths from `sample` random sources, or from all nodes.
 * @see U. Brandes and C. Pich, "Centrality estimation in large networks", 2007.
 */
export function sampledBetweenness(graph: Csr, options: SampleOptions, context: KernelContext): Float64Array {
  const { sample, seed, endpoints, part = 0, parts = 1 } = options;
  const all =
    sample === null
      ? singletons(graph.nodeCount, context.memory)
      : new MersenneTwister(seed).sample(graph.nodeCount, sample, context.memory);
  const sources = all.subarray(Math.floor((part * all.length) / parts), Math.floor(((part + 1) * all.length) / parts));
  let scores = graph.weights === null ? byHops(graph, sources, endpoints, context) : null;
  if (scores === null) {
    const { nodes, edges } = betweenness(graph, { directed: true, sources, endpoints }, context);
    context.memory.release(edges);
    scores = nodes;
  }
  context.memory.release(sources);
  return scores;
}

/** Null if a count of paths overflows. */
function byHops(graph: Csr, sources: Int32Array, endpoints: boolean, context: KernelContext): Float64Array | null {
  const { memory } = context;
  const meter = new WorkMeter(context);
  const hops = new HopBetweenness(graph, memory);
  const scores = memory.float64(graph.nodeCount);
  const count = sources.length;
  let done = 0;
  while (done < count && hops.add(sources[done], endpoints, scores)) {
    meter.fraction = ++done / count;
    meter.add(hops.steps);
  }
  hops.release(memory);
  if (done === count) return scores;
  memory.release(scores);
  return null;
}
