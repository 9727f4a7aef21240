/**
 * Moves single nodes between modules to shorten the map equation. With h(x) = x log2 x, and as shares of the
 * graph's total degree a node's degree p, a module's volume P and the weight q that leaves a module:
 *
 *     L = h(sum of q)  +  sum over modules of [ h(q + P) - 2 h(q) ]  -  sum over nodes of h(p)
 *
 * The last sum is the same for every partition, and a move changes only the first term and two brackets.
 *
 * Directed flow is the same graph with the mean of both directions, and for each node a surplus: half of what leaves it
 * less what enters. A module whose surpluses add up to d is left with q + d and entered with q - d, which replace the two q.
 *
 * Invariant: every move shortens L, so the sweeps end.
 */
import type { Csr } from "../../csr.ts";
import { NODES_PER_REPORT, type KernelContext } from "../../kernel.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import type { Random } from "../../random.ts";
import { Neighbourhood } from "../primitives/neighbourhood.ts";
import { Sweeps } from "../primitives/sweeps.ts";

/** `surpluses` are by node, in the units of the weights. */
export type FlowGraph = Csr & Readonly<{ surpluses?: Float64Array }>;

export type FlowMovingOptions = Readonly<{
  /** In bits. A sweep that saves no more than this is the last. */
  tolerance: number;
  random: Random;
  /** Lets a node join only a module whose label is a node in its own group. */
  within?: Int32Array;
}>;

/** A saving of fewer bits may be a rounding error. */
const NOISE = 1e-13;

/** x log2 x. Rounding can leave an empty module with a flow just under 0. */
function h(x: number): number {
  return x > 0 ? x * Math.log(x) * Math.LOG2E : 0;
}

function bracket(exit: number, volume: number, surplus: number): number {
  return h(exit + volume) - (surplus === 0 ? 2 * h(exit) : h(exit + surplus) + h(exit - surplus));
}

/** Improves `moduleOf` in place. Each label is below the number of nodes, before and after. */
export function moveByFlow(
  graph: FlowGraph,
  moduleOf: Int32Array,
  options: FlowMovingOptions,
  context: KernelContext,
): void {
  const { tolerance, random, within } = options;
  const modules = new FlowModules(graph, moduleOf, context);
  const sweeps = new Sweeps(graph.nodeCount, random, context);
  const visitor = { visit: (from: number, to: number) => modules.visit(from, to, within) };
  for (let saved = Infinity; saved > tolerance;) saved = sweeps.next(visitor);
  modules.release(context.memory);
  sweeps.release();
}

/** The two-level map equation, in bits. It is 0 for a graph without weight. */
export function codelength(graph: FlowGraph, moduleOf: Int32Array, context: KernelContext): number {
  const modules = new FlowModules(graph, moduleOf, context);
  const bits = modules.codelength();
  modules.release(context.memory);
  return bits;
}

class FlowModules {
  /** Turns a weight into a share of the total degree. */
  readonly #scale: number;
  readonly #flows: Float64Array;
  /** A node's flow without its loops. */
  readonly #outflows: Float64Array;
  readonly #volumes: Float64Array;
  readonly #exits: Float64Array;
  readonly #surpluses: Float64Array;
  readonly #brackets: Float64Array;
  readonly #sizes: Int32Array;
  /** A stack of the labels that no node has. */
  readonly #unused: Int32Array;
  readonly #settled: Uint8Array;
  readonly #around: Neighbourhood;
  #unusedCount = 0;
  #totalExit = 0;

