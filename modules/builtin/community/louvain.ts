import { FLOAT, INTEGER, readProcedure, rowsOf, type BuiltinGraph, type CsrOptions } from "../../builtin-sdk/index.ts";

const UNDIRECTED: CsrOptions = { direction: "both", weight: "weight" };

export const communities = readProcedure({
  doc:
    "Yields the `id` of each node with its Louvain community. Communities are numbered from 0 by their earliest " +
    "node, and a node without relationships has one of its own. Direction is ignored, and parallel relationships " +
    "add up. A relationship weighs its `weight` property, or 1 if that is missing or no number. A negative, NaN " +
    "or infinite weight is an error that names the relationship.",
  yields: { community: INTEGER, id: INTEGER },
  example:
    "CALL louvain.communities() YIELD community, id\n" +
    "MATCH (n) WHERE id(n) = id\n" +
    "RETURN community, collect(n.name) AS members ORDER BY community",
  *run(graph: BuiltinGraph) {
    const { csr, ids } = yield* graph.csr(UNDIRECTED);
    const { groupOf } = yield* graph.compute("louvain", csr, {});
    yield* rowsOf(ids.length, { community: (index) => groupOf[index], id: (index) => ids[index] });
  },
});

export const modularity = readProcedure({
  doc: "Yields the modularity of the communities that `louvain.communities()` finds, or 0 when the total weight is 0.",
  yields: { modularity: FLOAT },
  example: "CALL louvain.modularity() YIELD modularity",
  *run(graph: BuiltinGraph) {
    const { csr } = yield* graph.csr(UNDIRECTED);
    const { modularity } = yield* graph.compute("louvain", csr, {});
    yield { modularity };
  },
});
