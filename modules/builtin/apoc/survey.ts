/** One pass over the graph that finds, for each label and type, its properties and what it is joined to. */
import type { Task } from "../../../core/task.ts";
import { MAP_ENTRY_BYTES } from "../../../core/values/size.ts";
import { Kind, kindOf } from "../../../core/values/types.ts";
import type { Value } from "../../../core/values/value.ts";
import type { BuiltinGraph, EntityKind } from "../../builtin-sdk/index.ts";

const TYPE_NAMES = new Map<number, string>([
  [Kind.LocalTime, "LOCAL_TIME"],
  [Kind.ZonedTime, "TIME"],
  [Kind.LocalDateTime, "LOCAL_DATE_TIME"],
  [Kind.ZonedDateTime, "DATE_TIME"],
  [Kind.Bytes, "LIST"],
]);

const KIND_NAMES = new Map<number, string>(Object.entries(Kind).map(([name, kind]) => [kind, name.toUpperCase()]));

/** APOC's name for the type of a value. */
export function apocTypeOf(value: Value): string {
  return TYPE_NAMES.get(kindOf(value)) ?? KIND_NAMES.get(kindOf(value))!;
}

/** `types` has the type of each property where it was first met. */
export type Group = { count: number; readonly types: Map<string, string> };

export type Link = { readonly start: string; readonly type: string; readonly end: string; count: number };

export type Survey = Readonly<Record<EntityKind, Map<string, Group>> & { links: Link[] }>;

const ENTRY_BYTES = 6 * MAP_ENTRY_BYTES;

export function* survey(graph: BuiltinGraph, withProperties: boolean): Task<Survey> {
  const { view } = graph;
  const { reader } = view;
  const found = { node: new Map<string, Group>(), relationship: new Map<string, Group>() };
  const links = new Map<string, Link>();
  /** The links of each combination of a type and two sets of labels. */
  const linksOfShape = new Map<string, Link[]>();
  const entryIn = <Entry>(map: Map<string, Entry>, key: string, make: () => Entry): Entry => {
    if (!map.has(key)) graph.reserve(ENTRY_BYTES);
    return map.get(key) ?? map.set(key, make()).get(key)!;
  };

  function countLinks(id: number, type: string): void {
    const [from, to] = [reader.startOf(id), reader.endOf(id)];
    const shared = entryIn(linksOfShape, `${reader.labelSetOf(from)} ${reader.labelSetOf(to)} ${type}`, () =>
      reader
        .labelsOf(from)
        .flatMap((start) =>
          reader
            .labelsOf(to)
            .map((end) => entryIn(links, JSON.stringify([start, type, end]), () => ({ start, type, end, count: 0 }))),
        ),
    );
    for (const link of shared) link.count++;
  }

  for (const kind of ["node", "relationship"] as const) {
    const table = kind === "node" ? reader.nodes : reader.relationships;
    for (const entities = view.scan(kind); entities.advance(); yield) {
      for (let i = 0; i < entities.count; i++) {
        const id = entities.ids[i];
        const keys = withProperties ? reader.keysOf(table, id) : [];
        for (const token of kind === "node" ? reader.labelsOf(id) : [reader.typeOf(id)]) {
          const group = entryIn(found[kind], token, () => ({ count: 0, types: new Map() }));
          group.count++;
          for (const key of keys)
            entryIn(group.types, reader.store.keys.nameOf(key), () => apocTypeOf(reader.property(table, id, key)));
          if (kind === "relationship") countLinks(id, token);
        }
        if (graph.shouldPause(2 + keys.length)) yield;
      }
    }
  }
  return { ...found, links: [...links.values()] };
}
