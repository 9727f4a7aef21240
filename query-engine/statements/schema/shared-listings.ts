/**
 * Both dialects have SHOW INDEXES, SHOW VECTOR INDEXES and SHOW CONSTRAINTS, with other columns, and clients of each
 * read theirs by name. So these have Memgraph's rows and columns, followed by the further columns of Neo4j.
 */
import type { Pause, Task } from "../../../core/task.ts";
import type { Value } from "../../../core/values/value.ts";
import type { Store } from "../../../storage/store/store.ts";
import type { ShowHandler, ShowHandlers } from "../../instance/command-handler.ts";
import { CONSTRAINT_LISTINGS } from "./constraints.ts";
import { INDEX_LISTINGS } from "./index-listings.ts";
import { allIndexes } from "../traits/index-traits.ts";
import { NEO4J_LISTINGS, neo4jConstraintRows, neo4jIndexRows } from "./neo4j-listings.ts";

/** `definitionsIn` has the subject of each of Memgraph's rows, and `rowsIn` Neo4j's row for each subject. */
function joined<Definition>(
  memgraph: ShowHandler,
  neo4j: ShowHandler,
  definitionsIn: (store: Store) => readonly Definition[],
  rowsIn: (store: Store) => Iterable<readonly [Definition, Value[]]>,
): ShowHandler {
  const further = neo4j.columns.filter((column) => !memgraph.columns.includes(column));
  return {
    columns: [...memgraph.columns, ...further],
    type: "r",
    *run(invocation): Generator<Value[] | Pause> {
      // Memgraph's listings do not pause between rows, so the schema is the same for both.
      const rows = yield* collect(memgraph.run(invocation) ?? []);
      const { store } = invocation.database;
      const others = new Map(rowsIn(store));
      yield* definitionsIn(store).map((definition, i) => [
        ...rows[i],
        ...further.map((column) => others.get(definition)![neo4j.columns.indexOf(column)]),
      ]);
    },
  };
}

function* collect(listing: Iterable<Value[] | Pause>): Task<Value[][]> {
  const rows: Value[][] = [];
  for (const row of listing) {
    if (Array.isArray(row)) rows.push(row);
    else yield row;
  }
  return rows;
}

const { neo4jIndexes, neo4jConstraints } = NEO4J_LISTINGS;
const definitionsOf = (store: Store) => allIndexes(store).map(({ definition }) => definition);
const vectorsOf = (store: Store) => definitionsOf(store).filter(({ kind }) => kind === "vector");

export const SHARED_LISTINGS = {
  bothIndexes: joined(INDEX_LISTINGS.indexes, neo4jIndexes, definitionsOf, neo4jIndexRows),
  bothVectorIndexes: joined(INDEX_LISTINGS.vectorIndexes, neo4jIndexes, vectorsOf, neo4jIndexRows),
  bothConstraints: joined(
    CONSTRAINT_LISTINGS.constraints,
    neo4jConstraints,
    (store) => store.constraints.all,
    neo4jConstraintRows,
  ),
} satisfies Partial<ShowHandlers>;
