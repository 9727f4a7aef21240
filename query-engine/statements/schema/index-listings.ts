/** Indexes as Memgraph lists them. */
import type { Pause, Task } from "../../../core/task.ts";
import type { Value } from "../../../core/values/value.ts";
import { joinTokens } from "../../../storage/indexes/definition.ts";
import type { Index } from "../../../storage/indexes/index.ts";
import { VECTOR } from "../../../storage/indexes/vector/vector-index.ts";
import type { Store } from "../../../storage/store/store.ts";
import type { ShowHandlers } from "../../instance/command-handler.ts";
import { allIndexes } from "../traits/index-traits.ts";

const VECTOR_COLUMNS = [
  "index_name",
  "label",
  "property",
  "capacity",
  "dimension",
  "metric",
  "size",
  "scalar_kind",
  "index_type",
] as const;

export type VectorIndexInfo = Readonly<
  Record<"index_name" | "label" | "property" | "metric" | "scalar_kind" | "index_type", string> &
    Record<"capacity" | "size", number> & { dimension: number | null }
>;

export const INDEX_LISTINGS = {
  indexes: {
    columns: ["index type", "label", "property", "count"],
    type: "r",
    *run({ database }): Generator<Value[] | Pause> {
      yield* (yield* currentIndexes(database.store)).map(indexRow);
    },
  },
  vectorIndexes: {
    columns: VECTOR_COLUMNS,
    type: "r",
    *run({ database }): Generator<Value[] | Pause> {
      for (const info of yield* vectorIndexInfo(database.store)) yield VECTOR_COLUMNS.map((column) => info[column]);
    },
  },
} satisfies Partial<ShowHandlers>;

/** All indexes, once their sizes count every write so far. */
export function* currentIndexes(store: Store): Task<Index[]> {
  for (const { structure } of allIndexes(store)) if (structure.deferred) yield* structure.deferred.catchUp();
  return allIndexes(store);
}

export function* vectorIndexInfo(store: Store): Task<VectorIndexInfo[]> {
  return (yield* currentIndexes(store)).flatMap((index) => {
    if (!index.isOfKind(VECTOR)) return [];
    const { definition, size } = index;
    const { capacity = 0, dimensions = null, metric, scalarKind = "f32" } = index.structure.settings;
    const [index_type, label, property] = indexRow(index) as string[];
    const sizes = { capacity: Math.max(capacity, size), dimension: dimensions, size };
    return { index_name: definition.name!, label, property, metric, scalar_kind: scalarKind, index_type, ...sizes };
  });
}

function indexRow({ definition, size }: Index): Value[] {
  const { kind, entity, token, properties, name } = definition;
  const paths = properties.map((path) => path.join("."));
  const [byToken, global] = entity === "node" ? ["label", "property"] : ["edge-type", "edge-property"];
  const tokens = joinTokens(definition);
  if (kind === "vector") return [`${byToken}+property_vector`, tokens ? `:${tokens}` : "*", paths[0], size];
  if (kind === "fulltext") return [`${byToken}_text (name: ${name})`, tokens, paths.length > 0 ? paths : null, size];
  if (kind !== undefined) return [entity === "node" ? kind : `edge-${kind}`, token, paths[0], size];
  const type = token === null ? global : paths.length > 0 ? `${byToken}+property` : byToken;
  const listsProperties = entity === "node" || paths.length > 1;
  return [type, token, paths.length === 0 ? null : listsProperties ? paths : paths[0], size];
}
