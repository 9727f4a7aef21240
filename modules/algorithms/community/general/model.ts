/**
 * Directed, two-mode, signed and layered modularity have one form. Each node has a few masses, and a partition is worth
 *
 *     sum over communities of  inner weight  -  (sum over masses j of  price[j] * mass[j] * mass[partner[j]]) / 2
 *
 *     undirected   one mass, the degree, which is its own partner
 *     directed     the weight out and the weight in, which are each other's partners
 *     two-mode     the same, with every edge taken to lead from the first side to the second
 *     signed       masses for the positive edges, and masses with a negative price for the negative ones
 *     layers       the masses of each layer, side by side
 *
 * Direction matters only to the masses. So the search runs on one undirected graph, whose weights may be negative.
 *
 * @see E. A. Leicht and M. E. J. Newman, "Community structure in directed networks", 2008.
 * @see M. J. Barber, "Modularity and community detection in bipartite networks", 2007.
 * @see S. Gómez, P. Jensen and A. Arenas, "Analysis of community structure in networks of correlated data", 2009.
 */
import { sumPreceding, type Csr } from "../../csr.ts";
import { NODES_PER_REPORT, type KernelContext } from "../../kernel.ts";
import { HIGHEST_RESOLUTION } from "../primitives/objective.ts";

/** How to read a CSR that has each edge once, at its source. */
export type Model = Readonly<{
  objective: "modularity" | "cpm" | "bipartite" | "signed";
  directed: boolean;
  /** For "bipartite": 0 or 1 by node. Each edge joins the two. */
  sides?: Uint8Array;
  /** The objective is the mean of those of the layers, by these weights. `layerOf` is by slot. */
  layers?: Readonly<{ weights: readonly number[]; layerOf: Uint8Array }>;
}>;

export type Pricing = Readonly<{
  /** The number of masses that a node has. */
  width: number;
  prices: readonly number[];
  partners: readonly number[];
  /** Whether nodes can gain by joining though no edge draws them together, as a negative price makes them. */
  attractsStrangers: boolean;
}>;

/** Its weights are scaled so that a partition's worth is the objective's value. */
export type Posed = Readonly<{
  /** With both directions, and without loops. */
  graph: Csr & Readonly<{ weights: Float64Array }>;
  /** `width` for each node. */
  masses: Float64Array;
  /** By node, what it is worth in any community: its loops, and for CPM the pair that it does not make with itself. */
  ownWorths: Float64Array;
  pricing: Pricing;
}>;

/** The weights must be finite, and may be negative only for "signed". O(n * width + m) time and memory. */
export function poseModel(arcs: Csr, model: Model, resolution: number, context: KernelContext): Posed {
  const { memory } = context;
  const { nodeCount, offsets, targets } = arcs;
  const { objective, sides, layers } = model;
  const [ends, signs] = [model.directed || sides ? 2 : 1, objective === "signed" ? 2 : 1];
  const layerWeights = layers?.weights ?? [1];
  const divisor = largestWeight(arcs) || 1;
  const weightAt = (slot: number): number => (arcs.weights === null ? 1 : arcs.weights[slot] / divisor);
  /** The edges of one sign in one layer are a part, which has masses of its own. */
  const partAt = (slot: number): number => (layers ? layers.layerOf[slot] : 0) * signs + +(weightAt(slot) < 0);
  const totals = new Array<number>(layerWeights.length * signs).fill(0);
  const width = objective === "cpm" ? 1 : totals.length * ends;
  const masses = memory.float64(nodeCount * width);
  const starts = memory.uint32(nodeCount + 1);
  const free = starts.subarray(1);
  for (let node = 0; node < nodeCount; node++) {
    if (node % NODES_PER_REPORT === 0) context.progress(node / nodeCount / 2);
    for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) {
      const target = targets[slot];
      const weight = Math.abs(weightAt(slot));
      const part = partAt(slot);
      totals[part] += weight;
      free[node] += +(target !== node);
      free[target] += +(target !== node);
      if (objective === "cpm") continue;
      masses[node * width + part * ends + (sides ? sides[node] : 0)] += weight;
      masses[target * width + part * ends + (sides ? sides[target] : ends - 1)] += weight;
    }
  }
  const gamma = Math.min(objective === "cpm" ? resolution / divisor : resolution, HIGHEST_RESOLUTION);
  const { factors, pricing } =
    objective === "cpm"
      ? pottsPricing(layerWeights, totals, gamma * ends)
      : modularityPricing(layerWeights, totals, ends, gamma);
  const ownWorths = memory.float64(nodeCount);
  if (objective === "cpm") {
    masses.fill(1);
    ownWorths.fill(pricing.prices[0] / 2);
  }

  const slotCount = sumPreceding(free, 0, nodeCount, 0);
  const graph = { nodeCount, offsets: starts, targets: memory.int32(slotCount), weights: memory.float64(slotCount) };
  for (let node = 0; node < nodeCount; node++) {
    if (node % NODES_PER_REPORT === 0) context.progress(0.5 + node / nodeCount / 2);
    for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) {
      const target = targets[slot];
      const weight = weightAt(slot) * factors[layers ? layers.layerOf[slot] : 0];
      if (target === node) ownWorths[node] += weight;
      else {
        graph.weights[free[node]] = graph.weights[free[target]] = weight;
        graph.targets[free[node]++] = target;
        graph.targets[free[target]++] = node;
      }
    }
  }
  return { graph, masses, ownWorths, pricing };
}

