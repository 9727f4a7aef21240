/** What tools written for Neo4j call, through the callable mappings. */
import type { List } from "../../../../core/values/value.ts";
import {
  BOOLEAN,
  callFailure,
  Exact,
  INTEGER,
  listOf,
  readProcedure,
  STRING,
  userFunction,
  type BuiltinGraph,
} from "../../../builtin-sdk/index.ts";
import { percentFormat } from "./percent-format.ts";

/** The release of Neo4j whose features this one offers. Tools choose their queries by it. */
const NEO4J_VERSION = "5.26.0";

const CHECK_ARGS = [
  { name: "predicate", type: BOOLEAN },
  { name: "message", type: STRING, doc: "With placeholders such as `%s`, `%d` and `%.2f`." },
  { name: "params", type: Exact.LIST, doc: "The values for the placeholders." },
] as const;

export const components = readProcedure({
  doc: "Yields the products and versions that tools written for Neo4j look for.",
  yields: { edition: STRING, name: STRING, versions: listOf(STRING) },
  example: "CALL mgps.components() YIELD name, versions",
  run: (_: BuiltinGraph) =>
    ["Memgraph", "Neo4j Kernel"].map((name) => ({ edition: "community", name, versions: [NEO4J_VERSION] })),
});

export const await_indexes = readProcedure({
  doc: "Finishes the background work of vector and text indexes, so that searches are at their fastest. They are right without it.",
  args: [{ name: "seconds", type: INTEGER, default: 300 }],
  example: "CALL mgps.await_indexes(10)",
  run: (graph: BuiltinGraph) => graph.indexes.finishUpkeep(),
});

export const validate = readProcedure({
  doc: "Fails the query with the message if the predicate is **true**.",
  args: CHECK_ARGS,
  example: "MATCH (n:Person)\nCALL mgps.validate(n.name IS NULL, 'Node %d has no name.', [id(n)])",
  run: (graph: BuiltinGraph, args) => check(args, graph),
});

export const validate_predicate = userFunction({
  doc: "Fails the query with the message if the predicate is **true**, and otherwise gives true.",
  args: CHECK_ARGS,
  returns: BOOLEAN,
  example:
    "MATCH (n:Person) WHERE mgps.validate_predicate(n.name IS NULL, 'Node %d has no name.', [id(n)])\n" +
    "RETURN count(n) AS named",
  run(args, graph: BuiltinGraph) {
    check(args, graph);
    return true;
  },
});

export const version = userFunction({
  doc: "The version of Neo4j that `mgps.components()` reports.",
  returns: STRING,
  example: "RETURN mgps.version()",
  run: (_args, _: BuiltinGraph) => NEO4J_VERSION,
});

function check(args: Readonly<{ predicate: boolean; message: string; params: List }>, graph: BuiltinGraph): void {
  if (args.predicate) throw callFailure(percentFormat(args.message, args.params, graph.view.reader));
}
