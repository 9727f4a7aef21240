/**
 * A clique is a set of nodes that are adjacent in pairs. Each is found from its node that is peeled off first, among
 * that node's later neighbours. Those are at most d, the degeneracy, so sets of them are a few words of bits.
 *
 * Maximal cliques take O(d n 3^(d/3)) time, and so does counting all cliques. Listing all takes O(d) for each.
 * @see D. Eppstein, M. Löffler and D. Strash, "Listing all maximal cliques in sparse graphs in near-optimal time", 2010.
 * @see S. Jain and C. Seshadhri, "The power of pivoting for exact clique counting", 2020.
 */
import { bitCount, lowestBit } from "../bits.ts";
import type { Csr } from "../csr.ts";
import { stage, type KernelContext, type Steps } from "../kernel.ts";
import type { MemoryBudget } from "../memory-budget.ts";
import { LaterNeighbours, peeledGraph, type PeeledGraph } from "./later-neighbours.ts";

export type SizeBounds = Readonly<{ minSize: number; maxSize: number }>;

/**
 * "pivoted" gives sets that stand for all cliques, each once: a set's `optional` nodes may be left out at will.
 * It prunes only by the size without those.
 */
export type CliqueKind = "all" | "maximal" | "pivoted";

const STEPS_PER_PAUSE = 8192;

export class CliqueSearch {
  /** Of the clique that was yielded last. */
  optional = 0;
  /** From 0 to 1. */
  fraction = 0;
  readonly #near: LaterNeighbours;
  /** By depth, as sets of later neighbours: those that may join, those still to try, and those tried already. */
  readonly #candidates: Int32Array;
  readonly #untried: Int32Array;
  readonly #excluded: Int32Array;
  /** The earlier neighbours. At each depth, those adjacent to the whole clique come first. */
  readonly #earlier: Int32Array;
  readonly #earlierCount: Int32Array;
  readonly #pivots: Int32Array;
  readonly #optionalCount: Int32Array;
  readonly #clique: Int32Array;
  #steps = 0;