/** `factors` scale the edges of each layer. */
type Scaled = Readonly<{ factors: readonly number[]; pricing: Pricing }>;

/** Each layer's modularity is a share of its own weight. A layer without weight does not count. */
function modularityPricing(
  layerWeights: readonly number[],
  totals: readonly number[],
  ends: number,
  resolution: number,
): Scaled {
  const signs = totals.length / layerWeights.length;
  const layerTotals = layerWeights.map((_, layer) => sumOf(totals.slice(layer * signs, (layer + 1) * signs)));
  const shares = sharesOf(layerWeights.map((weight, layer) => (layerTotals[layer] > 0 ? weight : 0)));
  const factors = shares.map((share, layer) => finite(share / layerTotals[layer]));
  const prices = totals.flatMap((total, part) => {
    const sign = part % signs === 0 ? 1 : -1;
    const price = finite((sign * factors[Math.floor(part / signs)] * resolution) / (ends === 1 ? 2 * total : total));
    return new Array<number>(ends).fill(price);
  });
  const partners = prices.map((_, j) => (ends === 1 ? j : j ^ 1));
  return {
    factors,
    pricing: { width: prices.length, prices, partners, attractsStrangers: prices.some((price) => price < 0) },
  };
}

/** The constant Potts model has no use for a layer's own weight, so all are shares of the weight of the whole. */
function pottsPricing(layerWeights: readonly number[], totals: readonly number[], resolution: number): Scaled {
  const shares = sharesOf(layerWeights);
  const total = sumOf(shares.map((share, layer) => Math.abs(share) * totals[layer]));
  const factors = shares.map((share) => finite(share / total));
  const price = finite(resolution * sumOf(factors));
  return { factors, pricing: { width: 1, prices: [price], partners: [0], attractsStrangers: price < 0 } };
}

function sharesOf(weights: readonly number[]): number[] {
  const largest = Math.max(...weights.map(Math.abs));
  const sum = sumOf(weights.map((weight) => Math.abs(weight) / largest));
  return weights.map((weight) => finite(weight / largest / sum));
}

/** A share of nothing is 0. */
function finite(ratio: number): number {
  return Number.isFinite(ratio) ? ratio : 0;
}

function sumOf(numbers: readonly number[]): number {
  return numbers.reduce((sum, each) => sum + each, 0);
}

function largestWeight({ weights }: Csr): number {
  if (weights === null) return 1;
  let largest = 0;
  for (let slot = 0; slot < weights.length; slot++) largest = Math.max(largest, Math.abs(weights[slot]));
  return largest;
}

/** What chance would put inside the sets of nodes whose masses, `width` for each, are in `masses`. */
export function costOf(masses: Float64Array, { width, prices, partners }: Pricing): number {
  let cost = 0;
  for (let at = 0; at < masses.length; at += width)
    for (let j = 0; j < width; j++) cost += prices[j] * masses[at + j] * masses[at + partners[j]];
  return cost / 2;
}
