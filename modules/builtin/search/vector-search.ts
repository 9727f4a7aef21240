import { float } from "../../../core/values/value.ts";
import { cosine, METRICS, vectorOf } from "../../../core/vectors/vectors.ts";
import {
  Exact,
  FLOAT,
  INTEGER,
  NODE,
  nullable,
  readProcedure,
  RELATIONSHIP,
  rowsOf,
  STRING,
  userFunction,
  type BuiltinGraph,
  type Declaration,
  type EntityKind,
} from "../../builtin-sdk/index.ts";
import { countArgument, entityAt, indexArgument } from "./hits.ts";
import { readFilter } from "./vector-filter.ts";

function searchOf(kind: EntityKind, columns: readonly string[], example: string): Declaration<BuiltinGraph> {
  return readProcedure({
    doc: `Yields the ${kind}s whose vectors are nearest to the query by the index's metric, the nearest first.`,
    args: [
      indexArgument("index_name"),
      countArgument("limit"),
      { name: "search_query", type: Exact.LIST },
      { name: "config", type: Exact.MAP, default: {}, doc: "The [keys](search.md#filters) `where`, `among` and `ef`." },
    ],
    yields: {
      distance: FLOAT,
      similarity: FLOAT,
      ...Object.fromEntries(columns.map((column) => [column, kind === "node" ? NODE : RELATIONSHIP])),
    },
    deprecated: columns.slice(1) as never,
    example,
    *run(graph: BuiltinGraph, { index_name, limit, search_query, config }) {
      const index = graph.indexes.vector(index_name, kind);
      const vector = index.read(search_query);
      const options = yield* readFilter(graph, kind, index.tokens, config);
      const { ids, costs } = yield* index.search({ vector, count: limit, ...options });
      const { similarity } = METRICS[index.metric];
      yield* rowsOf<never>(ids.length, {
        distance: (i: number) => float(costs[i]),
        similarity: (i: number) => float(similarity(costs[i])),
        ...Object.fromEntries(columns.map((column) => [column, (i: number) => entityAt(kind, ids[i])])),
      } as never);
    },
  });
}

export const search = searchOf(
  "node",
  ["node"],
  "CALL vector_search.search('tastes', 2, [1, 0]) YIELD node, distance\nRETURN node.name, distance",
);

/** Memgraph's manual calls the column `edges`, and its clients `edge`. */
export const search_edges = searchOf(
  "relationship",
  ["edge", "edges"],
  "CALL vector_search.search_edges('moods', 2, [1, 0]) YIELD edge, distance\nRETURN type(edge), distance",
);

export const show_index_info = readProcedure({
  doc: "Yields the rows of `SHOW VECTOR INDEX INFO`.",
  yields: {
    capacity: INTEGER,
    dimension: nullable(INTEGER),
    index_name: STRING,
    index_type: STRING,
    label: STRING,
    metric: STRING,
    property: STRING,
    scalar_kind: STRING,
    size: INTEGER,
  },
  example: "CALL vector_search.show_index_info() YIELD index_name, size",
  *run(graph: BuiltinGraph) {
    yield* yield* graph.indexes.vectorInfo();
  },
});

export const cosine_similarity = userFunction({
  doc: "The cosine of the angle between two vectors, from -1 to 1. It is 0 if one of them is all zeros.",
  args: [
    { name: "vector1", type: Exact.LIST },
    { name: "vector2", type: Exact.LIST },
  ],
  returns: FLOAT,
  example: "RETURN vector_search.cosine_similarity([1.0, 2.0], [1.0, 3.0]) AS similarity",
  run({ vector1, vector2 }, _: BuiltinGraph) {
    const first = vectorOf(vector1, "The first vector");
    return cosine(first, vectorOf(vector2, "The second vector", first.length));
  },
});
