import type { Csr } from "./csr.ts";
import type { MemoryBudget } from "./memory-budget.ts";

/**
 * For a measure that ignores the scale of the weights: rescales those whose sums would overflow or lose digits.
 * If the result is not `graph` itself, its weights are the caller's to release.
 */
export function withModerateWeights(graph: Csr, memory: MemoryBudget): Csr {
  const { weights } = graph;
  if (weights === null) return graph;
  let largest = 0;
  for (let slot = 0; slot < weights.length; slot++) largest = Math.max(largest, Math.abs(weights[slot]));
  if (largest === 0 || (largest > 1e-100 && largest < 1e100)) return graph;
  const scaled = memory.shared<Float64Array>(Float64Array, weights.length);
  for (let slot = 0; slot < weights.length; slot++) scaled[slot] = weights[slot] / largest;
  return { ...graph, weights: scaled };
}
