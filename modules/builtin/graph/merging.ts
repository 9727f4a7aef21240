/** MERGE with labels, types and keys that are data. No query text is made, so a name may hold any characters. */
import type { Pause, Task } from "../../../core/task.ts";
import { equals } from "../../../core/values/compare.ts";
import { SLOT_BYTES } from "../../../core/values/size.ts";
import { NodeRef, RelationshipRef, type ValueMap } from "../../../core/values/value.ts";
import { callFailure, type Access, type BuiltinGraph, type EntityKind } from "../../builtin-sdk/index.ts";

type Properties = Readonly<{ identProps: ValueMap; createProps: ValueMap; matchProps: ValueMap }>;

type Merge = Readonly<{
  kind: EntityKind;
  /** The labels, or the type. */
  tokens: readonly string[];
  properties: Properties;
  /** Those that need no index. */
  accesses: readonly Access[];
  /** Whether a candidate fits in all but its properties. */
  fits: (id: number) => boolean;
  create: () => number;
}>;

export function* mergeNodes(
  graph: BuiltinGraph,
  labels: readonly string[],
  properties: Properties,
): Generator<{ node: NodeRef } | Pause> {
  const { view } = graph;
  const { nodes, store } = view.reader;
  const scans = labels.map((label) => ({
    cost: nodes.countWithLabel(store.labels.find(label) ?? -1),
    open: () => view.scan("node", label),
  }));
  const ids = yield* merge(graph, {
    properties,
    kind: "node",
    tokens: labels,
    accesses: [...scans, { cost: nodes.count, open: () => view.scan("node") }],
    fits: (id) => labels.every((label) => view.reader.labelsOf(id).includes(label)),
    create: () => view.createNode(labels),
  });
  for (const id of ids) yield { node: new NodeRef(id) };
}

export function* mergeRelationships(
  graph: BuiltinGraph,
  start: number,
  type: string,
  end: number,
  properties: Properties,
): Generator<{ rel: RelationshipRef } | Pause> {
  const { view } = graph;
  const { reader } = view;
  const runs = [view.links(start, "out", [type]), view.links(end, "in", [type])];
  const ids = yield* merge(graph, {
    properties,
    kind: "relationship",
    tokens: [type],
    accesses: runs.map((run) => ({ cost: run.remaining, open: () => run })),
    fits: (id) => reader.startOf(id) === start && reader.endOf(id) === end && reader.typeOf(id) === type,
    create: () => view.createRelationship(start, type, end),
  });
  for (const id of ids) yield { rel: new RelationshipRef(id) };
}

/** Finds all matches before it writes, since a changed key could move across an index's cursor. */
function* merge(graph: BuiltinGraph, wanted: Merge): Task<number[]> {
  const { view } = graph;
  const { kind, tokens } = wanted;
  const { identProps, createProps, matchProps } = wanted.properties;
  if (tokens.includes("")) throw callFailure(`A ${kind === "node" ? "label" : "type"} cannot be empty. Give a name.`);
  for (const [name, value] of identProps) {
    if (value !== null) continue;
    throw callFailure(`Cannot merge on the property '${name}', as null matches nothing. Leave it out of identProps.`);
  }
  const ids = yield* findMatches(graph, wanted);
  for (const id of ids) {
    view.setProperties(kind, id, matchProps);
    if (graph.shouldPause(1 + matchProps.size)) yield;
  }
  if (ids.length > 0) return ids;
  const id = wanted.create();
  view.setProperties(kind, id, identProps);
  view.setProperties(kind, id, createProps);
  return [id];
}

function* findMatches(graph: BuiltinGraph, wanted: Merge): Task<number[]> {
  const { view } = graph;
  const { kind, fits } = wanted;
  const entries = [...wanted.properties.identProps];
  const accesses = [...view.indexSeeks(wanted.kind, wanted.tokens, wanted.properties.identProps), ...wanted.accesses];
  const candidates = accesses.reduce((best, access) => (access.cost < best.cost ? access : best)).open();
  const ids: number[] = [];
  while (candidates.advance()) {
    for (let i = 0; i < candidates.count; i++) {
      const id = candidates.ids[i];
      if (graph.shouldPause()) yield;
      if (!view.has(kind, id) || !entries.every(([name, value]) => equals(view.property(kind, id, name), value)))
        continue;
      if (!fits(id)) continue;
      graph.reserve(SLOT_BYTES);
      ids.push(id);
    }
    if (candidates.count === 0) yield;
  }
  return ids;
}
