/** The `config` of a vector search: which entities it may find, and how widely it looks. */
import { argumentError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { equals } from "../../../core/values/compare.ts";
import { SLOT_BYTES } from "../../../core/values/size.ts";
import {
  isList,
  isMap,
  NodeRef,
  RelationshipRef,
  WholeFloat,
  type List,
  type Value,
  type ValueMap,
} from "../../../core/values/value.ts";
import { IdMap, type BuiltinGraph, type EntityKind, type VectorQuery } from "../../builtin-sdk/index.ts";
import { count, readConfig, type Setting } from "../arguments/settings.ts";
import { MAX_NEIGHBOURS } from "./hits.ts";

const where: Setting<ValueMap | null> = {
  fallback: null,
  expected: "a map of properties",
  read: (given) => (isMap(given as Value) ? (given as ValueMap) : undefined),
};

const among: Setting<List | null> = {
  fallback: null,
  expected: "a list",
  read: (given) => (isList(given as Value) ? (given as List) : undefined),
};

const WIDTH = count(null, 1, MAX_NEIGHBOURS);
/** The config comes as the engine has it, so that `where` keeps its types. */
const ef: typeof WIDTH = { ...WIDTH, read: (given) => WIDTH.read(given instanceof WholeFloat ? given.value : given) };

const SETTINGS = { where, among, ef };

/** An index that gives more candidates than this is no help. */
const MOST_SOUGHT = 20_000;

export function* readFilter(
  graph: BuiltinGraph,
  kind: EntityKind,
  tokens: readonly string[],
  given: ValueMap,
): Task<Pick<VectorQuery, "width" | "filter" | "candidates">> {
  if (given.size === 0) return {};
  const config = readConfig(SETTINGS, Object.fromEntries(given) as never);
  const width = config.ef ?? undefined;
  const members = config.among && (yield* membersOf(graph, kind, config.among));
  if (!config.where?.size) return { width, filter: members?.has, candidates: members?.ids };
  const { view } = graph;
  const { reader } = view;
  const table = kind === "node" ? reader.nodes : reader.relationships;
  const wanted = Array.from(config.where, ([name, value]) => ({ name, key: reader.store.keys.find(name), value }));
  for (const { name, key, value } of wanted) {
    if (key !== undefined && value !== null) continue;
    const cause = value === null ? "is null, which nothing equals" : `is a property that no ${kind} has`;
    graph.warn("UnknownProperty", `The key '${name}' of \`where\` ${cause}, so the search finds nothing.`);
    return { filter: () => false, candidates: [] };
  }
  const filter = (id: number): boolean =>
    (members?.has(id) ?? true) && wanted.every(({ key, value }) => equals(reader.property(table, id, key!), value));
  return { width, filter, candidates: members?.ids ?? (yield* seek(graph, kind, tokens, config.where)) };
}

function* membersOf(
  graph: BuiltinGraph,
  kind: EntityKind,
  list: List,
): Task<{ ids: number[]; has: (id: number) => boolean }> {
  const [set, ids] = [new IdMap(graph.account), [] as number[]];
  graph.reserve(SLOT_BYTES * list.length);
  for (const item of list) {
    if (graph.shouldPause()) yield;
    if (item === null) continue;
    if (!(item instanceof (kind === "node" ? NodeRef : RelationshipRef)))
      throw argumentError(`The config key 'among' must be a list of ${kind}s, such as collect(n).`);
    if (!set.has(item.id)) set.add(item.id, ids.push(item.id));
  }
  return { ids, has: (id) => set.has(id) };
}

/** The entities that an ordinary index gives for the properties, if there is one and they are few. */
function* seek(
  graph: BuiltinGraph,
  kind: EntityKind,
  tokens: readonly string[],
  known: ValueMap,
): Task<number[] | undefined> {
  const [best] = graph.view.indexSeeks(kind, tokens, known).sort((a, b) => a.cost - b.cost);
  if (best === undefined || best.cost > MOST_SOUGHT) return undefined;
  const ids: number[] = [];
  for (const cursor = best.open(); cursor.advance(); yield) {
    for (let i = 0; i < cursor.count; i++) ids.push(cursor.ids[i]);
    if (ids.length > MOST_SOUGHT) return undefined;
  }
  return ids;
}
