/** Names the features that KithDB lacks. The grammar leaves them out, so these are tried once parsing has failed. */
import { ErrorCode, type KithError } from "../../../core/errors.ts";
import { CypherParser as T } from "../../grammar/generated/cypher-parser.ts";
import { errorAt } from "./syntax-error.ts";
import { isVariable, textOf, type Tokens } from "./tokens.ts";

/** A pattern over the next tokens, each in upper case and followed by a space. */
type Feature = readonly [words: RegExp, name: string, remedy?: string];

const STATEMENTS: readonly Feature[] = [
  [/^(CREATE|DROP) TRIGGER (?!=)/, "triggers"],
  [/^(CREATE (KAFKA |PULSAR )?|(DROP|START|STOP|CHECK) (ALL )?)STREAMS? (?!=)/, "streams"],
  [/^(CREATE|ALTER|DROP) ENUM (?!=)/, "enums", "Use strings instead."],
  [/^CREATE LOOKUP INDEX /, "lookup indexes", "Every label is indexed already."],
  [/^((CREATE|DROP|RENAME) DATABASE (?!=)|USE )/, "multiple databases", "Run a server for each."],
  [/^(SET REPLICATION ROLE|(REGISTER|UNREGISTER|DROP|DEMOTE) (REPLICA|INSTANCE)|SHOW INSTANCES?) /, "replication"],
  [/^((ADD|REMOVE) COORDINATOR|SET INSTANCE \w+|SHOW REPLICATION LAG) /, "replication"],
  [/^(GRANT|DENY|REVOKE) \w+ ON /, "privileges on labels and types", "Grant a privilege on the whole graph."],
  [/^ALTER USER /, "ALTER USER", "Use SET PASSWORD FOR and SET ROLE FOR."],
];

/** These begin at the very token that the parser refused. */
const PHRASES: readonly Feature[] = [
  [/^PARQUET FROM /, "LOAD PARQUET", "Read the file with cross_database.duckdb."],
  [/^PARALLEL EXECUTION /, "PARALLEL EXECUTION", "Remove the directive."],
];

/** Likewise, but only after IS. */
const REQUIREMENTS: readonly Feature[] = [
  [/^(NODE )?KEY /, "node keys", "Create a unique constraint, and an existence constraint for each property."],
  [/^REL(ATIONSHIP)? (KEY|UNIQUE) /, "relationship constraints"],
];

const LONGEST_PHRASE = 4;

export function unsupported(text: string, offset: number, feature: string, remedy?: string): KithError {
  const message = `KithDB does not support ${feature}.${remedy ? ` ${remedy}` : ""}`;
  return errorAt(text, offset, message, ErrorCode.Unsupported);
}

export function unsupportedStatement(tokens: Tokens): KithError | undefined {
  return findFeature(STATEMENTS, tokens, 0);
}

export function unsupportedPhrase(tokens: Tokens, index: number): KithError | undefined {
  const { text, types, starts } = tokens;
  if (types[index] === T.DOUBLE_COLON && isVariable(types[index - 1])) {
    return unsupported(text, starts[index - 1], "enums", "Use strings instead. To test a type, write IS :: before it.");
  }
  return findFeature(types[index - 1] === T.IS ? REQUIREMENTS : PHRASES, tokens, index);
}

function findFeature(features: readonly Feature[], tokens: Tokens, index: number): KithError | undefined {
  const upcoming = tokens.types.slice(index, index + LONGEST_PHRASE);
  const words = upcoming.map((_, ahead) => `${textOf(tokens, index + ahead).toUpperCase()} `).join("");
  const feature = features.find(([pattern]) => pattern.test(words));
  return feature && unsupported(tokens.text, tokens.starts[index], feature[1], feature[2]);
}
