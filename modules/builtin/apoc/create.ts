import { NodeRef, RelationshipRef } from "../../../core/values/value.ts";
import {
  Exact,
  listOf,
  NODE,
  nullable,
  RELATIONSHIP,
  STRING,
  writeProcedure,
  type BuiltinGraph,
  type Declaration,
} from "../../builtin-sdk/index.ts";
import { nodeIdsIn, NODES_DOC } from "./entities.ts";

const LABELS = { name: "labels", type: listOf(STRING) } as const;
const PROPERTIES = { name: "props", type: nullable(Exact.MAP) } as const;

function relabelling(name: string, change: "addLabel" | "removeLabel", doc: string): Declaration<BuiltinGraph> {
  return writeProcedure({
    doc,
    args: [{ name: "nodes", type: nullable(Exact.ANY), doc: NODES_DOC }, LABELS],
    yields: { node: NODE },
    example: `MATCH (n {name: 'Ada'})\nCALL apoc.create.${name}(n, ['Author']) YIELD node\nRETURN labels(node) AS labels`,
    *run(graph: BuiltinGraph, { nodes, labels }) {
      for (const id of nodeIdsIn(graph, nodes)) {
        for (const label of labels) graph.view[change](id, label);
        yield { node: new NodeRef(id) };
      }
    },
  });
}

export const addLabels = relabelling("addLabels", "addLabel", "Gives each node the labels, and yields it.");

export const removeLabels = relabelling(
  "removeLabels",
  "removeLabel",
  "Takes the labels from each node, and yields it.",
);

export const node = writeProcedure({
  doc: "Creates a node whose labels are data.",
  args: [LABELS, PROPERTIES],
  yields: { node: NODE },
  example: "CALL apoc.create.node(['Person'], {name: 'Gus'}) YIELD node\nRETURN node",
  run: (graph: BuiltinGraph, { labels, props }) => [
    { node: new NodeRef(graph.view.createNode(labels, props ?? undefined)) },
  ],
});

export const relationship = writeProcedure({
  doc: "Creates a relationship whose type is data.",
  args: [{ name: "from", type: NODE }, { name: "relType", type: STRING }, PROPERTIES, { name: "to", type: NODE }],
  yields: { rel: RELATIONSHIP },
  example:
    "MATCH (a {name: 'Ada'}), (b {name: 'Flo'})\nCALL apoc.create.relationship(a, 'KNOWS', {}, b) YIELD rel\nRETURN rel",
  run: (graph: BuiltinGraph, { from, relType, props, to }) => [
    { rel: new RelationshipRef(graph.view.createRelationship(from.id, relType, to.id, props ?? undefined)) },
  ],
});
