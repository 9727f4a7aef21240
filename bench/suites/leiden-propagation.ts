/** Leiden, label propagation and fluid communities beside python-igraph, each side with its default effort. */
import { weakComponents } from "../../modules/algorithms/components/weak-components.ts";
import type { EdgeList } from "../../modules/algorithms/csr.ts";
import { contestSuite, scoreModularity } from "../harness/contest.ts";
import { csrOf, unlimited } from "../harness/kernels.ts";
import { STANDARD_GRAPH } from "../harness/planted-graph.ts";

const COMMON = {
  graph: STANDARD_GRAPH,
  ourConfig: {},
  theirOptions: {},
  quality: "modularity",
  score: scoreModularity,
};
/** About as many as the graph has planted communities. */
const FLUIDS = 300;

export const leidenSuite = contestSuite({
  ...COMMON,
  method: "leiden",
  theirOptions: { objective_function: "modularity" },
  speedUp: 5,
  share: { atLeast: 99.9 },
});

export const labelPropagationSuite = contestSuite({ ...COMMON, method: "label_propagation", share: { atLeast: 99.9 } });

export const fluidSuite = contestSuite({
  ...COMMON,
  method: "fluid",
  theirMethod: "fluid_communities",
  prepare: connected,
  ourConfig: { k: BigInt(FLUIDS) },
  theirOptions: { no_of_communities: FLUIDS },
  // Either side's modularity varies by more than a percent with the seed.
  share: { atLeast: 99 },
});

/** igraph's fluids need a connected graph, so each component gets an edge to the one before. */
function connected(edges: EdgeList): EdgeList {
  const { groupOf, count } = weakComponents(csrOf(edges, "out"), {}, unlimited());
  const firsts = Array.from({ length: count }, (_, component) => groupOf.indexOf(component));
  return {
    ...edges,
    sources: Int32Array.from([...edges.sources, ...firsts.slice(1)]),
    targets: Int32Array.from([...edges.targets, ...firsts.slice(0, -1)]),
  };
}
