import { sumPreceding } from "../csr.ts";
import { IntList } from "../int-list.ts";
import type { KernelContext } from "../kernel.ts";
import type { MemoryBudget } from "../memory-budget.ts";
import { WorkMeter } from "../work-meter.ts";

/** Calls `arc` for each arc, the same ones each time. */
export type ArcSource = (arc: (from: number, to: number, capacity: number) => void) => void;

const UNREACHED = 0;

/** A breadth-first search in the residual graph, away from the source or towards the target. */
class Search {
  /** The first `count` are the nodes reached, and those from `head` on are its last layer. */
  readonly reached: Int32Array;
  count = 0;
  head = 0;
  /** The label of the last layer, and the number of arcs that its nodes have. */
  label = UNREACHED;
  volume = 0;

  /** A node at distance d gets the label `sign * (d + 1)`. */
  constructor(
    readonly sign: 1 | -1,
    nodeCount: number,
    memory: MemoryBudget,
  ) {
    this.reached = memory.int32(nodeCount);
  }
}

/**
 * Maximum flows in one network, each from no flow at all, in time proportional to what it explores. Each phase finds the
 * distances in the residual graph, and saturates all shortest paths: O(n^2 m) at worst, O(m sqrt(m)) with unit capacities,
 * and a few phases in practice. It searches from both ends until they meet, which in a small world is long before either
 * has seen much of the graph.
 * @see E. A. Dinic, "Algorithm for solution of a problem of maximum flow in networks with power estimation", 1970.
 * @see T. Bläsius, T. Friedrich and C. Weyand, "Efficiently computing maximum flows in scale-free networks", 2021.
 */
export class FlowNetwork {
  readonly meter: WorkMeter;
  readonly #offsets: Uint32Array;
  readonly #heads: Int32Array;
  /** Each arc has a twin in the other direction, whose residual capacity is the arc's flow. */
  readonly #twins: Int32Array;
  readonly #residuals: Float64Array;
  readonly #isForward: Uint8Array;
  /** The arcs that may have flow. */
  readonly #used: IntList;
  readonly #fromSource: Search;
  readonly #toTarget: Search;
  readonly #labels: Int32Array;
  readonly #nextArc: Int32Array;
  readonly #path: Int32Array;

