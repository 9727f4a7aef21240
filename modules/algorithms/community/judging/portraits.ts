import { lengthOf, listAt, type Cover } from "../../cover.ts";
import type { Csr } from "../../csr.ts";
import type { Lists } from "../../int-list.ts";
import type { KernelContext } from "../../kernel.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import { WorkMeter } from "../../work-meter.ts";

export type PortraitOptions = Readonly<{
  cover: Cover;
  /** The most items of each kind for one community. */
  top: number;
  /** Each is a kind of trait, such as labels: for each node, the numbers of those that it has. */
  traits: readonly Readonly<{ byNode: Lists; count: number }>[];
}>;

/** Community c has the items from `starts[c]` up to `starts[c + 1]`, best first, each with its amount. */
export type Rankings = Readonly<{ starts: Int32Array; items: Int32Array; amounts: Float64Array }>;

export type Portraits = Readonly<{
  /** Members, by the weight of their edges to other members. */
  central: Rankings;
  /** Other communities, by the weight of the edges to their nodes. */
  ties: Rankings;
  /** For each kind: the traits that set a community apart, with the number of members that have them. */
  traits: readonly Rankings[];
  /** For each kind and trait, how many nodes have it. */
  totals: readonly Int32Array[];
}>;

/** A trait is telling if the G-test says so at a level of about 5%, and if it is this much more common than elsewhere. */
const LEAST = { statistic: 3.84, lift: 1.2, members: 2 };

/** The CSR has both directions. O(n + m + the traits of all nodes) time for a partition. */
export function portraits(graph: Csr, { cover, top, traits }: PortraitOptions, context: KernelContext): Portraits {
  const { memory } = context;
  const { nodeCount, offsets, targets, weights } = graph;
  const { byGroup, byNode } = cover;
  const totals = traits.map(({ byNode, count }) => {
    const counts = memory.int32(count);
    for (const trait of byNode.members) counts[trait]++;
    return counts;
  });
  const central = new Ranker(byGroup.count, nodeCount, top, memory);
  const ties = new Ranker(byGroup.count, byGroup.count, top, memory);
  const telling = traits.map(({ count }) => new Ranker(byGroup.count, count, top, memory));
  const latestGroup = memory.int32(nodeCount).fill(-1);
  const meter = new WorkMeter(context);
  for (let group = 0; group < byGroup.count; group++) {
    const members = listAt(byGroup, group);
    meter.fraction = byGroup.starts[group] / byGroup.members.length;
    for (const node of members) latestGroup[node] = group;
    for (const node of members) {
      central.add(node, 0);
      for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) {
        const other = targets[slot];
        const weight = weights === null ? 1 : weights[slot];
        if (latestGroup[other] === group) central.add(node, other === node ? 0 : weight);
        else for (let i = byNode.starts[other]; i < byNode.starts[other + 1]; i++) ties.add(byNode.members[i], weight);
        meter.add(1 + lengthOf(byNode, other));
      }
      traits.forEach(({ byNode: { starts, members } }, kind) => {
        for (let i = starts[node]; i < starts[node + 1]; i++) telling[kind].add(members[i], 1);
        meter.add(1 + starts[node + 1] - starts[node]);
      });
    }
    central.end((_, amount) => amount);
    ties.end((_, amount) => (amount > 0 ? amount : NaN));
    telling.forEach((ranker, kind) =>
      ranker.end((trait, count) => evidence(count, members.length, totals[kind][trait], nodeCount)),
    );
  }
  memory.release(latestGroup);
  return { central: central.finish(), ties: ties.finish(), traits: telling.map((ranker) => ranker.finish()), totals };
}

/** The G statistic of a trait that `count` of `size` members have, and `total` of all nodes. NaN unless it is telling. */
function evidence(count: number, size: number, total: number, nodeCount: number): number {
  const [outside, others] = [total - count, nodeCount - size];
  if (count < LEAST.members || !(count / size >= (LEAST.lift * outside) / others)) return NaN;
  const term = (observed: number, row: number, column: number): number =>
    observed && 2 * observed * Math.log((observed * nodeCount) / (row * column));
  const lacking = nodeCount - total;
  const statistic =
    term(count, size, total) +
    term(size - count, size, lacking) +
    term(outside, others, total) +
    term(others - outside, others, lacking);
  return statistic >= LEAST.statistic ? statistic : NaN;
}

/** Adds up amounts by item for one community after another, and keeps the best of each. */
class Ranker {
  readonly #starts: Int32Array;
  #items: Int32Array;
  #amounts: Float64Array;
  #group = 0;
  /** By item, and NaN until the community meets it. */
  readonly #sums: Float64Array;
  readonly #met: Int32Array;
  #metCount = 0;

  constructor(
    groupCount: number,
    itemCount: number,
    private readonly top: number,
    private readonly memory: MemoryBudget,
  ) {
    this.#starts = memory.int32(groupCount + 1);
    this.#items = memory.int32(top);
    this.#amounts = memory.float64(top);
    this.#sums = memory.float64(itemCount).fill(NaN);
    this.#met = memory.int32(itemCount);
  }

  add(item: number, amount: number): void {
    if (Number.isNaN(this.#sums[item])) this.#sums[(this.#met[this.#metCount++] = item)] = amount;
    else this.#sums[item] += amount;
  }

  /** An item whose score is NaN is left out. Of two with one score, the lower comes first. */
  end(scoreOf: (item: number, amount: number) => number): void {
    const best: { item: number; score: number }[] = [];
    for (const item of this.#met.subarray(0, this.#metCount)) {
      const score = scoreOf(item, this.#sums[item]);
      const place = best.findLastIndex((each) => each.score > score || (each.score === score && each.item < item)) + 1;
      if (place < this.top && !Number.isNaN(score)) best.splice(place, 0, { item, score });
      if (best.length > this.top) best.pop();
    }
    let filled = this.#starts[this.#group];
    if (filled + best.length > this.#items.length) this.#grow();
    for (const { item } of best) [this.#items[filled], this.#amounts[filled++]] = [item, this.#sums[item]];
    this.#starts[++this.#group] = filled;
    for (const item of this.#met.subarray(0, this.#metCount)) this.#sums[item] = NaN;
    this.#metCount = 0;
  }

  finish(): Rankings {
    this.memory.release(this.#sums, this.#met);
    return { starts: this.#starts, items: this.#items, amounts: this.#amounts };
  }

  #grow(): void {
    const [items, amounts] = [this.memory.int32(2 * this.#items.length), this.memory.float64(2 * this.#items.length)];
    items.set(this.#items);
    amounts.set(this.#amounts);
    this.memory.release(this.#items, this.#amounts);
    [this.#items, this.#amounts] = [items, amounts];
  }
}
