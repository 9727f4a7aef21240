import { argumentError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { float } from "../../../core/values/value.ts";
import {
  FLOAT,
  NODE,
  parseSearchText,
  readProcedure,
  RELATIONSHIP,
  rowsOf,
  STRING,
  type BuiltinGraph,
  type Declaration,
  type EntityKind,
  type Hits,
  type TextSearcher,
  type ValueMap,
} from "../../builtin-sdk/index.ts";
import { configArgument, count, readConfig, toggle, type Settings } from "../arguments/settings.ts";
import { aggregateHits } from "./aggregations.ts";
import { fuzzyPhrase } from "./fuzzy-phrase.ts";
import { entityAt, indexArgument } from "./hits.ts";

/** Tantivy keeps BM25's factor of k1 + 1, which Lucene has dropped. */
const boost = 2.2;

const LIMIT = { limit: count(1000, 0) };
const FUZZY = {
  ...LIMIT,
  fuzzy_distance: count(0, 0, 2),
  fuzzy_prefix: toggle(false),
  fuzzy_transpositions: toggle(true),
};
const FUZZY_PHRASE = { ...FUZZY, fuzzy_prefix: toggle(true) };

const ARGS = [indexArgument("index_name"), { name: "search_query", type: STRING }] as const;

type Request = Readonly<{ graph: BuiltinGraph; kind: EntityKind; index: TextSearcher; text: string; config: ValueMap }>;
type Manner = Readonly<{ doc: string; settings: Settings; example: string; find: (request: Request) => Task<Hits> }>;

function findText({ index, text, config }: Request, most?: number): Task<Hits> {
  const {
    limit,
    fuzzy_distance: edits,
    fuzzy_prefix: isPrefix,
    fuzzy_transpositions: transposes,
  } = readConfig(FUZZY, config);
  const maker = index.maker({ dialect: "memgraph", fuzziness: { edits, isPrefix, transposes } });
  return index.search(parseSearchText(text, maker), maker, { count: most ?? limit, boost });
}

function findPattern({ index, text, config }: Request): Task<Hits> {
  const maker = index.maker({ dialect: "memgraph" });
  return index.search(maker.regex(undefined, text), maker, { count: readConfig(LIMIT, config).limit });
}

function findPhrase({ graph, kind, index, text, config }: Request): Task<Hits> {
  const {
    limit,
    fuzzy_distance: edits,
    fuzzy_prefix,
    fuzzy_transpositions: transposes,
  } = readConfig(FUZZY_PHRASE, config);
  if (!fuzzy_prefix)
    throw argumentError("The last word of a fuzzy phrase is always a prefix. Leave 'fuzzy_prefix' out.");
  const maker = index.maker({ dialect: "memgraph" });
  const { query, field, isIn } = fuzzyPhrase(text, maker, index.analyzer, { edits, transposes });
  const filter = (id: number): boolean => isIn(graph.view.property(kind, id, field));
  return index.search(query, maker, { count: limit, boost, filter });
}

/** The procedure for nodes, and the one for relationships. */
function pair(name: string, { doc, settings, example, find }: Manner): Declaration<BuiltinGraph>[] {
  return (["node", "relationship"] as const).map((kind) => {
    const [column, called, index] = kind === "node" ? ["node", name, "people"] : ["edge", `${name}_edges`, "ties"];
    return readProcedure({
      doc: `Yields the ${kind}s that ${doc}, the best first.`,
      args: [...ARGS, configArgument(settings, "search.md#text-search")],
      yields: { [column]: kind === "node" ? NODE : RELATIONSHIP, score: FLOAT },
      example: `CALL text_search.${called}('${index}', '${example}') YIELD ${column}, score\nRETURN count(${column}) AS found`,
      *run(graph: BuiltinGraph, { index_name, search_query: text, config }) {
        const { ids, costs } = yield* find({ graph, kind, index: graph.indexes.text(index_name, kind), text, config });
        const score = (i: number) => float(0 - costs[i]);
        yield* rowsOf<never>(ids.length, { [column]: (i: number) => entityAt(kind, ids[i]), score } as never);
      },
    });
  });
}

export const [search, search_edges] = pair("search", {
  doc: "match a [search text](search.md#search-texts) in Tantivy's syntax",
  settings: FUZZY,
  example: "data.name:ada OR data.name:bo",
  find: findText,
});

export const [search_all, search_all_edges] = pair("search_all", {
  doc: "match a search text in any indexed property",
  settings: FUZZY,
  example: "ada bo",
  find: findText,
});

export const [regex_search, regex_search_edges] = pair("regex_search", {
  doc: "have a word which the regular expression matches whole, in lower case",
  settings: LIMIT,
  example: "[a-c].*",
  find: findPattern,
});

export const [fuzzy_phrase_search, fuzzy_phrase_search_edges] = pair("fuzzy_phrase_search", {
  doc: "have the words in a row in one property. The last may be unfinished, and all share the edits of `fuzzy_distance`",
  settings: FUZZY_PHRASE,
  example: "data.name:ad",
  find: findPhrase,
});

export const [aggregate, aggregate_edges] = (["node", "relationship"] as const).map((kind) =>
  readProcedure({
    doc: `Yields [aggregations](search.md#aggregations) over all the ${kind}s that match, as JSON.`,
    args: [...ARGS, { name: "aggregation_query", type: STRING }],
    yields: { aggregation: STRING },
    example:
      `CALL text_search.${kind === "node" ? "aggregate('people'" : "aggregate_edges('ties'"}, '*', ` +
      `'{"n": {"value_count": {"field": "data.name"}}}')`,
    *run(graph: BuiltinGraph, { index_name, search_query: text, aggregation_query }) {
      const index = graph.indexes.text(index_name, kind);
      const { ids } = yield* findText({ graph, kind, index, text, config: {} }, Infinity);
      yield { aggregation: yield* aggregateHits(graph, kind, ids, aggregation_query) };
    },
  }),
);
