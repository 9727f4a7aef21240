import { float } from "../../../core/values/value.ts";
import { scoreOf } from "../../../core/vectors/vectors.ts";
import {
  callFailure,
  Exact,
  FLOAT,
  NODE,
  readProcedure,
  RELATIONSHIP,
  rowsOf,
  type BuiltinGraph,
  type Declaration,
  type EntityKind,
} from "../../builtin-sdk/index.ts";
import { countArgument, entityAt, indexArgument } from "./hits.ts";

function queryOf(kind: EntityKind, example: string): Declaration<BuiltinGraph> {
  return readProcedure({
    doc: `Yields the ${kind}s whose vectors are nearest to the query, the nearest first, with Neo4j's score from 0 to 1.`,
    args: [indexArgument("indexName"), countArgument("numberOfNearestNeighbours"), { name: "query", type: Exact.LIST }],
    yields: { [kind]: kind === "node" ? NODE : RELATIONSHIP, score: FLOAT },
    example,
    *run(graph: BuiltinGraph, { indexName, numberOfNearestNeighbours: count, query }) {
      const index = graph.indexes.vector(indexName, kind);
      const vector = index.read(query);
      if (index.metric === "cos" && !vector.some(Boolean))
        throw callFailure("The vector to search for is all zeros, and so has no direction. Check which model made it.");
      const { ids, costs } = yield* index.search({ vector, count });
      const score = (i: number) => float(scoreOf(index.metric, costs[i]));
      yield* rowsOf<never>(ids.length, { [kind]: (i: number) => entityAt(kind, ids[i]), score } as never);
    },
  });
}

export const queryNodes = queryOf(
  "node",
  "CALL db.index.vector.queryNodes('tastes', 2, [1, 0]) YIELD node, score\nRETURN node.name, score",
);

export const queryRelationships = queryOf(
  "relationship",
  "CALL db.index.vector.queryRelationships('moods', 2, [1, 0]) YIELD relationship, score\nRETURN type(relationship), score",
);