  constructor(
    private readonly peeled: PeeledGraph,
    private readonly kind: CliqueKind,
    private readonly bounds: SizeBounds,
    private readonly memory: MemoryBudget,
  ) {
    const depths = peeled.degeneracy + 1;
    const sets = (): Int32Array => memory.int32(depths * ((peeled.degeneracy + 31) >> 5));
    this.#near = new LaterNeighbours(peeled, memory);
    [this.#candidates, this.#untried, this.#excluded] = [sets(), sets(), sets()];
    [this.#earlierCount, this.#pivots, this.#optionalCount, this.#clique] = [0, 0, 0, 0].map(() =>
      memory.int32(depths),
    );
    this.#earlier = memory.int32(peeled.graph.nodeCount);
  }

  /** Each is a view that the next step overwrites. */
  *cliques(): Steps<Int32Array> {
    const { nodeCount } = this.peeled.graph;
    for (let node = 0; node < nodeCount; node++) {
      this.fraction = node / nodeCount;
      this.#start(node);
      for (let depth = 0, isNew = true; depth >= 0;) {
        if (isNew && this.#enter(depth)) yield this.#clique.subarray(0, depth + 1);
        isNew = this.#descend(depth);
        depth += isNew ? 1 : -1;
        if (++this.#steps < STEPS_PER_PAUSE) continue;
        this.#steps = 0;
        yield;
      }
    }
    this.#near.release();
    this.memory.release(this.#candidates, this.#untried, this.#excluded, this.#earlier);
    this.memory.release(this.#earlierCount, this.#pivots, this.#optionalCount, this.#clique);
  }

  #start(node: number): void {
    this.#steps += this.#near.open(node, this.kind === "maximal");
    const { laterCount, count, words } = this.#near;
    this.#clique[0] = node;
    for (let w = 0; w < words; w++) {
      this.#excluded[w] = 0;
      this.#candidates[w] = -1;
    }
    if (laterCount & 31) this.#candidates[words - 1] = (1 << laterCount) - 1;
    for (let i = laterCount; i < count; i++) this.#earlier[i - laterCount] = i;
    this.#earlierCount[0] = count - laterCount;
  }

  /** Chooses the candidates to try. True if the clique so far is a result. */
  #enter(depth: number): boolean {
    const { words, rows } = this.#near;
    const { minSize, maxSize } = this.bounds;
    const at = depth * words;
    const size = depth + 1;
    let left = 0;
    let excluded = this.#earlierCount[depth];
    for (let w = 0; w < words; w++) {
      left += bitCount(this.#candidates[at + w]);
      excluded |= this.#excluded[at + w];
    }
    this.optional = this.#optionalCount[depth];
    const least = size - this.optional;
    const goesOn = left > 0 && size + left >= minSize && (this.kind === "pivoted" ? least <= maxSize : size < maxSize);
    const pivot = (this.#pivots[depth] = goesOn && this.kind !== "all" ? this.#bestPivot(depth) : -1);
    for (let w = 0; w < words; w++)
      this.#untried[at + w] = goesOn ? this.#candidates[at + w] & (pivot < 0 ? -1 : ~rows[pivot * words + w]) : 0;
    if (size < minSize || least > maxSize) return false;
    return this.kind === "all" || (left === 0 && (this.kind === "pivoted" || excluded === 0));
  }

  /** The node adjacent to most candidates. Every maximal clique has a node that it is not adjacent to. */
  #bestPivot(depth: number): number {
    const { words } = this.#near;
    const at = depth * words;
    let best = -1;
    let most = -1;
    for (let w = 0; w < words; w++) {
      const word = this.#candidates[at + w] | (this.kind === "maximal" ? this.#excluded[at + w] : 0);
      for (let rest = word; rest !== 0; rest &= rest - 1) {
        const number = 32 * w + lowestBit(rest);
        const shared = this.#candidatesNextTo(number, at);
        if (shared > most) best = number;
        most = Math.max(most, shared);
      }
    }
    for (let i = 0; i < this.#earlierCount[depth]; i++) {
      const shared = this.#candidatesNextTo(this.#earlier[i], at);
      if (shared > most) best = this.#earlier[i];
      most = Math.max(most, shared);
    }
    return best;
  }

  #candidatesNextTo(number: number, at: number): number {
    const { words, rows } = this.#near;
    let shared = 0;
    for (let w = 0; w < words; w++) shared += bitCount(this.#candidates[at + w] & rows[number * words + w]);
    this.#steps++;
    return shared;
  }

  /** Adds the next untried candidate to the clique. False if there is none. */
  #descend(depth: number): boolean {
    const { words, rows } = this.#near;
    const at = depth * words;
    const next = at + words;
    const candidates = this.#candidates;
    const untried = this.#untried;
    const excluded = this.#excluded;
    const earlier = this.#earlier;
    let word = 0;
    while (word < words && untried[at + word] === 0) word++;
    if (word === words) return false;
    // The pivot goes first, so that its branch has all of its neighbours.
    const pivot = this.#pivots[depth];
    const takesPivot = this.kind === "pivoted" && (untried[at + (pivot >> 5)] & (1 << pivot)) !== 0;
    const chosen = takesPivot ? pivot : 32 * word + lowestBit(untried[at + word]);
    const home = chosen >> 5;
    const bit = 1 << chosen;
    for (let w = 0; w < words; w++) {
      candidates[next + w] = candidates[at + w] & rows[chosen * words + w];
      excluded[next + w] = excluded[at + w] & rows[chosen * words + w];
    }
    untried[at + home] &= ~bit;
    candidates[at + home] &= ~bit;
    excluded[at + home] |= bit;
    let kept = 0;
    for (let i = 0; i < this.#earlierCount[depth]; i++) {
      const other = earlier[i];
      if ((rows[other * words + home] & bit) === 0) continue;
      earlier[i] = earlier[kept];
      earlier[kept++] = other;
    }
    this.#earlierCount[depth + 1] = kept;
    this.#optionalCount[depth + 1] = this.#optionalCount[depth] + Number(takesPivot);
    this.#clique[depth + 1] = this.#near.nodeAt(chosen);
    return true;
  }
}

export type CliqueCount = Readonly<{ count: bigint; largest: number }>;

/** How many cliques there are within the bounds, and the size of the largest of them. The CSR has both directions. */
export function countCliques(
  graph: Csr,
  options: SizeBounds & Readonly<{ maximal: boolean }>,
  context: KernelContext,
): CliqueCount {
  const peeled = peeledGraph(graph, {}, stage(context, 0, 0.05));
  const search = new CliqueSearch(peeled, options.maximal ? "maximal" : "pivoted", options, context.memory);
  const span = peeled.degeneracy + 2;
  /** By required nodes, then by optional ones. */
  const tally = context.memory.float64(span * span);
  for (const clique of search.cliques()) {
    if (clique === undefined) context.progress(0.05 + 0.95 * search.fraction);
    else tally[(clique.length - search.optional) * span + search.optional]++;
  }
  let count = 0n;
  let largest = 0;
  tally.forEach((sets, cell) => {
    const [required, optional] = [Math.floor(cell / span), cell % span];
    for (let taken = 0, ways = 1n; sets > 0 && taken <= optional && required + taken <= options.maxSize; taken++) {
      if (required + taken >= options.minSize)
        [count, largest] = [count + ways * BigInt(sets), Math.max(largest, required + taken)];
      ways = (ways * BigInt(optional - taken)) / BigInt(taken + 1);
    }
  });
  context.memory.release(tally, peeled.laterEnd, peeled.graph.offsets, peeled.graph.targets);
  return { count, largest };
}
