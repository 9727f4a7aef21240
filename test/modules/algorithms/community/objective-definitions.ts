/** Each objective as a sum over all pairs of nodes, sharing no code with the kernels. An edge is `[source, target, weight, layer]`. */
import { csrOf, upTo } from "../../graphs.ts";

/** `together(i, j)` is 1 for two nodes of one community, or their share of that in a cover. */
export function objectiveOf(nodeCount, edges, { objective, directed, sides, layerWeights }, together, resolution = 1) {
  const sumOverPairs = (term) =>
    upTo(nodeCount).reduce((sum, i) => upTo(nodeCount).reduce((more, j) => more + together(i, j) * term(i, j), sum), 0);
  /** The weight inside communities, less what chance would put there. */
  const surplus = (own) => {
    const arcs = own.flatMap(([a, b, weight]) => {
      if (sides) return [sides[a] === 0 ? [a, b, weight] : [b, a, weight]];
      return directed
        ? [[a, b, weight]]
        : [
            [a, b, weight / 2],
            [b, a, weight / 2],
          ];
    });
    const total = sum(arcs.map((arc) => arc[2]));
    const weightOf = (test) => sum(arcs.filter(test).map((arc) => arc[2]));
    const [leaving, entering] = [0, 1].map((end) =>
      upTo(nodeCount).map((node) => weightOf((arc) => arc[end] === node)),
    );
    const chance = (i, j) =>
      objective === "cpm" ? (i !== j) / (directed ? 1 : 2) : total && (leaving[i] * entering[j]) / total;
    return sumOverPairs((i, j) => weightOf(([a, b]) => a === i && b === j) - resolution * chance(i, j));
  };
  const layers = (layerWeights ?? [1]).map((weight, layer) => {
    const own = edges.filter((edge) => !layerWeights || edge[3] === layer);
    const negated = own.filter((edge) => edge[2] < 0).map(([a, b, each]) => [a, b, -each]);
    const value = surplus(own.filter((edge) => edge[2] >= 0)) - (objective === "signed" ? surplus(negated) : 0);
    return { weight, value, total: sum(own.map((edge) => Math.abs(edge[2]))) };
  });
  if (objective === "cpm") {
    const total = sum(layers.map(({ weight, total }) => Math.abs(weight) * total));
    return total && sum(layers.map(({ weight, value }) => weight * value)) / total;
  }
  const counted = layers.filter(({ total }) => total > 0);
  const weights = sum(counted.map(({ weight }) => Math.abs(weight)));
  return weights && sum(counted.map(({ weight, value, total }) => (weight * value) / total)) / weights;
}

/** The CSR and the model that the kernels take. */
export function problemOf(nodeCount, edges, { objective, directed = false, sides, layerWeights }) {
  const bySource = edges.toSorted((a, b) => a[0] - b[0]);
  const layers = layerWeights && { weights: layerWeights, layerOf: Uint8Array.from(bySource, (edge) => edge[3]) };
  return {
    arcs: csrOf(nodeCount, bySource, "out"),
    model: { objective, directed, sides: sides && Uint8Array.from(sides), layers },
  };
}

export function sum(numbers) {
  return numbers.reduce((total, each) => total + each, 0);
}

/** Every partition of so many nodes. */
export function* partitionsOf(nodeCount, prefix = []) {
  if (prefix.length === nodeCount) yield prefix;
  else
    for (let group = 0; group <= Math.max(-1, ...prefix) + 1; group++)
      yield* partitionsOf(nodeCount, [...prefix, group]);
}
