/** Indexes and constraints as Neo4j lists them. There, a unique constraint owns an index. */
import { float, type Value } from "../../../core/values/value.ts";
import { requiredTypeOf, type ConstraintDefinition } from "../../../storage/constraints/definition.ts";
import { tokenNamesOf, type IndexDefinition } from "../../../storage/indexes/definition.ts";
import type { Store } from "../../../storage/store/store.ts";
import type { ShowHandlers } from "../../instance/command-handler.ts";
import { createConstraint, createIndex } from "../dump/schema.ts";
import { allIndexes, NEO4J_TYPES, neo4jConfigOf } from "../traits/index-traits.ts";
import { nameOf } from "./names.ts";

const PROVIDERS: Readonly<Record<string, string>> = {
  RANGE: "range-1.0",
  LOOKUP: "token-lookup-1.0",
  TEXT: "text-2.0",
  POINT: "point-1.0",
  FULLTEXT: "fulltext-1.0",
  VECTOR: "vector-2.0",
};

const CONSTRAINT_TYPES = { unique: "UNIQUENESS", exists: "NODE_PROPERTY_EXISTENCE", type: "NODE_PROPERTY_TYPE" };

export const NEO4J_LISTINGS = {
  neo4jIndexes: {
    columns:
      "id name state populationPercent type entityType labelsOrTypes properties indexProvider owningConstraint lastRead readCount".split(
        " ",
      ),
    details: ["trackedSince", "options", "failureMessage", "createStatement"],
    type: "r",
    run: ({ command: { only }, database: { store } }) =>
      neo4jIndexRows(store).flatMap(([definition, row]) => (!only || neo4jTypeOf(definition) === only ? [row] : [])),
  },
  neo4jConstraints: {
    columns: "id name type entityType labelsOrTypes properties ownedIndex propertyType".split(" "),
    details: ["options", "createStatement"],
    type: "r",
    run: ({ command: { only = "" }, database: { store } }) =>
      neo4jConstraintRows(store).flatMap(([{ requirement }, row]) =>
        CONSTRAINT_TYPES[requirement].includes(only) ? [row] : [],
      ),
  },
} satisfies Partial<ShowHandlers>;

export function neo4jIndexRows(store: Store): (readonly [IndexDefinition, Value[]])[] {
  return neo4jIndexes(store).map(({ definition, owner }, id) => {
    const [name, type] = [nameOf(definition), neo4jTypeOf(definition)];
    const provider = PROVIDERS[type];
    const options = new Map<string, Value>(
      Object.entries({ indexConfig: neo4jConfigOf(definition), indexProvider: provider }),
    );
    const paths = definition.properties.map((path) => path.join("."));
    const subject = [definition.entity.toUpperCase(), tokenNamesOf(definition), paths];
    const columns = [id, name, "ONLINE", float(100), type, ...subject, provider, owner ? name : null, null, null];
    return [definition, [...columns, null, options, "", owner ? createConstraint(owner) : createIndex(definition)]];
  });
}

export function neo4jConstraintRows(store: Store): (readonly [ConstraintDefinition, Value[]])[] {
  return byName(store.constraints.all, nameOf).map((definition, id) => {
    const { requirement, label, properties } = definition;
    const name = nameOf(definition);
    const columns = [
      id,
      name,
      CONSTRAINT_TYPES[requirement],
      "NODE",
      [label],
      properties,
      requirement === "unique" ? name : null,
    ];
    return [definition, [...columns, requiredTypeOf(definition) || null, null, createConstraint(definition)]];
  });
}

export function neo4jTypeOf({ kind, properties }: IndexDefinition): string {
  return kind === undefined ? (properties.length > 0 ? "RANGE" : "LOOKUP") : NEO4J_TYPES[kind];
}

/** In the order of their names. */
export function neo4jIndexes(store: Store): Readonly<{ definition: IndexDefinition; owner?: ConstraintDefinition }>[] {
  const owned = store.constraints.all.flatMap((owner) => {
    const properties = owner.properties.map((key) => [key]);
    const definition = { entity: "node", token: owner.label, properties, name: nameOf(owner) } as const;
    return owner.requirement === "unique" ? { definition, owner } : [];
  });
  const all = [...allIndexes(store).map(({ definition }) => ({ definition })), ...owned];
  return byName(all, ({ definition }) => nameOf(definition));
}

function byName<Item>(items: readonly Item[], name: (item: Item) => string): Item[] {
  return items
    .map((item) => ({ item, name: name(item) }))
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name))
    .map(({ item }) => item);
}
