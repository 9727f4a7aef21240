/** APOC's names and optional arguments for the `merge` module. Null stands for an empty map. */
import type { ValueMap } from "../../../core/values/value.ts";
import {
  Exact,
  listOf,
  NODE,
  nullable,
  RELATIONSHIP,
  STRING,
  writeProcedure,
  type BuiltinGraph,
} from "../../builtin-sdk/index.ts";
import { mergeNodes, mergeRelationships } from "../graph/merging.ts";

const PROPERTIES = nullable(Exact.MAP);
const IDENT = { name: "identProps", type: PROPERTIES, doc: "The properties to match. None may be null." } as const;
const ON_CREATE = { name: "onCreateProps", type: PROPERTIES } as const;
const ON_MATCH = { name: "onMatchProps", type: PROPERTIES, default: {} } as const;
const NONE: ValueMap = new Map();

function propertiesIn(args: Readonly<Record<"identProps" | "onCreateProps" | "onMatchProps", ValueMap | null>>) {
  return {
    identProps: args.identProps ?? NONE,
    createProps: args.onCreateProps ?? NONE,
    matchProps: args.onMatchProps ?? NONE,
  };
}

export const node = writeProcedure({
  doc: "The same as `merge.node`.",
  args: [{ name: "labels", type: listOf(STRING) }, IDENT, { ...ON_CREATE, default: {} }, ON_MATCH],
  yields: { node: NODE },
  example: "CALL apoc.merge.node(['Person'], {name: 'Gus'}) YIELD node\nRETURN node",
  run: (graph: BuiltinGraph, args) => mergeNodes(graph, args.labels, propertiesIn(args)),
});

export const relationship = writeProcedure({
  doc: "The same as `merge.relationship`.",
  args: [
    { name: "startNode", type: NODE },
    { name: "relType", type: STRING },
    IDENT,
    ON_CREATE,
    { name: "endNode", type: NODE },
    ON_MATCH,
  ],
  yields: { rel: RELATIONSHIP },
  example:
    "MATCH (a {name: 'Ada'}), (b {name: 'Flo'})\nCALL apoc.merge.relationship(a, 'KNOWS', {}, {}, b) YIELD rel\nRETURN rel",
  run: (graph: BuiltinGraph, args) =>
    mergeRelationships(graph, args.startNode.id, args.relType, args.endNode.id, propertiesIn(args)),
});
