import { lengthOf, listAt, transposed, type Cover } from "../../cover.ts";
import type { Csr } from "../../csr.ts";
import { ListsBuilder, type Lists } from "../../int-list.ts";
import { stage, type KernelContext } from "../../kernel.ts";
import { WorkMeter } from "../../work-meter.ts";

/** Only the nodes with a 1 in `counted` are in the covers, or count at all. */
export type CoverPair = Readonly<{ first: Cover; second: Cover; counted: Uint8Array }>;

/**
 * How alike two covers are. Both measures are 1 for equal covers. The CSR is not read.
 * @see A. F. McDaid, D. Greene and N. Hurley, "Normalized mutual information to evaluate overlapping community finding algorithms", 2011.
 * @see L. M. Collins and C. W. Dent, "Omega: a general formulation of the Rand index of cluster recovery suitable for non-disjoint solutions", 1988.
 */
export function coverAgreement(
  _: Csr,
  pair: CoverPair,
  context: KernelContext,
): Readonly<{ nmi: number; omega: number }> {
  const { first, second, counted } = pair;
  const nodes = counted.reduce((sum, each) => sum + each, 0);
  return context.memory.scratch(() => {
    const one = entropies(first, second, nodes, stage(context, 0, 0.1));
    const other = entropies(second, first, nodes, stage(context, 0.1, 0.2));
    const [most, omega] = [Math.max(one.alone, other.alone), omegaIndex(pair, nodes, stage(context, 0.2, 1))];
    const shared = (one.alone - one.given + other.alone - other.given) / 2;
    return { nmi: most === 0 ? 1 : Math.max(0, shared / most), omega };
  });
}

/** Each community is a yes-or-no variable. These are the sums of their entropies, alone and given the best match in `other`. */
function entropies(
  cover: Cover,
  other: Cover,
  nodes: number,
  context: KernelContext,
): { alone: number; given: number } {
  const h = (count: number): number => (count > 0 ? -count * Math.log(count / nodes) : 0);
  const entropy = (size: number): number => h(size) + h(nodes - size);
  /** A community that is more like the complement of the other explains nothing. */
  const conditional = (size: number, otherSize: number, both: number): number => {
    const alike = h(both) + h(nodes - size - otherSize + both);
    const unlike = h(size - both) + h(otherSize - both);
    return alike >= unlike ? alike + unlike - entropy(otherSize) : Infinity;
  };
  const overlaps = new Counter(other.byGroup.count, context);
  /** A disjoint community matters only by its size, and there are few different sizes. */
  const bySize = new Map<number, number>();
  const tallySize = (group: number, step: number): void => {
    const size = lengthOf(other.byGroup, group);
    bySize.set(size, (bySize.get(size) ?? 0) + step);
  };
  for (let group = 0; group < other.byGroup.count; group++) tallySize(group, 1);
  let [alone, given] = [0, 0];
  for (let group = 0; group < cover.byGroup.count; group++) {
    const size = lengthOf(cover.byGroup, group);
    let least = entropy(size);
    overlaps.meter.fraction = group / cover.byGroup.count;
    overlaps.meter.add(bySize.size);
    overlaps.addLists(listAt(cover.byGroup, group), other.byNode);
    for (const met of overlaps.met) {
      least = Math.min(least, conditional(size, lengthOf(other.byGroup, met), overlaps.counts[met]));
      tallySize(met, -1);
    }
    for (const [otherSize, disjoint] of bySize)
      if (disjoint > 0) least = Math.min(least, conditional(size, otherSize, 0));
    for (const met of overlaps.met) tallySize(met, 1);
    overlaps.clear();
    alone += entropy(size);
    given += least;
  }
  return { alone, given };
}

/**
 * The share of pairs that are in equally many communities together in both covers, less chance. Nodes with the same
 * communities in both form a class, so the time is that of the pairs of classes that share a community.
 */
