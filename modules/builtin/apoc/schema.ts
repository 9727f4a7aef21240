/** APOC's view of indexes, of the values of a property, and of the types of values. */
import { isList, type Value } from "../../../core/values/value.ts";
import {
  Exact,
  FLOAT,
  INTEGER,
  KeyTable,
  listOf,
  MAP,
  nullable,
  readProcedure,
  STRING,
  userFunction,
  type BuiltinGraph,
} from "../../builtin-sdk/index.ts";
import { apocTypeOf } from "./survey.ts";

const nodes = readProcedure({
  doc: "Yields each index on a label. `valuesSelectivity` is the number of distinct values divided by `size`.",
  yields: {
    name: STRING,
    label: Exact.ANY,
    properties: listOf(STRING),
    status: STRING,
    type: STRING,
    failure: STRING,
    populationProgress: FLOAT,
    size: INTEGER,
    valuesSelectivity: FLOAT,
    userDescription: STRING,
  },
  example: "CALL apoc.schema.nodes() YIELD label, properties, type",
  run: (graph: BuiltinGraph) =>
    graph.indexes.list().flatMap(({ name, entity, tokens, properties, type, size, distinctValues }) => {
      if (entity !== "node" || tokens.length === 0) return [];
      const label = tokens.length === 1 ? tokens[0] : tokens;
      const state = { status: "ONLINE", failure: "NO FAILURE", populationProgress: 100, userDescription: name };
      const valuesSelectivity = size === 0 ? 1 : distinctValues / size;
      return {
        ...state,
        name: `:${tokens.join("|")}(${properties.join(",")})`,
        label,
        properties,
        type,
        size,
        valuesSelectivity,
      };
    }),
});

const distinct = readProcedure({
  doc: "Yields one list of the different values that the nodes with the label have for the property.",
  args: [
    { name: "label", type: STRING },
    { name: "key", type: STRING },
  ],
  yields: { value: Exact.LIST },
  example: "CALL apoc.schema.properties.distinct('Person', 'name')",
  *run(graph: BuiltinGraph, { label, key }) {
    const seen = new KeyTable(graph.account);
    for (const members = graph.view.scan("node", label); members.advance(); yield) {
      for (let i = 0; i < members.count; i++) {
        const value = graph.view.property("node", members.ids[i], key);
        if (value !== null) seen.add(value);
        if (graph.shouldPause()) yield;
      }
    }
    yield { value: yield* graph.buildList(seen.size, 0, (i) => seen.keyOf(i)) };
  },
});

function cypherTypeOf(value: Value): string {
  if (!isList(value)) return apocTypeOf(value);
  const first = value.length > 0 ? apocTypeOf(value[0]) : "ANY";
  return `LIST OF ${value.every((item) => apocTypeOf(item) === first) ? first : "ANY"}`;
}

const type = userFunction({
  doc: "APOC's name for the type of a value, such as `DATE_TIME` or `LIST OF STRING`.",
  args: [{ name: "value", type: nullable(Exact.ANY) }],
  returns: STRING,
  example: "RETURN apoc.meta.cypher.type([1, 2]) AS type",
  run: ({ value }, _: BuiltinGraph) => cypherTypeOf(value),
});

const types = userFunction({
  doc: "That name for each property of a node, a relationship or a map.",
  args: [{ name: "props", type: Exact.MAP }],
  returns: MAP,
  example: "RETURN apoc.meta.cypher.types({name: 'Ada', born: 1815}) AS types",
  run: ({ props }, _: BuiltinGraph) =>
    Object.fromEntries(Array.from(props, ([key, value]) => [key, cypherTypeOf(value)])),
});

export const [schema, properties, cypher] = [{ nodes }, { distinct }, { type, types }];
