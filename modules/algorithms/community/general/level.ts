import { NODES_PER_REPORT, type KernelContext } from "../../kernel.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import { membersByGroup, type Partition } from "../../partition.ts";
import type { Posed } from "./model.ts";

/** Each of its nodes stands for one or more of the graph's. */
export type Level = Pick<Posed, "graph" | "masses"> &
  Readonly<{
    /** How many. */
    sizes: Int32Array;
    /** 1 if one of them is fixed. Such a node never moves, so two never meet in a community. */
    pinned: Uint8Array;
  }>;

/** Adds up the weight from some nodes to each label around them. The weights may be negative. */
export class SignedTally {
  readonly weightTo: Float64Array;
  /** Those that have been met, in that order. */
  readonly labels: Int32Array;
  count = 0;
  readonly #isMet: Uint8Array;

  constructor(labelCount: number, memory: MemoryBudget) {
    this.weightTo = memory.float64(labelCount);
    this.labels = memory.int32(labelCount + 1);
    this.#isMet = memory.uint8(labelCount);
  }

  add({ offsets, targets, weights }: Level["graph"], node: number, labelOf: Int32Array): void {
    const { weightTo, labels } = this;
    const isMet = this.#isMet;
    let { count } = this;
    for (let slot = offsets[node] | 0, end = offsets[node + 1] | 0; slot < end; slot++) {
      const label = labelOf[targets[slot]];
      weightTo[label] += weights[slot];
      // Always written and sometimes kept, as a branch here is mispredicted half of the time.
      labels[count] = label;
      count += isMet[label] ^ 1;
      isMet[label] = 1;
    }
    this.count = count;
  }

  /** Lists a label to which no edge need lead. */
  include(label: number): void {
    if (this.#isMet[label] === 0) this.#isMet[(this.labels[this.count++] = label)] = 1;
  }

  clear(): void {
    const { weightTo, labels, count } = this;
    for (let i = 0; i < count; i++) weightTo[labels[i]] = this.#isMet[labels[i]] = 0;
    this.count = 0;
  }
}

/** The level with one node for each group. Edges inside a group are dropped, as they count in every partition alike. */
export function mergeGroups(level: Level, partition: Partition, context: KernelContext): Level {
  const { memory } = context;
  const { groupOf, count } = partition;
  const width = level.masses.length / groupOf.length;
  const capacity = Math.min(crossingSlots(level.graph, groupOf), count * (count - 1));
  const [offsets, targets, weights] = [memory.uint32(count + 1), memory.int32(capacity), memory.float64(capacity)];
  const [masses, sizes, pinned] = [memory.float64(count * width), memory.int32(count), memory.uint8(count)];
  let filled = 0;
  memory.scratch(() => {
    const { starts, members } = membersByGroup(partition, memory);
    const tally = new SignedTally(count, memory);
    for (let group = 0; group < count; offsets[++group] = filled) {
      for (let i = starts[group]; i < starts[group + 1]; i++) {
        const node = members[i];
        if (i % NODES_PER_REPORT === 0) context.progress(i / members.length);
        tally.add(level.graph, node, groupOf);
        for (let j = 0; j < width; j++) masses[group * width + j] += level.masses[node * width + j];
        sizes[group] += level.sizes[node];
        pinned[group] |= level.pinned[node];
      }
      for (let i = 0; i < tally.count; i++) {
        const other = tally.labels[i];
        if (other === group) continue;
        targets[filled] = other;
        weights[filled++] = tally.weightTo[other];
      }
      tally.clear();
    }
  });
  const graph = {
    nodeCount: count,
    offsets,
    targets: targets.subarray(0, filled),
    weights: weights.subarray(0, filled),
  };
  return { graph, masses, sizes, pinned };
}

function crossingSlots({ nodeCount, offsets, targets }: Level["graph"], groupOf: Int32Array): number {
  let count = 0;
  for (let node = 0; node < nodeCount; node++)
    for (let slot = offsets[node] | 0, end = offsets[node + 1] | 0; slot < end; slot++)
      count += +(groupOf[targets[slot]] !== groupOf[node]);
  return count;
}
