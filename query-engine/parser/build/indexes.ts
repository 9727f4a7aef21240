/** CREATE INDEX and DROP INDEX, of every kind and in both spellings. */
import type { Expression } from "../../ast/ast.ts";
import type { Command, IndexDefinition, IndexKindName } from "../../ast/command-ast.ts";
import type { ConfigContext, IndexCommandContext, SchemaNamesContext } from "../../grammar/generated/cypher-parser.ts";
import { buildLeaf, stringValue } from "./literals.ts";
import { errorIn, firstToken, nameParts, nameText, nodesOf, spanOf, tokenOf } from "./parse-tree.ts";
import { nameAndGuard, propertiesOf } from "./schema.ts";

const FORMS = {
  vector: `CREATE VECTOR INDEX name ON :Label(key) WITH CONFIG {"dimension": 384}, or CREATE VECTOR INDEX name FOR (n:Label) ON n.key`,
  fulltext: "CREATE TEXT INDEX name ON :Label(key), or CREATE FULLTEXT INDEX name FOR (n:Label) ON EACH [n.key]",
  trigram: "CREATE TEXT INDEX FOR (n:Label) ON (n.key)",
  point: "CREATE POINT INDEX ON :Label(key), or CREATE POINT INDEX FOR (n:Label) ON (n.key)",
  btree: "CREATE INDEX ON :Label(key), or CREATE INDEX FOR (n:Label) ON (n.key)",
};

export function buildIndexCommand(context: IndexCommandContext): Command {
  const { name: text, guarded } = nameAndGuard(context);
  const parameter = tokenOf(context.PARAMETER_NAME());
  const name: Expression | undefined =
    text === undefined
      ? parameter && buildLeaf(parameter)
      : { kind: "Literal", value: text, ...spanOf(context.name()!) };
  const kind = kindOf(context);
  const index = buildIndex(context, kind);
  const span = spanOf(context);
  if (context.CREATE()) {
    if (!index || !isComplete(index, name !== undefined)) throw errorIn(context, `Write ${FORMS[kind ?? "btree"]}.`);
    return { kind: "CreateIndex", index, name, ifNotExists: guarded, ...span };
  }
  const isSearchedByName = kind === "vector" || kind === "fulltext";
  if (index && name === undefined && !isSearchedByName) return { kind: "DropIndex", index, ...span };
  if (index || name === undefined || context.config()) {
    throw errorIn(context, `Write ${isSearchedByName ? "" : "DROP INDEX ON :Label(key), or "}DROP INDEX and a name.`);
  }
  return { kind: "DropNamedIndex", name, ifExists: guarded, only: kind, ...span };
}

/** Memgraph's text index is Neo4j's full-text index. Neo4j's text index serves CONTAINS. */
function kindOf(context: IndexCommandContext): IndexKindName | undefined {
  const word = tokenOf(context.INDEX_KIND())?.text.toLowerCase();
  return word === "text" ? (context.patternIndex() ? "trigram" : "fulltext") : (word as IndexKindName | undefined);
}

function buildIndex(context: IndexCommandContext, kind: IndexKindName | undefined): IndexDefinition | undefined {
  const options = context.config();
  const config = options && buildConfig(options);
  const byPattern = context.patternIndex();
  if (byPattern) {
    const subject = byPattern.schemaSubject();
    if (context.GLOBAL() || context.EDGE()) throw errorIn(byPattern, "After GLOBAL or EDGE, write ON instead of FOR.");
    const entity = subject.LINKED_OPEN() ? "relationship" : "node";
    const properties = propertiesOf(subject, (byPattern.variableProperties() ?? byPattern).dottedName());
    return { kind, spelling: "neo4j", entity, ...labelsOf(subject.schemaNames(), kind, entity), properties, config };
  }

  const byLabel = context.labelIndex();
  if (!byLabel) return undefined;
  const names = byLabel.schemaNames();
  const properties = byLabel.propertyPaths()?.dottedName().map(nameParts) ?? [];
  if (kind === undefined && (context.GLOBAL() ? names || properties.length === 0 : !names)) {
    throw errorIn(byLabel, "An index is ON :Label or ON :Label(key), and a GLOBAL index ON :(key).");
  }
  const entity = context.EDGE() ? "relationship" : "node";
  return { kind, spelling: "memgraph", entity, ...labelsOf(names, kind, entity), properties, config };
}

function labelsOf(
  context: SchemaNamesContext | undefined,
  kind: IndexKindName | undefined,
  entity: IndexDefinition["entity"],
): Pick<IndexDefinition, "labels" | "needsAllLabels"> {
  if (context === undefined) return { labels: [], needsAllLabels: false };
  const labels = [...new Set(context.name().map(nameText))];
  const needsAllLabels = context.AMPERSAND().length > 0;
  if (labels.length > 1 && kind !== "vector" && kind !== "fulltext")
    throw errorIn(context, "Only a vector or full-text index is on several labels or types. Create one for each.");
  if (needsAllLabels && context.BAR().length > 0) throw errorIn(context, "Join the labels with | or with &, not both.");
  if (needsAllLabels && entity === "relationship")
    throw errorIn(context, "A relationship has one type, so none has all of these. Join them with |.");
  return { labels, needsAllLabels };
}

function isComplete({ kind, spelling, labels, properties }: IndexDefinition, isNamed: boolean): boolean {
  if (kind === undefined) return true;
  if (properties.some((path) => path.length > 1)) return false;
  const hasName = isNamed || spelling === "neo4j";
  if (kind === "fulltext") return hasName && labels.length > 0;
  return properties.length === 1 && (kind === "vector" ? hasName : labels.length === 1);
}

function buildConfig(context: ConfigContext): Expression {
  const parameter = tokenOf(context.PARAMETER_NAME());
  if (parameter) return buildLeaf(parameter);
  const called = context.dottedName();
  if (called) {
    const args = nodesOf(context.procedureArguments()!.expression());
    return { kind: "Call", name: nameParts(called).join("."), distinct: false, args, ...spanOf(context) };
  }
  const entries = context.configEntry().map((entry) => ({
    key: entry.STRING_LITERAL() ? stringValue(firstToken(entry)) : nameText(entry),
    value: entry.expression().node,
  }));
  return { kind: "Map", entries, ...spanOf(context) };
}
