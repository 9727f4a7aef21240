/** The shape of the graph, found by a scan of the query's snapshot. Writes pay nothing for it. */
import { jsonOf } from "../../../core/json/json-writer.ts";
import type { Pause, Task } from "../../../core/task.ts";
import { Point } from "../../../core/values/point.ts";
import { Kind, kindOf } from "../../../core/values/types.ts";
import { float, type Value, type ValueMap } from "../../../core/values/value.ts";
import { requiredTypeOf, type ConstraintDefinition } from "../../../storage/constraints/definition.ts";
import { tokenNamesOf } from "../../../storage/indexes/definition.ts";
import type { Index } from "../../../storage/indexes/index.ts";
import type { NameTable } from "../../../storage/names/name-table.ts";
import type { EntityTable } from "../../../storage/tables/entity-table.ts";
import type { ShowHandlers } from "../../instance/command-handler.ts";
import { checkMapSize, reserveString } from "../../runtime/operators/allocation.ts";
import type { QueryContext } from "../../runtime/query-context.ts";
import { visitAll } from "./visit.ts";

export const SCHEMA_LISTINGS = {
  schema: {
    columns: ["schema"],
    type: "r",
    *run({ query }) {
      yield [yield* schemaJson(query)];
    },
  },
  nodeLabels: {
    columns: ["node labels"],
    type: "r",
    run({ query, database: { store } }) {
      const { nodes, labels, labelSets } = store;
      const labelsOf = (id: number): readonly number[] => labelSets.labelsOf(query.transaction.labelSetOf(id));
      return namesInUse(query, nodes, labels, (label) => nodes.countWithLabel(label), labelsOf);
    },
  },
  edgeTypes: {
    columns: ["edge types"],
    type: "r",
    run({ query, database: { store } }) {
      const { relationships, types } = store;
      const typesOf = (id: number): number[] => [relationships.typeOf(id)];
      return namesInUse(query, relationships, types, (type) => relationships.countWithType(type), typesOf);
    },
  },
} satisfies Partial<ShowHandlers>;

function* namesInUse(
  query: QueryContext,
  table: EntityTable,
  names: NameTable,
  settledCount: (token: number) => number,
  tokensOf: (id: number) => readonly number[],
): Generator<Value[] | Pause, void, void> {
  const seen = new Set<number>();
  const isSettled = table.versioned === 0;
  if (!isSettled) yield* visitAll(query, table, (id) => tokensOf(id).forEach((token) => seen.add(token)));
  const used: string[] = [];
  for (const [name, token] of names.all) if (isSettled ? settledCount(token) > 0 : seen.has(token)) used.push(name);
  for (const name of used) yield [name];
}

const TYPE_NAMES = new Map<Kind, string>(Object.entries(Kind).map(([name, kind]) => [kind, name]));

/** What a group, or one of its keys, takes on the heap with its text. */
const TALLY_BYTES = 500;

/** Nodes with the same labels, or relationships with the same type and the same labels at each end. */
type Group = { readonly identity: Fields; count: number; readonly keys: Map<number, Map<string, number>> };

type Fields = Readonly<Record<string, Value>>;

