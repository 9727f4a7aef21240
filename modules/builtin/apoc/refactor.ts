import type { Task } from "../../../core/task.ts";
import { equivalent } from "../../../core/values/compare.ts";
import { MAP_ENTRY_BYTES } from "../../../core/values/size.ts";
import { isList, NodeRef, type Value, type ValueMap } from "../../../core/values/value.ts";
import { Exact, IdMap, NODE, writeProcedure, type BuiltinGraph, type EntityKind } from "../../builtin-sdk/index.ts";
import { configArgument, readConfig, toggle, type Config, type Setting } from "../arguments/settings.ts";

const POLICIES = ["overwrite", "override", "discard", "combine"];

/** The policy for each pattern of keys. */
const properties: Setting<Readonly<Record<string, string>> | null> = {
  fallback: null,
  expected: "'overwrite', 'discard' or 'combine', or a map from keys, or from `.*`, to those",
  read(given) {
    const byKey = (typeof given === "string" ? { ".*": given } : given) as Record<string, string> | null;
    const isValid =
      typeof byKey === "object" && byKey && Object.values(byKey).every((policy) => POLICIES.includes(policy));
    return isValid ? byKey : undefined;
  },
};

const SETTINGS = {
  properties,
  mergeRels: toggle(false),
  produceSelfRel: toggle(true),
  singleElementAsArray: toggle(false),
};

type Merging = Config<typeof SETTINGS>;

export const mergeNodes = writeProcedure({
  doc: "Merges the nodes into the first, which gets their labels, properties and relationships. The others are deleted.",
  args: [{ name: "nodes", type: Exact.LIST_OF_NODE }, configArgument(SETTINGS, "libraries.md#apoc")],
  yields: { node: NODE },
  example:
    "MATCH (n) WHERE n.name IN ['Ada', 'Bo'] WITH collect(n) AS twins\n" +
    "CALL apoc.refactor.mergeNodes(twins, {properties: 'discard', mergeRels: true}) YIELD node\nRETURN node",
  *run(graph: BuiltinGraph, { nodes, config: given }) {
    const { view } = graph;
    const config = readConfig(SETTINGS, given);
    // A node with two labels may be in two lists of one query, and gone by the second.
    const [kept, ...others] = (yield* graph.distinct(nodes)).map(({ id }) => id).filter((id) => view.has("node", id));
    if (kept === undefined) return;
    const members = new IdMap(graph.account);
    for (const id of [kept, ...others]) members.add(id, 0);
    const moved = (node: number): number => (members.has(node) ? kept : node);
    for (const other of others) {
      const [labels, values] = [view.labelsOf(other), view.properties("node", other)];
      for (const id of yield* linksOf(graph, other)) {
        const [start, end] = [view.startOf(id), view.endOf(id)];
        if (config.produceSelfRel || moved(start) !== moved(end) || start === end)
          view.createRelationship(moved(start), view.typeOf(id), moved(end), view.properties("relationship", id));
        view.deleteRelationship(id);
        if (graph.shouldPause(8)) yield;
      }
      yield* view.deleteNode(other, false);
      for (const label of labels) view.addLabel(kept, label);
      mergeProperties(graph, "node", kept, values, config);
    }
    if (config.mergeRels) yield* mergeParallel(graph, kept, config);
    yield { node: new NodeRef(kept) };
  },
});

/** Each once, the oldest first. */
function* linksOf(graph: BuiltinGraph, node: number): Task<Int32Array> {
  const ids = new IdMap(graph.account);
  for (const links = graph.view.links(node, "both"); links.advance(); yield)
    for (let i = 0; i < links.count; i++) ids.set(links.ids[i], 0);
  return graph.memory
    .int32(ids.size)
    .map((_, i) => ids.keyAt(i))
    .sort();
}

/** Relationships with one type, start and end become one. */
function* mergeParallel(graph: BuiltinGraph, node: number, config: Merging): Task {
  const { view } = graph;
  const firsts = new Map<string, number>();
  for (const id of yield* linksOf(graph, node)) {
    const shape = `${view.startOf(id)} ${view.endOf(id)} ${view.typeOf(id)}`;
    const first = firsts.get(shape);
    if (first === undefined) {
      graph.reserve(2 * MAP_ENTRY_BYTES);
      firsts.set(shape, id);
    } else {
      mergeProperties(graph, "relationship", first, view.properties("relationship", id), config);
      view.deleteRelationship(id);
    }
    if (graph.shouldPause(4)) yield;
  }
}

function mergeProperties({ view }: BuiltinGraph, kind: EntityKind, id: number, added: ValueMap, config: Merging): void {
  for (const [key, value] of added) {
    const policies = config.properties ?? { ".*": kind === "node" ? "overwrite" : "combine" };
    const policy = Object.hasOwn(policies, key) ? policies[key] : (policies[".*"] ?? "overwrite");
    const own = view.property(kind, id, key);
    if (own !== null && policy === "discard") continue;
    view.setProperty(kind, id, key, own !== null && policy === "combine" ? combined(own, value, config) : value);
  }
}

function combined(own: Value, added: Value, { singleElementAsArray }: Merging): Value {
  if (equivalent(own, added)) return singleElementAsArray && !isList(own) ? [own] : own;
  const items = [own, added].flatMap((value) => (isList(value) ? value : [value]));
  return items.filter((item, i) => items.findIndex((other) => equivalent(item, other)) === i);
}
