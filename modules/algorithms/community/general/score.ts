import { lengthOf, type Cover } from "../../cover.ts";
import type { Csr } from "../../csr.ts";
import { stage, type KernelContext } from "../../kernel.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import { WorkMeter } from "../../work-meter.ts";
import { poseProblem } from "../primitives/objective.ts";
import { costOf, poseModel, type Model, type Posed } from "./model.ts";

/** Without a `model`, the objective is plain modularity and the CSR has both directions. */
export type ScoreOptions = Readonly<{ cover: Cover; model?: Model; resolution: number }>;

/**
 * The objective's value. A node in no community counts as alone, and one in k communities belongs to each by 1/k. For a
 * partition that is the plain value, and for a cover its extension by Shen and others.
 *
 * O(n * width + m) time for a partition. A node's edges are read once for each of its communities.
 * @see H. Shen, X. Cheng, K. Cai and M.-B. Hu, "Detect overlapping and hierarchical community structure in networks", 2009.
 */
export function score(input: Csr, { cover, model, resolution }: ScoreOptions, context: KernelContext): number {
  const { memory } = context;
  const { byNode, byGroup } = cover;
  return memory.scratch(() => {
    const { graph, masses, ownWorths, pricing, unit } = model
      ? { unit: 1, ...poseModel(input, model, resolution, stage(context, 0, 0.5)) }
      : posePlain(input, resolution, memory);
    const { offsets, targets, weights } = graph;
    const { width } = pricing;
    /** Of the members of the community at hand, and 0 for all others. */
    const shares = memory.float64(graph.nodeCount);
    const sums = memory.float64(width);
    const meter = new WorkMeter(stage(context, 0.5, 1));
    let value = 0;
    for (let group = 0; group < byGroup.count; group++) {
      const [from, to] = [byGroup.starts[group], byGroup.starts[group + 1]];
      meter.fraction = from / byGroup.members.length;
      for (let i = from; i < to; i++) shares[byGroup.members[i]] = 1 / lengthOf(byNode, byGroup.members[i]);
      for (let i = from; i < to; i++) {
        const node = byGroup.members[i];
        let inner = 0;
        for (let slot = offsets[node]; slot < offsets[node + 1]; slot++)
          inner += targets[slot] === node ? 0 : (weights === null ? 1 : weights[slot]) * shares[targets[slot]];
        value += shares[node] * (inner / 2 + shares[node] * ownWorths[node]);
        for (let j = 0; j < width; j++) sums[j] += shares[node] * masses[node * width + j];
        meter.add(width + offsets[node + 1] - offsets[node]);
      }
      value -= costOf(sums, pricing);
      sums.fill(0);
      for (let i = from; i < to; i++) shares[byGroup.members[i]] = 0;
    }
    for (let node = 0; node < graph.nodeCount; node++)
      if (lengthOf(byNode, node) === 0)
        value += ownWorths[node] - costOf(masses.subarray(node * width, (node + 1) * width), pricing);
    return unit && value / unit;
  });
}

/** It copies no edges, so its weights are in the graph's own `unit`. */
function posePlain(
  input: Csr,
  resolution: number,
  memory: MemoryBudget,
): Omit<Posed, "graph"> & { graph: Csr; unit: number } {
  const { finest, objective } = poseProblem(input, { resolution }, memory);
  const { nodeCount, offsets, targets, weights } = finest.graph;
  const ownWorths = memory.float64(nodeCount);
  for (let node = 0; node < nodeCount; node++)
    for (let slot = offsets[node]; slot < offsets[node + 1]; slot++)
      if (targets[slot] === node) ownWorths[node] += (weights === null ? 1 : weights[slot]) / 2;
  const pricing = { width: 1, prices: [objective.price], partners: [0], attractsStrangers: false };
  return { ownWorths, pricing, unit: objective.totalWeight, ...finest };
}
