import { float, type List } from "../../../core/values/value.ts";
import { vectorOf } from "../../../core/vectors/vectors.ts";
import { Exact, NODE, RELATIONSHIP, STRING, writeProcedure, type BuiltinGraph } from "../../builtin-sdk/index.ts";

const ARGS = [
  { name: "key", type: STRING },
  { name: "vector", type: Exact.LIST },
] as const;

const DOC = "Checks that the vector is a list of finite numbers, and sets the property to those as floats, unrounded.";

export const setNodeVectorProperty = writeProcedure({
  doc: DOC,
  args: [{ name: "node", type: NODE }, ...ARGS],
  example: "MATCH (n {name: 'Ada'})\nCALL db.create.setNodeVectorProperty(n, 'taste', [0.5, 1])",
  run: (graph: BuiltinGraph, { node, key, vector }) => graph.view.setProperty("node", node.id, key, floatsOf(vector)),
});

export const setRelationshipVectorProperty = writeProcedure({
  doc: DOC,
  args: [{ name: "relationship", type: RELATIONSHIP }, ...ARGS],
  example: "MATCH ({name: 'Ada'})-[r]->()\nCALL db.create.setRelationshipVectorProperty(r, 'mood', [0.5, 1])",
  run: (graph: BuiltinGraph, { relationship, key, vector }) =>
    graph.view.setProperty("relationship", relationship.id, key, floatsOf(vector)),
});

function floatsOf(list: List): List {
  return Array.from(vectorOf(list, "The vector"), float);
}
