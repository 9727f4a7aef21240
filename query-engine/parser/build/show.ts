import { suggestion } from "../../../core/text/spelling.ts";
import type { Command, ShowFilter, ShowSubject } from "../../ast/command-ast.ts";
import type { ShowCommandContext, ShowFilterContext } from "../../grammar/generated/cypher-parser.ts";
import { quote } from "../lexer/syntax-error.ts";
import { buildAccountName } from "./accounts.ts";
import { buildProjection } from "./clauses.ts";
import { buildLeaf } from "./literals.ts";
import { errorIn, expressionIn, firstToken, nameText, spanOf, tokenOf } from "./parse-tree.ts";

const PHRASES: Readonly<Record<Exclude<ShowSubject, `neo4j${string}`>, readonly string[]>> = {
  activeUsers: ["ACTIVE USERS INFO", "ACTIVE USERS"],
  bothConstraints: ["CONSTRAINTS"],
  bothIndexes: ["INDEXES"],
  bothVectorIndexes: ["VECTOR INDEXES"],
  build: ["BUILD INFO"],
  callableMappings: ["QUERY CALLABLE MAPPINGS"],
  config: ["CONFIG"],
  constraints: ["CONSTRAINT INFO"],
  currentDatabase: ["DATABASE", "CURRENT DATABASE"],
  currentRoles: ["CURRENT ROLE", "CURRENT ROLES"],
  currentUser: ["CURRENT USER"],
  databases: ["DATABASES"],
  edgeTypes: ["EDGE_TYPES INFO"],
  enums: ["ENUMS"],
  indexes: ["INDEX INFO"],
  license: ["LICENSE INFO"],
  metrics: ["METRICS INFO", "METRICS"],
  nodeLabels: ["NODE_LABELS INFO"],
  parameters: ["PARAMETERS"],
  replicas: ["REPLICAS"],
  replicationRole: ["REPLICATION ROLE"],
  roles: ["ROLES"],
  schema: ["SCHEMA INFO"],
  settings: ["DATABASE SETTINGS"],
  snapshots: ["SNAPSHOTS"],
  storage: ["STORAGE INFO"],
  streams: ["STREAMS"],
  transactions: ["TRANSACTIONS"],
  triggers: ["TRIGGERS", "TRIGGER INFO"],
  users: ["USERS"],
  vectorIndexes: ["VECTOR INDEX INFO"],
  version: ["VERSION"],
};

const SUBJECTS = new Map(
  Object.entries(PHRASES).flatMap(([subject, phrases]) => phrases.map((phrase) => [phrase, subject as ShowSubject])),
);

/** Neo4j's words, with the type to which they narrow its listing. */
const NEO4J_LISTINGS: readonly (readonly [words: RegExp, subject: ShowSubject])[] = [
  [/^(?:ALL |(RANGE|TEXT|POINT|VECTOR|FULLTEXT|LOOKUP) )?INDEX(?:ES)?$/, "neo4jIndexes"],
  [/^(?:ALL |(?:NODE )?(?:PROPERTY )?(UNIQUE|EXIST|TYPE|KEY)(?:NESS|ENCE)? )?CONSTRAINTS?$/, "neo4jConstraints"],
];

const ACCOUNT_ASPECTS = new Map(
  Object.entries({ PRIVILEGES: "privileges", ROLE: "roles", ROLES: "roles", USERS: "users" } as const),
);

export function buildShow(context: ShowCommandContext): Command {
  const command = buildListing(context);
  const filter = context.showFilter();
  if (!filter) return command;
  if (command.kind !== "Show")
    throw errorIn(filter, "This SHOW takes no YIELD or WHERE. Filter its rows in the client.");
  return { ...command, filter: buildFilter(filter) };
}

function buildFilter(context: ShowFilterContext): ShowFilter {
  const [yields, returns] = [context.projection(), context.returnClause()?.projection()];
  return {
    yields: yields && buildProjection(yields),
    where: context.expression()?.node ?? expressionIn(context.where()),
    returns: returns && buildProjection(returns),
    ...spanOf(context),
  };
}

function buildListing(context: ShowCommandContext): Command {
  const names = context.name();
  const words = names.map((name) => firstToken(name).text.toUpperCase());
  const phrase = words.join(" ");
  const span = spanOf(context);

  const argument = tokenOf(context.STRING_LITERAL() ?? context.PARAMETER_NAME());
  const aspect = words[1] === "FOR" && words.length === (argument ? 2 : 3) ? ACCOUNT_ASPECTS.get(words[0]) : undefined;
  if (aspect)
    return {
      kind: "ShowAccount",
      subject: aspect,
      operands: [argument ? buildLeaf(argument) : buildAccountName(names[2])],
      ...span,
    };
  if (words[0] === "PRIVILEGES") throw errorIn(context, "Name one user or role, as in SHOW PRIVILEGES FOR ana.");
  if (argument || phrase === "DATABASE SETTING") {
    if (argument && phrase === "DATABASE SETTING")
      return { kind: "ShowSetting", setting: buildLeaf(argument), ...span };
    throw errorIn(context, "To see one setting, write SHOW DATABASE SETTING 'name'. No other SHOW takes a value.");
  }
  if (phrase === "STORAGE INFO ON CURRENT DATABASE") return { kind: "ShowDatabaseStorage", ...span };
  if (words.slice(0, -1).join(" ") === "STORAGE INFO ON DATABASE") {
    return { kind: "ShowDatabaseStorage", database: nameText(names[names.length - 1]), ...span };
  }

  const subject = SUBJECTS.get(phrase);
  // Memgraph has no YIELD or WHERE, so with one of those the words are Neo4j's.
  for (const [words, inNeo4j] of subject && !context.showFilter() ? [] : NEO4J_LISTINGS) {
    const found = words.exec(phrase);
    if (found) return { kind: "Show", subject: inNeo4j, only: found.at(1), ...span };
  }
  if (subject) return { kind: "Show", subject, ...span };
  const known = Object.entries(PHRASES).flatMap(([each, [usual]]) => (each.startsWith("both") ? [] : usual));
  const remedy = suggestion(phrase, SUBJECTS.keys(), `It takes one of: ${known.join(", ")}.`);
  throw errorIn(names[0], `SHOW does not know ${quote(phrase)}. ${remedy}`);
}
