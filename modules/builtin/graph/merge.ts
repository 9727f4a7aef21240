import {
  Exact,
  listOf,
  NODE,
  RELATIONSHIP,
  STRING,
  writeProcedure,
  type BuiltinGraph,
} from "../../builtin-sdk/index.ts";
import { mergeNodes, mergeRelationships } from "./merging.ts";

const IDENT = { name: "identProps", type: Exact.MAP, doc: "The properties to match. None may be null." } as const;
const ON_CREATE = { name: "createProps", type: Exact.MAP, doc: "Set as by `ON CREATE SET`." } as const;
const ON_MATCH = { name: "matchProps", type: Exact.MAP, default: {}, doc: "Set as by `ON MATCH SET`." } as const;

export const node = writeProcedure({
  doc: "Yields each node with all the labels and `identProps`, or creates one if there is none. It uses an index if it can.",
  args: [{ name: "labels", type: listOf(STRING) }, IDENT, { ...ON_CREATE, default: {} }, ON_MATCH],
  yields: { node: NODE },
  example: "CALL merge.node(['Person'], {name: 'Gus'}, {visits: 1}, {seen: true}) YIELD node\nRETURN node",
  run: (graph: BuiltinGraph, args) => mergeNodes(graph, args.labels, args),
});

export const relationship = writeProcedure({
  doc:
    "Yields each relationship of the type from `startNode` to `endNode` with all of `identProps`, or creates one if " +
    "there is none. It searches from the end that has fewer relationships, or in an index if that is cheaper.",
  args: [
    { name: "startNode", type: NODE },
    { name: "relationshipType", type: STRING },
    IDENT,
    ON_CREATE,
    { name: "endNode", type: NODE },
    ON_MATCH,
  ],
  yields: { rel: RELATIONSHIP },
  example:
    "MATCH (a {name: 'Ada'}), (b {name: 'Flo'})\n" +
    "CALL merge.relationship(a, 'KNOWS', {}, {since: 2020}, b, {}) YIELD rel\n" +
    "RETURN rel",
  run: (graph: BuiltinGraph, args) =>
    mergeRelationships(graph, args.startNode.id, args.relationshipType, args.endNode.id, args),
});
