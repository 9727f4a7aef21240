/** How each dialect speaks of an index that exists. */
import type { Value, ValueMap } from "../../../core/values/value.ts";
import type { IndexDefinition } from "../../../storage/indexes/definition.ts";
import type { Index } from "../../../storage/indexes/index.ts";
import { textSettingsOf } from "../../../storage/indexes/text/settings.ts";
import { vectorSettingsOf } from "../../../storage/indexes/vector/settings.ts";
import type { Store } from "../../../storage/store/store.ts";
import type { Dialect } from "../../ast/command-ast.ts";

/** By kind. A B+ tree is a RANGE index. */
export const NEO4J_TYPES: Readonly<Record<string, string>> = {
  vector: "VECTOR",
  fulltext: "FULLTEXT",
  trigram: "TEXT",
  point: "POINT",
};

export const NEO4J_SIMILARITIES = { cosine: "cos", euclidean: "l2sq" } as const;

/** Leaves out the kinds that a program has added to its store, which no statement can create. */
export function allIndexes({ indexes }: Store): Index[] {
  return [...indexes.node.all, ...indexes.relationship.all].filter(
    ({ definition: { kind } }) => kind === undefined || kind in NEO4J_TYPES,
  );
}

/** The dialect whose statement creates it as it is. */
export function dialectOf(definition: IndexDefinition): Dialect {
  if (definition.kind === "vector") return vectorSettingsOf(definition).scalarKind === undefined ? "neo4j" : "memgraph";
  if (definition.kind === "fulltext") return textSettingsOf(definition).dialect;
  return definition.kind === "trigram" ? "neo4j" : "memgraph";
}

export function memgraphConfigOf(definition: IndexDefinition): ValueMap {
  if (definition.kind !== "vector") return new Map();
  const { dimensions: dimension, capacity, metric, scalarKind: scalar_kind } = vectorSettingsOf(definition);
  return definedOf({ dimension, capacity, metric, scalar_kind });
}

export function neo4jConfigOf(definition: IndexDefinition): ValueMap {
  if (definition.kind === "fulltext") {
    const { analyzer, isEventuallyConsistent = false } = textSettingsOf(definition);
    return definedOf({ "fulltext.analyzer": analyzer, "fulltext.eventually_consistent": isEventuallyConsistent });
  }
  if (definition.kind !== "vector") return new Map();
  const { dimensions, metric, mayQuantise, links, buildWidth } = vectorSettingsOf(definition);
  const similarity = Object.entries(NEO4J_SIMILARITIES).find(([, own]) => own === metric)?.[0] ?? metric;
  return definedOf({
    "vector.dimensions": dimensions,
    "vector.similarity_function": similarity.toUpperCase(),
    "vector.quantization.enabled": mayQuantise,
    "vector.hnsw.m": links,
    "vector.hnsw.ef_construction": buildWidth,
  });
}

function definedOf(entries: Readonly<Record<string, Value | undefined>>): ValueMap {
  return new Map(Object.entries(entries).filter((entry): entry is [string, Value] => entry[1] !== undefined));
}
