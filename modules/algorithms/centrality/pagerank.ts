/**
 * A node's PageRank is the share of its time that a walker spends there, if at each step it follows an edge with
 * chance `damping`, choosing by weight, and otherwise jumps. The CSR lists each node's predecessors.
 *
 * An iteration takes O(n + m) time, and shrinks the error by at least the factor `damping`.
 * @see L. Page, S. Brin, R. Motwani and T. Winograd, "The PageRank citation ranking", 1999.
 */
import type { Csr } from "../csr.ts";
import { NODES_PER_REPORT, type KernelContext } from "../kernel.ts";
import { withModerateWeights } from "../moderate-weights.ts";
import { nodeChunks } from "../sharing/chunks.ts";
import { share } from "../sharing/phase.ts";
import { withoutRepeats } from "../simple-graph.ts";

/** The ranks add up to 1, or are NaN if all rank was lost. */
export type Ranks = Readonly<{ ranks: Float64Array; converged: boolean }>;

type Iteration = Readonly<{ damping: number; tolerance: number; maxIterations: number }>;

export type PowerOptions = Iteration &
  Readonly<{
    /** Whether `tolerance` bounds the changes of an iteration together, or each of them. */
    bounds: "sum" | "each";
    /** Lets the lightest of parallel edges stand for them all. */
    mergesParallel?: boolean;
    /** Each adds up to 1. By default the walker starts anywhere and jumps anywhere. */
    start?: Float64Array;
    jumps?: Float64Array;
    /** Where it goes from a node without a way out. By default it jumps. */
    dangling?: Float64Array | "lost";
  }>;

/** Power iteration, whose every step is fixed, so that it stops at the same ranks as other implementations. */
export function powerPagerank(graph: Csr, options: PowerOptions, context: KernelContext): Ranks {
  const { damping, tolerance, maxIterations, start } = options;
  const { memory } = context;
  const walk = new Walk(options.mergesParallel ? withoutRepeats(graph, context, true) : graph, start, context);
  const converged = memory.scratch(() => {
    const chunks = nodeChunks(walk.graph, memory);
    const chunkCount = chunks.length - 1;
    const floats = (length: number): Float64Array => memory.shared<Float64Array>(Float64Array, length);
    const [changes, strandings] = [floats(chunkCount), floats(chunkCount)];
    const offers = [walk.offers, floats(graph.nodeCount)];
    const turn = floats(2);
    const { ranks, shares } = walk;
    const stepping = { graph: walk.graph, options, ranks, shares, offers, turn, chunks, changes, strandings };
    turn[STRANDED] = walk.offer(1);
    return share(RankStep, stepping, context, (round) => {
      for (let iteration = 0; iteration < maxIterations; iteration++) {
        const fraction = 1 - damping ** iteration;
        turn[CURRENT] = iteration % 2;
        round(0, chunkCount, () => fraction);
        turn[STRANDED] = strandings.reduce((sum, each) => sum + each);
        const change = changes.reduce((all, each) => (options.bounds === "sum" ? all + each : Math.max(all, each)));
        if (change <= tolerance) return true;
      }
      return false;
    });
  });
  return { ranks: walk.close(), converged };
}

/** The entries of `turn`: which of the two `offers` an iteration reads, and the rank of the nodes without a way out. */
const CURRENT = 0;
const STRANDED = 1;

type Stepping = Pick<Walk, "graph" | "ranks" | "shares"> &
  Readonly<{
    options: PowerOptions;
    /** An iteration reads one and writes the other. */
    offers: readonly Float64Array[];
    turn: Float64Array;
    chunks: Int32Array;
    /** By chunk. */
    changes: Float64Array;
    strandings: Float64Array;
  }>;

/** One power iteration for a range of nodes. */
export class RankStep {
  constructor(private readonly stepping: Stepping) {}

  work(chunk: number): void {
    const { graph, options, ranks, shares, turn, chunks, changes, strandings } = this.stepping;
    const { damping, bounds, jumps, dangling = jumps } = options;
    const offers = this.stepping.offers[turn[CURRENT]];
    const nextOffers = this.stepping.offers[1 - turn[CURRENT]];
    const evenly = 1 / graph.nodeCount;
    let change = 0;
    let stranded = 0;
    for (let node = chunks[chunk], end = chunks[chunk + 1]; node < end; node++) {
      const rescued = dangling === "lost" ? 0 : turn[STRANDED] * (dangling?.[node] ?? evenly);
      const rank = damping * (inflow(graph, offers, node) + rescued) + (1 - damping) * (jumps?.[node] ?? evenly);
      const step = Math.abs(rank - ranks[node]);
      change = bounds === "sum" ? change + step : Math.max(change, step);
      nextOffers[node] = (ranks[node] = rank) * shares[node];
      if (shares[node] === 0) stranded += rank;
    }
    changes[chunk] = change;
    strandings[chunk] = stranded;
  }
}

