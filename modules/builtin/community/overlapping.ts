/** The methods that give no partition: a node may be in several communities, or in none. */
import { NodeRef } from "../../../core/values/value.ts";
import { localCommunity } from "../../algorithms/community/overlapping/local-community.ts";
import { FLOAT, INTEGER, listOf, NODE, readProcedure, type BuiltinGraph } from "../../builtin-sdk/index.ts";
import {
  amount,
  configArgument,
  count,
  csrRequest,
  readMethodConfig,
  SELECTION,
  SHARED,
  WEIGHTED_SELECTION,
} from "./config.ts";
import { LocalEdges } from "./local-edges.ts";

const PERCOLATION = { ...SELECTION, k: count(3, 2), min_size: SHARED.min_size, seed: SHARED.seed };

export const clique_percolation = readProcedure({
  doc:
    "Overlapping communities: each is the nodes of the cliques of `k` nodes that reach each other by sharing all but one " +
    "node. Yields a row for each community of each node, so none for a node in no such clique.",
  args: [configArgument(PERCOLATION)],
  yields: { node: NODE, community_id: INTEGER },
  example:
    "CALL community.clique_percolation({k: 3}) YIELD node, community_id\nRETURN community_id, collect(node.name)",
  *run(graph: BuiltinGraph, args) {
    const config = readMethodConfig(PERCOLATION, args.config);
    const { csr, nodeAt } = yield* graph.csr(csrRequest(config));
    const { starts, members, count } = yield* graph.compute("cliquePercolation", csr, { k: config.k });
    for (let community = 0, id = 0; community < count; community++) {
      if (starts[community + 1] - starts[community] < config.min_size) continue;
      for (let i = starts[community]; i < starts[community + 1]; i++)
        yield { node: nodeAt(members[i]), community_id: id };
      id++;
    }
  },
});

const LOCAL = { ...WEIGHTED_SELECTION, alpha: amount(1), max_iterations: count(1000, 0), seed: SHARED.seed };

export const local = readProcedure({
  doc:
    "Yields the members of the community around `nodes`, reading only that community and its neighbours. Each iteration " +
    "adds or removes the node that most raises `fitness`. A larger `alpha` gives a smaller community.",
  args: [{ name: "nodes", type: listOf(NODE), doc: "Where it starts. They stay in it." }, configArgument(LOCAL)],
  yields: { node: NODE, fitness: FLOAT },
  example: "MATCH (n {name: 'Ada'}) CALL community.local([n]) YIELD node\nRETURN collect(node.name)",
  *run(graph: BuiltinGraph, args) {
    const config = readMethodConfig(LOCAL, args.config);
    const edges = new LocalEdges(graph, config);
    const seeds = args.nodes.map(({ id }) => id).filter((id) => graph.view.has("node", id) && edges.isSelected(id));
    const options = { alpha: config.alpha, maxIterations: config.max_iterations };
    const { members, fitness } = yield* localCommunity(
      seeds,
      (node, visit) => edges.of(node, visit),
      options,
      graph.memory,
    );
    yield* edges.warn();
    for (const id of members) yield { node: new NodeRef(id), fitness };
  },
});
