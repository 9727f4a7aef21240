/** Neo4j's procedures about the whole database. */
import type { Pause } from "../../../core/task.ts";
import { suggestion } from "../../../core/text/spelling.ts";
import {
  callFailure,
  INTEGER,
  readProcedure,
  STRING,
  type BuiltinGraph,
  type EntityKind,
} from "../../builtin-sdk/index.ts";

export const labels = readProcedure({
  doc: "Yields each label that a node has.",
  yields: { label: STRING },
  example: "CALL db.labels()",
  run: (graph: BuiltinGraph) => tokensInUse(graph, "node", (label) => ({ label })),
});

export const relationshipTypes = readProcedure({
  doc: "Yields each type that a relationship has.",
  yields: { relationshipType: STRING },
  example: "CALL db.relationshipTypes()",
  run: (graph: BuiltinGraph) => tokensInUse(graph, "relationship", (relationshipType) => ({ relationshipType })),
});

export const awaitIndex = readProcedure({
  doc: "Does what `db.awaitIndexes` does, if there is an index of that name.",
  args: [
    { name: "indexName", type: STRING },
    { name: "timeOutSeconds", type: INTEGER, default: 300 },
  ],
  example: "CALL db.awaitIndex('tastes')",
  *run(graph: BuiltinGraph, { indexName }) {
    const names = graph.indexes.list().map(({ name }) => name);
    if (!names.includes(indexName))
      throw callFailure(
        `There is no index named '${indexName}'. ${suggestion(indexName, names, "See SHOW INDEXES YIELD name.")}`,
      );
    yield* graph.indexes.finishUpkeep();
  },
});

function* tokensInUse<Row>(
  graph: BuiltinGraph,
  kind: EntityKind,
  rowOf: (name: string) => Row,
): Generator<Row | Pause> {
  const { view } = graph;
  const { labels, types } = view.reader.store;
  for (const name of [...(kind === "node" ? labels : types).all.keys()]) {
    const entities = view.scanQuietly(kind, name);
    while (entities.advance() && entities.count === 0) yield;
    if (entities.count > 0) yield rowOf(name);
  }
}
