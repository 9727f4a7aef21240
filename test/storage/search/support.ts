import { runNow } from "../../../core/task.ts";
import { float } from "../../../core/values/value.ts";
import { ANALYZERS } from "../../../storage/indexes/text/parsing/analyzers.ts";
import { QueryMaker } from "../../../storage/indexes/text/parsing/query-maker.ts";
import { parseSearchText } from "../../../storage/indexes/text/parsing/search-text.ts";

const on = (key) => ({ entity: "node", token: "N", properties: [[key]] });

export const vectorIndex = (settings = {}) => ({
  kind: "vector",
  ...on("v"),
  name: "v",
  settings: { metric: "l2sq", mayQuantise: true, links: 16, buildWidth: 100, ...settings },
});
export const textIndex = {
  kind: "fulltext",
  ...on("t"),
  name: "t",
  settings: { dialect: "neo4j", analyzer: "simple" },
};
export const trigramIndex = { kind: "trigram", ...on("t") };
export const pointIndex = { kind: "point", ...on("p") };

export function createIndex(store, definition) {
  runNow(store.changeSchema({ kind: "createIndex", definition }));
  return structureOf(store, definition);
}

export const structureOf = (store, { kind }) =>
  store.indexes.node.all.find((index) => index.kind.name === kind).structure;

export const fractionOf = (random) => random.below(2 ** 24) / 2 ** 24;
export const numbersOf = (random, length) => Array.from({ length }, () => fractionOf(random) - 0.5);
export const listOf = (numbers) => numbers.map(float);

export function textSearch(text, count = Infinity) {
  const maker = new QueryMaker({ dialect: "neo4j", analyzer: ANALYZERS.get("simple"), hasNumbers: false });
  return { query: parseSearchText(text, maker), count, hold() {} };
}
