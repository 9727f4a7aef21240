import { float } from "../../../core/values/value.ts";
import {
  ANALYZERS,
  FLOAT,
  listOf,
  NODE,
  parseSearchText,
  readProcedure,
  RELATIONSHIP,
  rowsOf,
  STRING,
  type BuiltinGraph,
  type Declaration,
  type EntityKind,
} from "../../builtin-sdk/index.ts";
import { configArgument, count, readConfig, type Setting } from "../arguments/settings.ts";
import { entityAt, indexArgument } from "./hits.ts";

const analyzer: Setting<string | null> = {
  fallback: null,
  expected: "a name from db.index.fulltext.listAvailableAnalyzers()",
  read: (given) => (typeof given === "string" && ANALYZERS.has(given) ? given : undefined),
};

const FIRST_HITS = 101;

const OPTIONS = { skip: count(0, 0), limit: count(null, 0), analyzer };

function queryOf(kind: EntityKind, example: string): Declaration<BuiltinGraph> {
  return readProcedure({
    doc: `Yields the ${kind}s that match a [search text](search.md#search-texts) in Lucene's syntax, the best first.`,
    args: [
      indexArgument("indexName"),
      { name: "queryString", type: STRING },
      { ...configArgument(OPTIONS, "search.md#text-search"), name: "options" },
    ],
    yields: { [kind]: kind === "node" ? NODE : RELATIONSHIP, score: FLOAT },
    example,
    *run(graph: BuiltinGraph, { indexName, queryString, options }) {
      const { skip, limit, analyzer } = readConfig(OPTIONS, options);
      const index = graph.indexes.text(indexName, kind);
      const maker = index.maker({
        dialect: "neo4j",
        analyzer: analyzer === null ? undefined : ANALYZERS.get(analyzer),
      });
      const query = parseSearchText(queryString, maker);
      const given = new Set<number>();
      // Without a limit, most callers still stop after a few rows, and the best few are much cheaper than all.
      for (const count of limit === null ? [skip + FIRST_HITS, Infinity] : [skip + limit]) {
        const { ids, costs } = yield* index.search(query, maker, { count, skips: given });
        const first = given.size === 0 ? skip : 0;
        yield* rowsOf<never>(ids.length - first, {
          [kind]: (i: number) => entityAt(kind, ids[first + i]),
          score: (i: number) => float(0 - costs[first + i]),
        } as never);
        if (ids.length < count || limit !== null) break;
        for (const id of ids) given.add(id);
      }
    },
  });
}

export const queryNodes = queryOf(
  "node",
  "CALL db.index.fulltext.queryNodes('people', 'ada OR b*') YIELD node, score\nRETURN node.name, score",
);

export const queryRelationships = queryOf(
  "relationship",
  "CALL db.index.fulltext.queryRelationships('ties', '*') YIELD relationship\nRETURN count(relationship) AS found",
);

export const listAvailableAnalyzers = readProcedure({
  doc: "Yields the values that `fulltext.analyzer` may have.",
  yields: { analyzer: STRING, description: STRING, stopwords: listOf(STRING) },
  example: "CALL db.index.fulltext.listAvailableAnalyzers() YIELD analyzer, description",
  run: (_: BuiltinGraph) =>
    Array.from(ANALYZERS, ([analyzer, { description, stopWords = [] }]) => ({
      analyzer,
      description,
      stopwords: [...stopWords],
    })),
});

export const awaitEventuallyConsistentIndexRefresh = readProcedure({
  doc: "Returns at once, since every search sees the commits before it.",
  example: "CALL db.index.fulltext.awaitEventuallyConsistentIndexRefresh()",
  run(_: BuiltinGraph) {},
});