  constructor(nodeCount: number, arcs: ArcSource, context: KernelContext) {
    const { memory } = context;
    this.meter = new WorkMeter(context);
    this.#offsets = memory.uint32(nodeCount + 1);
    const free = this.#offsets.subarray(1);
    arcs((from, to) => {
      free[from]++;
      free[to]++;
    });
    const slots = sumPreceding(free, 0, nodeCount, 0);
    const [heads, twins] = ([this.#heads, this.#twins] = [memory.int32(slots), memory.int32(slots)]);
    const [residuals, isForward] = ([this.#residuals, this.#isForward] = [memory.float64(slots), memory.uint8(slots)]);
    arcs((from, to, capacity) => {
      const arc = free[from]++;
      const twin = free[to]++;
      heads[arc] = to;
      heads[twin] = from;
      twins[arc] = twin;
      twins[twin] = arc;
      residuals[arc] = capacity;
      isForward[arc] = 1;
    });
    this.#used = new IntList(memory);
    this.#fromSource = new Search(1, nodeCount, memory);
    this.#toTarget = new Search(-1, nodeCount, memory);
    [this.#labels, this.#nextArc, this.#path] = [0, 0, 0].map(() => memory.int32(nodeCount));
  }

  /** Stops once the flow is `enough`. Flows are cleared by adding them back, so a second call needs whole capacities. */
  maxFlow(source: number, target: number, enough = Infinity): number {
    for (const arc of this.#used.view()) {
      this.#residuals[arc] += this.#residuals[this.#twins[arc]];
      this.#residuals[this.#twins[arc]] = 0;
    }
    this.#used.length = 0;
    let flow = 0;
    for (let near; flow < enough && (near = this.#meet(source, target));) flow += this.#saturate(near, enough - flow);
    return flow;
  }

  /** After a flow that was not `enough`: whether the node can still reach the target. Those that can are one side of a minimum cut. */
  isOnTargetSide(node: number): boolean {
    const search = this.#toTarget;
    while (search.head < search.count) this.#expand(search);
    return this.#labels[node] < 0;
  }

  /** Gives the search that ran into the other, or undefined if the source does not reach the target. */
  #meet(source: number, target: number): Search | undefined {
    const [fromSource, toTarget] = [this.#fromSource, this.#toTarget];
    for (const { reached, count } of [fromSource, toTarget])
      for (let i = 0; i < count; i++) this.#labels[reached[i]] = UNREACHED;
    this.#start(fromSource, source);
    this.#start(toTarget, target);
    while (fromSource.head < fromSource.count && toTarget.head < toTarget.count) {
      const cheaper = fromSource.volume <= toTarget.volume ? fromSource : toTarget;
      if (this.#expand(cheaper)) return cheaper;
    }
    return undefined;
  }

  #start(search: Search, root: number): void {
    search.count = search.head = search.volume = 0;
    this.#reach(search, root, (search.label = search.sign));
  }

  #reach(search: Search, node: number, label: number): void {
    this.#labels[(search.reached[search.count++] = node)] = label;
    search.volume += this.#offsets[node + 1] - (this.#nextArc[node] = this.#offsets[node]);
  }

  /** Adds a layer, unless the last one has an arc to the other search. Then it is true. */
  #expand(search: Search): boolean {
    const [offsets, heads, labels] = [this.#offsets, this.#heads, this.#labels];
    const { reached, sign, count } = search;
    search.volume = 0;
    for (let head = search.head; head < count; head++) {
      const node = reached[head];
      for (let arc = offsets[node], end = offsets[node + 1]; arc < end; arc++) {
        const label = labels[heads[arc]];
        if (label * sign > 0 || !(this.#residuals[this.#alongFlow(arc, sign)] > 0)) continue;
        if (label !== UNREACHED) return true;
        this.#reach(search, heads[arc], search.label + sign);
      }
      this.meter.add(1 + offsets[node + 1] - offsets[node]);
    }
    search.head = count;
    search.label += sign;
    return false;
  }

  /** The arc that carries the flow when a search of this sign takes `arc`. */
  #alongFlow(arc: number, sign: number): number {
    return sign > 0 ? arc : this.#twins[arc];
  }

  /** Walks out through the layers of `near`, whose dead ends cost no more than its search did, and in through the other's. */
  #saturate(near: Search, wanted: number): number {
    const [offsets, heads, residuals] = [this.#offsets, this.#heads, this.#residuals];
    const [labels, nextArc, path] = [this.#labels, this.#nextArc, this.#path];
    const { sign } = near;
    const far = sign > 0 ? this.#toTarget : this.#fromSource;
    let flow = 0;
    for (let depth = 0; flow < wanted; this.meter.add(4)) {
      const node = depth === 0 ? near.reached[0] : heads[this.#alongFlow(path[depth - 1], sign)];
      if (node === far.reached[0]) {
        flow += this.#augment(depth);
        for (depth = 0; flow < wanted && residuals[path[depth]] > 0;) depth++;
        continue;
      }
      const next = labels[node] === near.label ? far.label : labels[node] + sign;
      const end = offsets[node + 1];
      let arc = nextArc[node];
      while (arc < end && !(labels[heads[arc]] === next && residuals[this.#alongFlow(arc, sign)] > 0)) arc++;
      nextArc[node] = arc;
      if (arc < end) path[depth++] = this.#alongFlow(arc, sign);
      else if (depth-- === 0) break;
      else labels[node] = UNREACHED;
    }
    return flow;
  }

  #augment(length: number): number {
    const [path, twins, residuals] = [this.#path, this.#twins, this.#residuals];
    let amount = Infinity;
    for (let i = 0; i < length; i++) amount = Math.min(amount, residuals[path[i]]);
    for (let i = 0; i < length; i++) {
      const arc = path[i];
      if (this.#isForward[arc] && residuals[twins[arc]] === 0) this.#used.push(arc);
      residuals[arc] -= amount;
      residuals[twins[arc]] += amount;
    }
    this.meter.add(length);
    return amount;
  }
}
