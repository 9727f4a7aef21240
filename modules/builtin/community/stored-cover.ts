/** Communities that may overlap: a node whose property is a list belongs to each community in it. */
import type { Task } from "../../../core/task.ts";
import { SLOT_BYTES } from "../../../core/values/size.ts";
import { isList, type List, type Value } from "../../../core/values/value.ts";
import { coverOf, lengthOf, type Cover } from "../../algorithms/cover.ts";
import { IntList } from "../../algorithms/int-list.ts";
import { KeyTable, type BuiltCsr, type BuiltinGraph } from "../../builtin-sdk/index.ts";
import { checkAssigned, forEachPair, PROPERTY, type Unassigned } from "./stored-partition.ts";

export type StoredCover = Cover &
  Readonly<{
    valueOf: (group: number) => Value;
    /** 1 for a node that has a value, even an empty list. */
    isGiven: Uint8Array;
    /** Each such node is in exactly one community. */
    isPartition: boolean;
  }>;

export const COVER = {
  ...PROPERTY,
  doc: "The node property that names each node's community or lists its communities, or a list of `[node, community]` pairs.",
} as const;

/** What a worker can be sent. */
export function bare({ byNode, byGroup }: Cover): Cover {
  return { byNode, byGroup };
}

/** Communities are numbered by their earliest node. Their names are equal as for DISTINCT. */
export function* requireCover(
  graph: BuiltinGraph,
  built: BuiltCsr,
  given: string | List,
  unassigned: Unassigned,
): Task<StoredCover> {
  const { memory } = graph;
  const { ids } = built;
  const valueAt = isList(given)
    ? yield* valuesOfPairs(graph, built, given)
    : (index: number) => graph.view.property("node", ids[index], given);
  const names = new KeyTable(graph.account);
  const [nodes, groups, isGiven] = [new IntList(memory), new IntList(memory), memory.uint8(ids.length)];
  for (let index = 0; index < ids.length; index++) {
    const value = valueAt(index);
    isGiven[index] = +(value !== null);
    for (const name of isList(value) ? value : [value]) {
      if (name !== null) {
        nodes.push(index);
        groups.push(names.numberOf(name));
      }
      if (graph.shouldPause()) yield;
    }
  }
  yield* checkAssigned(graph, built, given, (index) => isGiven[index] === 1, unassigned);
  const cover = coverOf(nodes.view(), groups.view(), { nodes: ids.length, groups: names.size }, memory);
  memory.release(nodes.items, groups.items);
  const isPartition = isGiven.every((each, index) => lengthOf(cover.byNode, index) === each);
  return { valueOf: (group) => names.keyOf(group), isGiven, isPartition, ...cover };
}

/** A node that several pairs name is in the communities of all. */
function* valuesOfPairs(graph: BuiltinGraph, built: BuiltCsr, pairs: List): Task<(index: number) => Value> {
  const { memory } = graph;
  graph.reserve(pairs.length * SLOT_BYTES);
  const values: Value[] = [];
  /** Each node's values are chained from its last to its first. */
  const [last, earlier] = [memory.int32(built.ids.length).fill(-1), memory.int32(pairs.length)];
  yield* forEachPair(graph, built, pairs, (index, community) => {
    if (community === null) return;
    earlier[values.length] = last[index];
    last[index] = values.push(community) - 1;
  });
  return (index) => {
    const own: Value[] = [];
    for (let at = last[index]; at >= 0; at = earlier[at]) own.push(values[at]);
    return own.length > 1 ? own.reverse().flatMap((each) => (isList(each) ? [...each] : [each])) : (own[0] ?? null);
  };
}
