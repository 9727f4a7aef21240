/** The shape of the graph. APOC samples it, and this reads all of it. */
import type { Value } from "../../../core/values/value.ts";
import { newGraphSerial, VirtualNode, VirtualRelationship } from "../../../core/values/virtual.ts";
import {
  BOOLEAN,
  Exact,
  INTEGER,
  listOf,
  readProcedure,
  STRING,
  type BuiltinGraph,
  type Declaration,
  type ValueMap,
} from "../../builtin-sdk/index.ts";
import { configArgument, NAMES, readConfig, type Setting } from "../arguments/settings.ts";
import { survey, type Link } from "./survey.ts";

const IGNORED: Setting<null> = {
  fallback: null,
  expected: "a number",
  read: (given) => (typeof given === "number" ? null : undefined),
};

const SETTINGS = {
  includeLabels: NAMES,
  includeRels: NAMES,
  excludeLabels: NAMES,
  excludeRels: NAMES,
  sample: IGNORED,
  maxRels: IGNORED,
};

const CONFIG = configArgument(SETTINGS, "libraries.md#apoc");

function selectionOf(
  given: ValueMap,
): Readonly<Record<"node" | "relationship", (name: string) => boolean> & { link: (link: Link) => boolean }> {
  const config = readConfig(SETTINGS, given);
  const test = (included: readonly string[] | null, excluded: readonly string[] | null) => (name: string) =>
    (!included?.length || included.includes(name)) && !excluded?.includes(name);
  const [node, relationship] = [
    test(config.includeLabels, config.excludeLabels),
    test(config.includeRels, config.excludeRels),
  ];
  return { node, relationship, link: ({ start, type, end }) => node(start) && relationship(type) && node(end) };
}

export const data = readProcedure({
  doc:
    "Yields a row for each property of each label and type. A row whose `type` is `RELATIONSHIP` says instead that the " +
    "label and the type in `label` and `property` meet at a start node, and `other` has the labels at the end.",
  args: [CONFIG],
  yields: {
    label: STRING,
    property: STRING,
    count: INTEGER,
    unique: BOOLEAN,
    index: BOOLEAN,
    existence: BOOLEAN,
    type: STRING,
    array: BOOLEAN,
    left: INTEGER,
    right: INTEGER,
    other: listOf(STRING),
    otherLabels: listOf(STRING),
    elementType: STRING,
  },
  example: "CALL apoc.meta.data() YIELD elementType, label, property, type, other",
  *run(graph: BuiltinGraph, { config }) {
    const selects = selectionOf(config);
    const found = yield* survey(graph, true);
    const indexes = graph.indexes.list();
    const constraints = graph.indexes.constraints();
    const blank = {
      count: 0,
      unique: false,
      index: false,
      existence: false,
      array: false,
      left: 0,
      right: 0,
      other: [],
      otherLabels: [],
    };
    for (const elementType of ["relationship", "node"] as const) {
      for (const [label, { types }] of found[elementType]) {
        if (!selects[elementType](label)) continue;
        const joined = new Map<string, Link[]>();
        for (const link of found.links) {
          const [own, property] = elementType === "node" ? [link.start, link.type] : [link.type, link.start];
          if (own === label && selects.link(link)) joined.set(property, [...(joined.get(property) ?? []), link]);
          if (graph.shouldPause()) yield;
        }
        for (const [property, links] of joined) {
          const count = Math.max(...links.map((link) => link.count));
          const other = links.map(({ end }) => end);
          const left = Math.ceil(count / found.node.get(links[0].start)!.count);
          yield { ...blank, elementType, label, property, type: "RELATIONSHIP", count, left, array: left > 1, other };
        }
        for (const [property, type] of types) {
          const has = (requirement: string): boolean =>
            elementType === "node" &&
            constraints.some(
              (each) => each.requirement === requirement && each.label === label && each.properties.includes(property),
            );
          const index = indexes.some(
            (each) => each.entity === elementType && each.tokens.includes(label) && each.properties.includes(property),
          );
          yield {
            ...blank,
            elementType,
            label,
            property,
            type,
            array: type === "LIST",
            index,
            unique: has("unique"),
            existence: has("exists"),
          };
        }
      }
    }
  },
});

function metaGraph(name: string): Declaration<BuiltinGraph> {
  return readProcedure({
    doc: "Yields a virtual node for each label and a virtual relationship for each type between two, each with its `count`.",
    args: [CONFIG],
    yields: { nodes: Exact.LIST, relationships: Exact.LIST },
    example: `CALL apoc.meta.${name}({}) YIELD nodes\nRETURN [n IN nodes | [n.name, n.count]] AS labels`,
    *run(graph: BuiltinGraph, { config }) {
      const selects = selectionOf(config);
      const found = yield* survey(graph, false);
      const serial = newGraphSerial();
      const nodes = new Map<string, VirtualNode>();
      for (const [label, { count }] of found.node) {
        const properties = new Map<string, Value>(Object.entries({ name: label, count }));
        if (selects.node(label)) nodes.set(label, new VirtualNode(serial, -1 - nodes.size, [label], properties));
      }
      const relationships = found.links
        .filter(selects.link)
        .map(
          ({ start, type, end, count }, i) =>
            new VirtualRelationship(serial, -1 - i, type, nodes.get(start)!, nodes.get(end)!, [["count", count]]),
        );
      yield { nodes: [...nodes.values()], relationships };
    },
  });
}

export const graph = metaGraph("graph");

export const subGraph = metaGraph("subGraph");
