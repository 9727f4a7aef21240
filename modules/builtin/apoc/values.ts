/** APOC's functions on lists, maps and whatever has properties. Each gives null for null. */
import type { Task } from "../../../core/task.ts";
import { SLOT_BYTES } from "../../../core/values/size.ts";
import { isList, isMap, NodeRef, RelationshipRef, type List, type Value } from "../../../core/values/value.ts";
import { VirtualRelationship } from "../../../core/values/virtual.ts";
import {
  BOOLEAN,
  Exact,
  KeyTable,
  nullable,
  slicedFunction,
  STRING,
  userFunction,
  type BuiltinGraph,
} from "../../builtin-sdk/index.ts";
import { MapBuilder } from "../values/map/builder.ts";

const COLL = { name: "coll", type: nullable(Exact.LIST) } as const;

const flatten = slicedFunction({
  doc: "The items of the inner lists in their place. With `recursive`, at every depth.",
  args: [COLL, { name: "recursive", type: BOOLEAN, default: false }],
  returns: nullable(Exact.LIST),
  example: "RETURN apoc.coll.flatten([[1, 2], [3, [4]], 5]) AS list",
  *run({ coll, recursive }, graph) {
    const flat: Value[] = [];
    function* add(list: List, opensLists: boolean): Task {
      graph.reserve(SLOT_BYTES * list.length);
      for (const item of list) {
        if (opensLists && isList(item)) yield* add(item, recursive);
        else flat.push(item);
        if (graph.shouldPause()) yield;
      }
    }
    if (coll) yield* add(coll, true);
    return coll && flat;
  },
});

const toSet = slicedFunction({
  doc: "The list without repeats, in the order of first appearance.",
  args: [COLL],
  returns: nullable(Exact.LIST),
  example: "RETURN apoc.coll.toSet([2, 1, 2]) AS list",
  *run({ coll }, graph) {
    const seen = new KeyTable(graph.account);
    for (const item of coll ?? []) {
      seen.add(item);
      if (graph.shouldPause()) yield;
    }
    return coll && (yield* graph.buildList(seen.size, 0, (i) => seen.keyOf(i)));
  },
});

const clean = slicedFunction({
  doc: "The map without the given keys, and without the entries whose value is null or among `values`.",
  args: [
    { name: "map", type: nullable(Exact.MAP) },
    { name: "keys", type: Exact.LIST },
    { name: "values", type: Exact.LIST },
  ],
  returns: nullable(Exact.MAP),
  example: "RETURN apoc.map.clean({a: 1, b: null, c: '', d: 4}, ['d'], ['']) AS map",
  *run({ map, keys, values }, graph) {
    const [unwantedKeys, unwantedValues] = [new KeyTable(graph.account), new KeyTable(graph.account)];
    for (const [table, items] of [
      [unwantedKeys, keys],
      [unwantedValues, [null, ...values]],
    ] as const) {
      for (const item of items) {
        table.add(item);
        if (graph.shouldPause()) yield;
      }
    }
    const kept = new MapBuilder(graph);
    for (const [key, value] of map ?? []) {
      const isWanted =
        unwantedKeys.find(key) < 0 && (values.length === 0 ? value !== null : unwantedValues.find(value) < 0);
      if (isWanted ? kept.set(key, value) : graph.shouldPause()) yield;
    }
    return map && kept.map;
  },
});

const property = userFunction({
  doc: "A property of a node, a relationship or a map. A virtual relationship also has its `type`.",
  args: [
    { name: "object", type: nullable(Exact.ANY) },
    { name: "key", type: STRING },
  ],
  returns: nullable(Exact.ANY),
  example: "RETURN apoc.any.property({name: 'Ada'}, 'name') AS name",
  run({ object, key }, graph: BuiltinGraph) {
    if (isMap(object))
      return object.get(key) ?? (key === "type" && object instanceof VirtualRelationship ? object.type : null);
    if (!(object instanceof NodeRef || object instanceof RelationshipRef)) return null;
    return graph.view.property(object instanceof NodeRef ? "node" : "relationship", object.id, key);
  },
});

export const [coll, map, any] = [{ flatten, toSet }, { clean }, { property }];