/** LangChain reads this as a Python literal, so it must have no `true`, `false` or `null`. */
function* schemaJson(query: QueryContext): Task<string> {
  const { transaction } = query;
  const { nodes, relationships, labelSets, constraints } = transaction.store;
  const sortedSets: (readonly string[])[] = [];
  const setNumbers: number[] = [];
  const numberByNames = new Map<string, number>();
  /** The store keeps `:A:B` and `:B:A` apart, and this does not. */
  function labelsNumberOf(node: number): number {
    const set = transaction.labelSetOf(node);
    if (setNumbers[set] !== undefined) return setNumbers[set];
    const sorted = labelSets.namesOf(set).toSorted();
    const spelling = JSON.stringify(sorted);
    if (!numberByNames.has(spelling)) numberByNames.set(spelling, sortedSets.push(sorted) - 1);
    return (setNumbers[set] = numberByNames.get(spelling)!);
  }
  const labelsOf = (node: number): readonly string[] => sortedSets[labelsNumberOf(node)];

  const nodeGroups = yield* describeGroups(query, nodes, labelsNumberOf, (id) => ({ labels: labelsOf(id) }));
  const edgeGroups = yield* describeGroups(
    query,
    relationships,
    (id) =>
      `${relationships.typeOf(id)} ${labelsNumberOf(relationships.startOf(id))} ${labelsNumberOf(relationships.endOf(id))}`,
    (id) => ({
      type: transaction.typeOf(id),
      start_node_labels: labelsOf(relationships.startOf(id)),
      end_node_labels: labelsOf(relationships.endOf(id)),
    }),
  );
  const sections = {
    nodes: nodeGroups,
    edges: edgeGroups,
    node_indexes: query.transaction.store.indexes.node.all.map(describeIndex),
    edge_indexes: query.transaction.store.indexes.relationship.all.map(describeIndex),
    node_constraints: constraints.all.map(describeConstraint),
    enums: [],
  };
  const texts = Object.values(sections).flat();
  reserveString(
    texts.reduce((length, text) => length + text.length + 1, 0),
    query,
  );
  return `{${Object.entries(sections)
    .map(([name, items]) => `"${name}":[${items.join(",")}]`)
    .join(",")}}`;
}

/** Gives the JSON of each group, in the order of their first members. */
function* describeGroups(
  query: QueryContext,
  table: EntityTable,
  groupOf: (id: number) => number | string,
  identify: (id: number) => Fields,
): Task<string[]> {
  const groups = new Map<number | string, Group>();
  let group: Group;
  function tally(key: number, value: Value): void {
    let types = group.keys.get(key);
    if (types === undefined) {
      query.hold(TALLY_BYTES);
      group.keys.set(key, (types = new Map<string, number>()));
    }
    const type = value instanceof Point ? `Point${value.z === null ? 2 : 3}D` : TYPE_NAMES.get(kindOf(value))!;
    types.set(type, (types.get(type) ?? 0) + 1);
    query.fuel--;
  }
  yield* visitAll(query, table, (id) => {
    const key = groupOf(id);
    if (!groups.has(key)) {
      checkMapSize(groups.size + 1);
      query.hold(TALLY_BYTES);
      groups.set(key, { identity: identify(id), count: 0, keys: new Map() });
    }
    group = groups.get(key)!;
    group.count++;
    query.transaction.forEachProperty(table, id, tally);
  });
  const texts: string[] = [];
  for (const each of groups.values()) {
    texts.push(describeGroup(each, query.transaction.store.keys));
    yield;
  }
  return texts;
}

function describeGroup({ identity, count: members, keys }: Group, names: NameTable): string {
  const properties = Array.from(keys, ([key, counts]) => {
    const count = [...counts.values()].reduce((sum, each) => sum + each);
    const types = Array.from(counts, ([type, each]) => mapOf({ type, count: each }));
    return mapOf({ key: names.nameOf(key), count, filling_factor: float((100 * count) / members), types });
  });
  return jsonOf(mapOf({ ...identity, count: members, properties }));
}

function describeIndex({ definition, size: count }: Index): string {
  const { kind, entity, token, properties } = definition;
  const [field, byToken, byBoth] =
    entity === "node" ? ["labels", "label", "label+properties"] : ["edge_type", "edge_type", "edge_type+property"];
  const global = entity === "node" ? "property" : "edge_property";
  const ofKind = `${byToken}${properties.length > 0 ? "+property" : ""}_${kind === "fulltext" ? "text" : kind}`;
  const type = kind ? ofKind : token === null ? global : properties.length === 0 ? byToken : byBoth;
  const paths = properties.map((path) => path.join("."));
  return jsonOf(mapOf({ [field]: tokenNamesOf(definition), properties: paths, count, type }));
}

function describeConstraint(definition: ConstraintDefinition): string {
  const { requirement, label, properties } = definition;
  const type = { unique: "unique", exists: "existence", type: "data_type" }[requirement];
  const fields = { type, labels: [label], properties };
  return jsonOf(mapOf(requirement === "type" ? { ...fields, data_type: requiredTypeOf(definition) } : fields));
}

function mapOf(fields: Fields): ValueMap {
  return new Map(Object.entries(fields));
}
