import type { Csr } from "../../csr.ts";
import type { Lists } from "../../int-list.ts";
import type { KernelContext } from "../../kernel.ts";
import { withModerateWeights } from "../../moderate-weights.ts";
import { WorkMeter } from "../../work-meter.ts";

export type TotalsOptions = Readonly<{
  /** The members of each. They may overlap. */
  groups: Lists;
  /** The same edges, each once at its source. With it, density counts ordered pairs. */
  arcs?: Csr;
  /** 0 or 1 by node. With it, density counts only the pairs across the two sides. */
  sides?: Uint8Array;
}>;

export type Totals = Readonly<{
  /** Each is by group. Edges count each time, but density counts distinct pairs of nodes. */
  innerEdges: Float64Array;
  outerEdges: Float64Array;
  densities: Float64Array;
  /** The weight that leaves, over the lesser of the group's volume and that of the rest. 0 if that is 0. Signs are ignored. */
  conductances: Float64Array;
}>;

/** What is inside and what leaves each group. The CSR has both directions. O(n + m) time for a partition. */
export function groupTotals(input: Csr, { groups, arcs, sides }: TotalsOptions, context: KernelContext): Totals {
  const { memory } = context;
  const graph = withModerateWeights(input, memory);
  const { nodeCount, offsets, targets, weights } = graph;
  const { count, starts, members } = groups;
  const [innerEdges, outerEdges, densities, conductances] = [0, 0, 0, 0].map(() => memory.float64(count));
  const total = weights?.reduce((sum, weight) => sum + Math.abs(weight), 0) ?? targets.length;
  const latestGroup = memory.int32(nodeCount).fill(-1);
  /** The place in `members` of the latest neighbour that has counted the pair. */
  const seenFrom = memory.int32(nodeCount).fill(-1);
  const paired = arcs ?? graph;
  const meter = new WorkMeter(context);
  for (let group = 0; group < count; group++) {
    const size = starts[group + 1] - starts[group];
    let [volume, cut, orderedPairs, secondSide] = [0, 0, 0, 0];
    for (let i = starts[group]; i < starts[group + 1]; i++) latestGroup[members[i]] = group;
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      const node = members[i];
      for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) {
        const weight = weights === null ? 1 : Math.abs(weights[slot]);
        volume += weight;
        if (latestGroup[targets[slot]] === group) innerEdges[group] += 0.5;
        else [outerEdges[group], cut] = [outerEdges[group] + 1, cut + weight];
      }
      for (let slot = paired.offsets[node]; slot < paired.offsets[node + 1]; slot++) {
        const neighbour = paired.targets[slot];
        if (latestGroup[neighbour] === group && neighbour !== node && seenFrom[neighbour] !== i) orderedPairs++;
        seenFrom[neighbour] = i;
      }
      secondSide += sides?.[node] ?? 0;
      meter.fraction = i / members.length;
      meter.add(1 + offsets[node + 1] - offsets[node]);
    }
    densities[group] =
      orderedPairs && orderedPairs / (sides ? 2 * secondSide * (size - secondSide) : size * (size - 1));
    conductances[group] = cut && cut / Math.max(cut, Math.min(volume, total - volume));
  }
  memory.release(latestGroup, seenFrom, graph === input ? null : weights);
  return { innerEdges, outerEdges, densities, conductances };
}
