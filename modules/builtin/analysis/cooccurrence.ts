import { cooccurrences, WEIGHTINGS } from "../../algorithms/structure/cooccurrence.ts";
import { FLOAT, INTEGER, NODE, readProcedure, type BuiltinGraph } from "../../builtin-sdk/index.ts";
import { choice, configArgument, count, csrRequest, NAMES, readConfig, SELECTION } from "../community/config.ts";
import { markLabelled } from "../community/objective.ts";

const COOCCURRENCE = {
  onto: NAMES,
  weighting: choice("count", WEIGHTINGS),
  min_shared: count(1),
  max_degree: count(null, 2),
  ...SELECTION,
};

export const cooccurrence = readProcedure({
  doc:
    "Streams the one-mode projection of a two-mode graph: each pair of nodes with a neighbour in common, once. It pairs the " +
    "nodes that have one of the labels `onto`, by their neighbours that have none, in either direction. Without `onto`, it " +
    "pairs the nodes whose relationships lead to the same node. `shared` counts those neighbours, and must reach " +
    "`min_shared`. `weighting` makes `weight` that `'count'`, its `'jaccard'` or `'cosine'` similarity, or `'newman'`'s sum, " +
    "in which a neighbour of k nodes adds 1 / (k - 1). A neighbour of k nodes takes time in proportion to k², so " +
    "`max_degree` passes over those of more. Parallel relationships count once, and their weights are ignored.",
  args: [configArgument(COOCCURRENCE)],
  yields: { source: NODE, target: NODE, shared: INTEGER, weight: FLOAT },
  example:
    "CREATE (ada:User {name: 'Ada'})-[:LIKES]->(:Film)<-[:LIKES]-(bo:User {name: 'Bo'})\nWITH count(*) AS created\n" +
    "CALL structure.cooccurrence({onto: 'User'}) YIELD source, target, weight\nRETURN source.name, target.name, weight",
  *run(graph: BuiltinGraph, args) {
    const config = readConfig(COOCCURRENCE, args.config);
    const built = yield* graph.csr({ ...csrRequest(config), direction: config.onto ? "both" : "out" });
    const isPaired = config.onto ? yield* markLabelled(graph, built, config.onto) : undefined;
    const options = {
      isPaired,
      weighting: config.weighting,
      minShared: config.min_shared,
      maxDegree: config.max_degree ?? Infinity,
    };
    for (const pair of cooccurrences(built.csr, options, graph.memory))
      yield (
        pair && {
          source: built.nodeAt(pair.source),
          target: built.nodeAt(pair.target),
          shared: pair.shared,
          weight: pair.weight,
        }
      );
  },
});
