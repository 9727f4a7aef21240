import { partitionAsCover } from "../../cover.ts";
import type { Csr } from "../../csr.ts";
import { finish, stage, type KernelContext } from "../../kernel.ts";
import type { Partition } from "../../partition.ts";
import { agreement } from "../judging/agreement.ts";
import { leiden } from "../multilevel/leiden.ts";
import type { Model } from "./model.ts";
import { score } from "./score.ts";
import { generalCommunities } from "./search.ts";

export type ProfileOptions = Readonly<{
  /** Without one, the objective is plain modularity and the CSR has both directions. */
  model?: Model;
  /** Both are positive. */
  least: number;
  most: number;
  steps: number;
  /** Partitions with at least this NMI count as the same. */
  similarity: number;
  seed: number;
  restarts?: number;
}>;

/** The partition that is best at `resolution`, and much like the best anywhere from `least` to `most`. */
export type StableRange = Readonly<{
  least: number;
  most: number;
  resolution: number;
  communities: number;
  /** The objective's value at `resolution`, and at a resolution of 1. */
  quality: number;
  standardQuality: number;
  /** Every component is a community, or every node is. */
  isTrivial: boolean;
}>;

/** At the resolution r a partition is worth `inner - r * cost`. */
type Line = Readonly<{ partition: Partition; inner: number; cost: number }>;
type Domain = Readonly<{ line: Line; least: number; most: number }>;

/** Less than this is a rounding error. */
const NOISE = 1e-9;

/**
 * Runs Leiden at resolutions that rise by one factor. A partition's value is a line in the resolution, so the upper
 * envelope of those lines says exactly where each is the best that was found. Neighbours that differ little form one range.
 * @see W. H. Weir, S. Emmons, R. Gibson, D. Taylor and P. J. Mucha, "Post-processing partitions to identify domains of modularity optimization", 2017.
 */
export function stableRanges(graph: Csr, options: ProfileOptions, context: KernelContext): StableRange[] {
  const { model, least, most, steps, seed, restarts, similarity } = options;
  const { memory } = context;
  return memory.scratch(() => {
    const valueAt = (partition: Partition, resolution: number, share: KernelContext): number =>
      memory.scratch(() => score(graph, { cover: partitionAsCover(partition, memory), model, resolution }, share));
    const lines = Array.from({ length: steps }, (_, step): Line => {
      const resolution = least * (most / least) ** (step / (steps - 1));
      const share = stage(context, step / steps, (step + 1) / steps);
      const partition = model
        ? generalCommunities(graph, { method: "leiden", model, resolution, seed, restarts }, stage(share, 0, 0.9))
        : leiden(graph, { resolution, seed, restarts }, stage(share, 0, 0.9));
      const inner = valueAt(partition, 0, stage(share, 0.9, 0.95));
      return { partition, inner, cost: (inner - valueAt(partition, most, stage(share, 0.95, 1))) / most };
    });
    const allInner = valueAt(
      { groupOf: memory.shared<Int32Array>(Int32Array, graph.nodeCount), count: 1 },
      0,
      stage(context, 1, 1),
    );
    const areAlike = (a: Domain, b: Domain): boolean =>
      finish(agreement(a.line.partition, b.line.partition, memory), stage(context, 1, 1)).nmi >= similarity;
    const runs: Domain[][] = [];
    for (const domain of upperEnvelope(lines, least, most)) {
      const run = runs.at(-1);
      if (run && areAlike(run[0], domain)) run.push(domain);
      else runs.push([domain]);
    }
    return runs.map((run) => describe(run, allInner));
  });
}

function upperEnvelope(lines: readonly Line[], least: number, most: number): Domain[] {
  const domains: Domain[] = [];
  let line = lines.reduce((a, b) => (b.inner - least * b.cost > a.inner - least * a.cost ? b : a));
  for (let from = least; from < most;) {
    const current = line;
    let to = most;
    for (const other of lines) {
      const crossing = Math.max(from, (current.inner - other.inner) / (current.cost - other.cost));
      if (other.cost < current.cost && crossing < to) [to, line] = [crossing, other];
    }
    if (to > from * (1 + NOISE) || (to === most && domains.length === 0))
      domains.push({ line: current, least: from, most: to });
    from = to;
  }
  return domains;
}

function describe(run: readonly Domain[], allInner: number): StableRange {
  const [{ least }, { most }] = [run[0], run.at(-1)!];
  const resolution = roundWithin(Math.sqrt(least) * Math.sqrt(most), (most / least) ** 0.1);
  const { partition, inner, cost } = run.find((domain) => domain.most >= resolution)!.line;
  return {
    least,
    most,
    resolution,
    communities: partition.count,
    quality: inner - resolution * cost,
    standardQuality: inner - cost,
    isTrivial: Math.abs(inner - allInner) < NOISE || partition.count === partition.groupOf.length,
  };
}

/** The number with the fewest digits that is within the factor, for a person to type. */
function roundWithin(value: number, factor: number): number {
  for (let digits = 1; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (rounded <= value * factor && rounded >= value / factor) return rounded;
  }
}
