import { buildCsr, type Csr } from "../../csr.ts";
import { finish, type KernelContext } from "../../kernel.ts";
import { withModerateWeights } from "../../moderate-weights.ts";
import { WorkMeter } from "../../work-meter.ts";
import { weightedDegrees } from "../primitives/objective.ts";
import type { FlowGraph } from "./flow-moving.ts";

/** The chance that the walker jumps instead of following an edge. */
const TELEPORTATION = 0.15;
/** The visit rates are final once a step changes them by no more than this in all. Each step cuts the error by 15%. */
const TOLERANCE = 1e-10;

/**
 * The flow along each edge of a walk that follows their direction. It would be trapped wherever edges only lead in, so it
 * sometimes jumps to the start of a random edge. The jumps are not described, as in the Infomap program. The CSR has each
 * edge once. O(n + m) time for each of at most 150 steps.
 * @see R. Lambiotte and M. Rosvall, "Ranking and clustering of nodes in networks with smart teleportation", 2012.
 */
export function directedFlow(input: Csr, context: KernelContext): FlowGraph {
  const { memory } = context;
  const arcs = withModerateWeights(input, memory);
  const { nodeCount, offsets, targets } = arcs;
  const strengths = weightedDegrees(arcs, memory);
  const rates = visitRates(arcs, strengths, context);
  const [sources, flows] = [memory.int32(targets.length), memory.float64(targets.length)];
  const surpluses = memory.shared<Float64Array>(Float64Array, nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) {
      sources[slot] = node;
      flows[slot] = (rates[node] * (arcs.weights?.[slot] ?? 1)) / (strengths[node] || 1);
      // Each edge gets two slots with its whole flow, so all of these are twice the true figures.
      surpluses[node] += flows[slot];
      surpluses[targets[slot]] -= flows[slot];
    }
  }
  const graph = finish(buildCsr({ nodeCount, sources, targets, weights: flows }, "both", memory), context);
  memory.release(strengths, rates, sources, flows, arcs === input ? null : arcs.weights);
  return { surpluses, ...graph };
}

function visitRates(
  { nodeCount, offsets, targets, weights }: Csr,
  strengths: Float64Array,
  context: KernelContext,
): Float64Array {
  const total = strengths.reduce((sum, strength) => sum + strength, 0) || 1;
  const meter = new WorkMeter(context);
  let [rates, next] = [context.memory.float64(nodeCount), context.memory.float64(nodeCount)];
  for (let node = 0; node < nodeCount; node++) rates[node] = strengths[node] / total;
  for (let change = Infinity; change > TOLERANCE; [rates, next] = [next, rates]) {
    let jumping = 0;
    next.fill(0);
    for (let node = 0; node < nodeCount; node++) {
      jumping += strengths[node] > 0 ? TELEPORTATION * rates[node] : rates[node];
      const perWeight = ((1 - TELEPORTATION) * rates[node]) / (strengths[node] || 1);
      for (let slot = offsets[node] | 0, end = offsets[node + 1] | 0; slot < end; slot++)
        next[targets[slot]] += perWeight * (weights === null ? 1 : weights[slot]);
      meter.add(1 + offsets[node + 1] - offsets[node]);
    }
    change = 0;
    for (let node = 0; node < nodeCount; node++)
      change += Math.abs((next[node] += (jumping * strengths[node]) / total) - rates[node]);
  }
  context.memory.release(next);
  return rates;
}