  constructor(
    private readonly graph: FlowGraph,
    private readonly moduleOf: Int32Array,
    context: KernelContext,
  ) {
    const { nodeCount } = graph;
    const { memory } = context;
    this.#flows = memory.float64(nodeCount);
    this.#outflows = memory.float64(nodeCount);
    this.#volumes = memory.float64(nodeCount);
    this.#exits = memory.float64(nodeCount);
    this.#surpluses = memory.float64(nodeCount);
    this.#brackets = memory.float64(nodeCount);
    this.#sizes = memory.int32(nodeCount);
    this.#unused = memory.int32(nodeCount);
    this.#settled = memory.uint8(nodeCount);
    this.#around = new Neighbourhood(nodeCount, memory);
    let totalDegree = 0;
    for (let node = 0; node < nodeCount; node++) {
      if (node % NODES_PER_REPORT === 0) context.progress(0);
      totalDegree += this.#measure(node);
    }
    const scale = (this.#scale = totalDegree > 0 ? 1 / totalDegree : 0);
    for (let i = 0; i < nodeCount; i++) {
      this.#flows[i] *= scale;
      this.#outflows[i] *= scale;
      this.#totalExit += this.#exits[i] *= scale;
      this.#brackets[i] = bracket(this.#exits[i], (this.#volumes[i] *= scale), (this.#surpluses[i] *= scale));
      if (this.#sizes[i] === 0) this.#unused[this.#unusedCount++] = i;
    }
  }

  codelength(): number {
    let bits = h(this.#totalExit);
    for (let i = 0; i < this.#flows.length; i++) bits += this.#brackets[i] - h(this.#flows[i] - this.#surplusOf(i));
    return Math.max(0, bits);
  }

  /** Returns the bits saved. */
  visit(from: number, to: number, within: Int32Array | undefined): number {
    let saved = 0;
    for (let node = from; node < to; node++) if (this.#settled[node] === 0) saved += this.#place(node, within);
    return saved;
  }

  release(memory: MemoryBudget): void {
    memory.release(this.#flows, this.#outflows, this.#volumes, this.#exits, this.#surpluses, this.#brackets);
    memory.release(this.#sizes, this.#unused, this.#settled);
    this.#around.release(memory);
  }

  #surplusOf(node: number): number {
    return (this.graph.surpluses?.[node] ?? 0) * this.#scale;
  }

  #place(node: number, within: Int32Array | undefined): number {
    const around = this.#around;
    const exits = this.#exits;
    const volumes = this.#volumes;
    const brackets = this.#brackets;
    const { weightTo, communities } = around;
    const home = this.moduleOf[node];
    const flow = this.#flows[node];
    const outflow = this.#outflows[node];
    const surplus = this.#surplusOf(node);
    const surpluses = this.#surpluses;
    around.add(this.graph, node, this.moduleOf);
    // An edge between a node and its module is flow in both directions.
    const bothWays = 2 * this.#scale;
    const tiedHome = bothWays * weightTo[home] - 2 * (flow - outflow);
    const exitWhenAlone = this.#totalExit + tiedHome;
    const homeWithout = bracket(exits[home] - outflow + tiedHome, volumes[home] - flow, surpluses[home] - surplus);
    const staying = h(this.#totalExit) + brackets[home] - homeWithout;
    let best = home;
    let bestCost = staying - NOISE;
    let bestTied = 0;
    for (let i = 0, { count } = around, lastTied = 0, index = 0; i < count; i++) {
      const module = communities[i];
      const tied = bothWays * weightTo[module];
      weightTo[module] = 0;
      if (module === home || (within !== undefined && within[module] !== within[node])) continue;
      // Many modules are one edge away, and share this logarithm.
      if (tied !== lastTied) index = h(exitWhenAlone - (lastTied = tied));
      const joined = bracket(exits[module] + outflow - tied, volumes[module] + flow, surpluses[module] + surplus);
      const cost = index + joined - brackets[module];
      if (cost >= bestCost) continue;
      best = module;
      bestCost = cost;
      bestTied = tied;
    }
    around.count = 0;
    if (within === undefined && this.#sizes[home] > 1) {
      const cost = h(exitWhenAlone) + bracket(outflow, flow, surplus);
      if (cost < bestCost) [best, bestCost, bestTied] = [this.#unused[--this.#unusedCount], cost, 0];
    }
    if (best !== home) {
      exits[home] += tiedHome - outflow;
      volumes[home] -= flow;
      surpluses[home] -= surplus;
      brackets[home] = homeWithout;
      brackets[best] = bracket(
        (exits[best] += outflow - bestTied),
        (volumes[best] += flow),
        (surpluses[best] += surplus),
      );
      this.#totalExit = exitWhenAlone - bestTied;
      this.#relabel(node, best);
    }
    this.#settled[node] = 1;
    return best === home ? 0 : staying - bestCost;
  }

  #relabel(node: number, joined: number): void {
    const { moduleOf } = this;
    const { offsets, targets } = this.graph;
    if (--this.#sizes[moduleOf[node]] === 0) this.#unused[this.#unusedCount++] = moduleOf[node];
    this.#sizes[(moduleOf[node] = joined)]++;
    for (let slot = offsets[node], end = offsets[node + 1]; slot < end; slot++) {
      if (moduleOf[targets[slot]] !== joined) this.#settled[targets[slot]] = 0;
    }
  }

  #measure(node: number): number {
    const { moduleOf } = this;
    const { offsets, targets, weights } = this.graph;
    const module = moduleOf[node];
    let [flow, outflow, exit] = [0, 0, 0];
    for (let slot = offsets[node], end = offsets[node + 1]; slot < end; slot++) {
      const weight = weights === null ? 1 : weights[slot];
      flow += weight;
      outflow += weight * +(targets[slot] !== node);
      exit += weight * +(moduleOf[targets[slot]] !== module);
    }
    this.#flows[node] = flow;
    this.#outflows[node] = outflow;
    this.#volumes[module] += flow;
    this.#exits[module] += exit;
    this.#surpluses[module] += this.graph.surpluses?.[node] ?? 0;
    this.#sizes[module]++;
    return flow;
  }
}