function omegaIndex({ first, second, counted }: CoverPair, nodes: number, context: KernelContext): number {
  const { memory } = context;
  const { sizes, representatives } = classesOf([first, second], counted, context);
  const sides = [first, second].map(({ byNode, byGroup }) => {
    const builder = new ListsBuilder(memory);
    for (const node of representatives) builder.end(listAt(byNode, node));
    const groups = builder.finish();
    // `pairs` is by the number of communities that a pair shares.
    const [classes, pairs] = [transposed(groups, byGroup.count, memory), memory.float64(byGroup.count + 1)];
    return { groups, classes, pairs, shared: new Counter(sizes.length, context) };
  });
  let differing = 0;
  for (let kind = 0; kind < sizes.length; kind++) {
    for (const { groups, classes, shared } of sides) {
      shared.meter.fraction = kind / sizes.length;
      shared.addLists(listAt(groups, kind), classes);
    }
    sides.forEach(({ shared, pairs }, side) => {
      const opposite = sides[1 - side].shared.counts;
      for (const other of shared.met) {
        const count = (sizes[kind] * (sizes[other] - +(other === kind))) / 2;
        pairs[shared.counts[other]] += count;
        if (side === 0 ? opposite[other] !== shared.counts[other] : opposite[other] === 0) differing += count;
      }
    });
    for (const { shared } of sides) shared.clear();
  }
  if (differing === 0) return 1;
  const all = (nodes * (nodes - 1)) / 2;
  for (const { pairs } of sides) pairs[0] = pairs.reduce((left, count) => left - count, all);
  const expected = sides[0].pairs.reduce((sum, count, i) => sum + (count / all) * ((sides[1].pairs[i] ?? 0) / all), 0);
  return 1 - differing / all / (1 - expected);
}

/** Each community splits the classes that it meets. */
function classesOf(
  covers: readonly Cover[],
  counted: Uint8Array,
  { memory }: KernelContext,
): Record<"sizes" | "representatives", Int32Array> {
  const labelCount = covers.reduce((sum, { byGroup }) => sum + byGroup.members.length, 1);
  const [labels, splitInto] = [memory.int32(counted.length), memory.int32(labelCount)];
  let next = 1;
  for (const { byGroup } of covers) {
    for (let group = 0; group < byGroup.count; group++) {
      const firstNew = next;
      for (const node of listAt(byGroup, group)) {
        if (splitInto[labels[node]] < firstNew) splitInto[labels[node]] = next++;
        labels[node] = splitInto[labels[node]];
      }
    }
  }
  const numberPlusOne = splitInto.fill(0);
  const [sizes, representatives] = [memory.int32(counted.length), memory.int32(counted.length)];
  let count = 0;
  for (let node = 0; node < counted.length; node++) {
    if (counted[node] === 0) continue;
    const kind = (numberPlusOne[labels[node]] ||= ++count) - 1;
    sizes[kind]++;
    representatives[kind] = node;
  }
  return { sizes: sizes.subarray(0, count), representatives: representatives.subarray(0, count) };
}

/** Counts how often each item occurs in some lists. */
class Counter {
  readonly counts: Int32Array;
  readonly meter: WorkMeter;
  readonly #met: Int32Array;
  #metCount = 0;

  constructor(itemCount: number, context: KernelContext) {
    this.counts = context.memory.int32(itemCount);
    this.#met = context.memory.int32(itemCount);
    this.meter = new WorkMeter(context);
  }

  get met(): Int32Array {
    return this.#met.subarray(0, this.#metCount);
  }

  addLists(indices: Int32Array, lists: Lists): void {
    const { starts, members } = lists;
    for (const index of indices) {
      for (let i = starts[index]; i < starts[index + 1]; i++)
        if (this.counts[members[i]]++ === 0) this.#met[this.#metCount++] = members[i];
      this.meter.add(1 + lengthOf(lists, index));
    }
  }

  clear(): void {
    for (let i = 0; i < this.#metCount; i++) this.counts[this.#met[i]] = 0;
    this.#metCount = 0;
  }
}