/**
 * The limit itself, for a walker that jumps anywhere. Gauss-Seidel sweeps use each new rank at once, and so need about
 * half as many iterations. `tolerance` bounds the changes of the last sweep together.
 * @see A. Arasu, J. Novak, A. Tomkins and J. Tomlin, "PageRank computation and the structure of the web", 2002.
 */
export function settledPagerank(graph: Csr, options: Iteration, context: KernelContext): Ranks {
  const { damping, tolerance, maxIterations } = options;
  const { nodeCount } = graph;
  const walk = new Walk(graph, undefined, context);
  const { ranks, offers, shares } = walk;
  // Without jumps a full step could swing for ever, or lose all rank.
  const stride = damping === 1 ? 0.5 : 1;
  let converged = false;
  for (let iteration = 0, total = 1; iteration < maxIterations && !converged; iteration++) {
    const jumped = (damping * walk.offer(1 / total) + 1 - damping) / nodeCount;
    let change = (total = 0);
    for (let node = 0; node < nodeCount; node++) {
      if (node % NODES_PER_REPORT === 0) context.progress(1 - damping ** iteration);
      const step = damping * inflow(walk.graph, offers, node) + jumped - ranks[node];
      offers[node] = (ranks[node] += stride * step) * shares[node];
      total += ranks[node];
      change += Math.abs(step);
    }
    converged = change <= tolerance;
  }
  return { ranks: walk.close(), converged };
}

function inflow({ offsets, targets, weights }: Csr, offers: Float64Array, node: number): number {
  const end = offsets[node + 1] | 0;
  let slot = offsets[node] | 0;
  let sum = 0;
  if (weights !== null) for (; slot < end; slot++) sum += offers[targets[slot]] * weights[slot];
  // Four at a time keeps more reads in flight, which saves a third.
  for (; slot + 3 < end; slot += 4)
    sum += offers[targets[slot]] + offers[targets[slot + 1]] + (offers[targets[slot + 2]] + offers[targets[slot + 3]]);
  for (; slot < end; slot++) sum += offers[targets[slot]];
  return sum;
}

class Walk {
  readonly ranks: Float64Array;
  /** By node: 1 over the weight of its outgoing edges, or 0 if they have none. */
  readonly shares: Float64Array;
  /** By node: the rank that it sends along each unit of weight. */
  readonly offers: Float64Array;
  readonly graph: Csr;

  constructor(
    private readonly input: Csr,
    start: Float64Array | undefined,
    private readonly context: KernelContext,
  ) {
    const { memory } = context;
    const { nodeCount, targets, weights } = (this.graph = withModerateWeights(input, memory));
    this.ranks = memory.shared<Float64Array>(Float64Array, nodeCount).fill(1 / nodeCount);
    if (start) this.ranks.set(start);
    this.offers = memory.shared<Float64Array>(Float64Array, nodeCount);
    const shares = (this.shares = memory.shared<Float64Array>(Float64Array, nodeCount));
    for (let slot = 0; slot < targets.length; slot++) shares[targets[slot]] += weights === null ? 1 : weights[slot];
    for (let node = 0; node < nodeCount; node++) shares[node] &&= 1 / shares[node];
  }

  /** Scales the ranks and renews the offers. Gives the rank of the nodes without a way out. */
  offer(scale: number): number {
    const { ranks, shares, offers } = this;
    let stranded = 0;
    for (let node = 0; node < ranks.length; node++) {
      offers[node] = (ranks[node] *= scale) * shares[node];
      if (shares[node] === 0) stranded += ranks[node];
    }
    return stranded;
  }

  close(): Float64Array {
    this.offer(1 / this.ranks.reduce((total, rank) => total + rank, 0));
    this.context.memory.release(this.shares, this.offers, this.graph === this.input ? null : this.graph.weights);
    return this.ranks;
  }
}
