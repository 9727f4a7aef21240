/** The statements that create indexes and constraints: in Memgraph's spelling, unless only Neo4j's can say it. */
import { requiredTypeOf, type ConstraintDefinition } from "../../../storage/constraints/definition.ts";
import { joinTokens, type IndexDefinition } from "../../../storage/indexes/definition.ts";
import type { Store } from "../../../storage/store/store.ts";
import { allIndexes, dialectOf, memgraphConfigOf, neo4jConfigOf, NEO4J_TYPES } from "../traits/index-traits.ts";
import { literalOf, quoteName } from "./literals.ts";

export function schemaStatements(store: Store): string[] {
  return [
    ...allIndexes(store).map(({ definition }) => createIndex(definition)),
    ...store.constraints.all.map(createConstraint),
  ];
}

export function createIndex(definition: IndexDefinition): string {
  if (dialectOf(definition) === "neo4j") return createNeo4jIndex(definition);
  const { kind, entity, properties, name } = definition;
  const tokens = joinTokens(definition, quoteName);
  const word = kind === undefined ? (tokens ? "" : "GLOBAL ") : kind === "fulltext" ? "TEXT " : `${NEO4J_TYPES[kind]} `;
  const paths = properties.map((path) => path.map(quoteName).join(".")).join(", ");
  const config = memgraphConfigOf(definition);
  const entries = Array.from(config, ([key, value]) => `"${key}": ${literalOf(value)}`).join(", ");
  const subject = `${tokens || !kind ? ":" : ""}${tokens}${paths && `(${paths})`}`;
  const index = named(`${word}${entity === "node" ? "" : "EDGE "}INDEX`, name);
  return `CREATE ${index} ON ${subject}${entries && ` WITH CONFIG {${entries}}`}`;
}

function createNeo4jIndex(definition: IndexDefinition): string {
  const { kind, entity, properties, name } = definition;
  const subject = `n:${joinTokens(definition, quoteName)}`;
  const keys = properties.map(([key]) => `n.${quoteName(key)}`).join(", ");
  const config = neo4jConfigOf(definition);
  return (
    `CREATE ${named(`${NEO4J_TYPES[kind!]} INDEX`, name)} FOR ${entity === "node" ? `(${subject})` : `()-[${subject}]-()`}` +
    ` ON ${kind === "fulltext" ? `EACH [${keys}]` : `(${keys})`}` +
    (config.size > 0 ? ` OPTIONS {indexConfig: ${literalOf(config)}}` : "")
  );
}

export function createConstraint(definition: ConstraintDefinition): string {
  const { requirement, label, properties, name } = definition;
  const subject = properties.map((key) => `u.${quoteName(key)}`).join(", ");
  const assertion = {
    unique: `${subject} IS UNIQUE`,
    exists: `EXISTS (${subject})`,
    type: `${subject} IS TYPED ${requiredTypeOf(definition)}`,
  }[requirement];
  return `CREATE ${named("CONSTRAINT", name)} ON (u:${quoteName(label)}) ASSERT ${assertion}`;
}

function named(kind: string, name: string | undefined): string {
  return name === undefined ? kind : `${kind} ${quoteName(name)}`;
}
