/** Words a syntax error for people: what was found, what could have stood there, and the likely slip. */
import type { KithError } from "../../core/errors.ts";
import { maskSecrets } from "../../core/text/secrets.ts";
import { closestSpelling } from "../../core/text/spelling.ts";
import { CypherParser as T } from "../grammar/generated/cypher-parser.ts";
import { errorAt, quote } from "./lexer/syntax-error.ts";
import { isKeyword, isName, isVariable, spellingOf, textOf, type Tokens } from "./lexer/tokens.ts";
import { unsupportedPhrase } from "./lexer/unsupported.ts";

const typesOf = (names: string): Set<number> => new Set(names.split(" ").map((name) => T[name as "NAME"]));

const CLAUSES = typesOf("CALL CREATE DELETE DETACH FOREACH LOAD MATCH MERGE OPTIONAL REMOVE RETURN SET UNWIND WITH");
const COMMANDS = typesOf(
  "ANALYZE CLEAR DENY DROP DUMP EXPLAIN FREE GRANT LOCK PROFILE RECOVER REVOKE SHOW STORAGE TERMINATE UNLOCK UNSET USING",
);
const OPERAND_STARTS = typesOf(
  "PARAMETER_NAME STRING_LITERAL INTEGER_LITERAL FLOAT_LITERAL ITERATOR REDUCE SUBQUERY OPEN OPEN_SQUARE OPEN_CURLY PLUS MINUS",
);
const SUFFIXES = typesOf("DOT OPEN OPEN_SQUARE OPEN_CURLY COLON");
const OPERATORS = typesOf(
  "CARET STAR SLASH PERCENT PLUS MINUS IN STARTS ENDS CONTAINS MATCHES IS AND XOR OR " +
    "EQUAL UNEQUAL BANG_EQUAL LESS LESS_EQUAL GREATER GREATER_EQUAL",
);
/** Each is accepted only where something better known is. */
const UNMENTIONED = typesOf(
  "LINKED_OPEN LIST_OF INDEX_KIND SHOW_YIELD SHOW_WHERE SEMICOLON QUERY ASCENDING DESCENDING OFFSET",
);

/** When `sign` is expected, one phrase stands for it and all the tokens that come with it. */
const FAMILIES: readonly Readonly<{ sign: number; phrase: string; has: (type: number) => boolean }>[] = [
  { sign: T.FLOAT_LITERAL, phrase: "an expression", has: (type) => OPERAND_STARTS.has(type) || isName(type) },
  { sign: T.NAME, phrase: "a name", has: isVariable },
  { sign: T.CARET, phrase: "an operator", has: (type) => OPERATORS.has(type) || SUFFIXES.has(type) },
  { sign: T.SHOW, phrase: "a clause or a command", has: (type) => CLAUSES.has(type) || COMMANDS.has(type) },
  { sign: T.UNWIND, phrase: "a clause", has: (type) => CLAUSES.has(type) },
];

const DESCRIPTIONS = new Map<number, string>([
  [T.EOF, "the end of the query"],
  [T.PARAMETER_NAME, "a parameter"],
  [T.STRING_LITERAL, "a string"],
  [T.INTEGER_LITERAL, "an integer"],
  [T.BODY_BAR, "'|'"],
  [T.EACH, "EACH ["],
  [T.OPTIONS, "OPTIONS"],
]);

const CREATABLE = ["CONSTRAINT", "INDEX", "SNAPSHOT"];
/** A shorter word is one slip from too many keywords: `n` is no attempt at IN. */
const SHORTEST_MISSPELLING = 3;

export function unexpectedToken(tokens: Tokens, index: number, expected: ReadonlySet<number>): KithError {
  const { text, types, starts } = tokens;
  if (types[index - 1] === T.SEMICOLON) {
    return errorAt(text, starts[index], "A query holds one statement, but more follows the ';'. Send them one by one.");
  }
  const source = textOf({ ...tokens, text: maskSecrets(text) }, index);
  const found = types[index] === T.STRING_LITERAL ? `the string ${quote(source.slice(1, -1))}` : quote(source);
  const fault = types[index] === T.EOF ? "but the query ends" : `but found ${found}`;
  const sentences = [`Expected ${describe(expected)}, ${fault}.`, likelySlip(tokens, index, expected)];
  return unsupportedPhrase(tokens, index) ?? errorAt(text, starts[index], sentences.filter(Boolean).join(" "));
}

function describe(expected: ReadonlySet<number>): string {
  let rest = [...expected].filter((type) => !UNMENTIONED.has(type)).sort((a, b) => (a >>> 0) - (b >>> 0));
  // Only a rule that takes any name at all takes both of these.
  if (expected.has(T.NAME) && expected.has(T.WHEN) && expected.has(T.TRUE) && !expected.has(T.FLOAT_LITERAL)) {
    rest = rest.filter((type) => !isKeyword(type));
  }
  const phrases = new Set<string>();
  for (const { sign, phrase, has } of FAMILIES) {
    if (!rest.includes(sign)) continue;
    phrases.add(phrase);
    rest = rest.filter((type) => !has(type));
  }
  for (const type of rest) {
    phrases.add(DESCRIPTIONS.get(type) ?? (isKeyword(type) ? spellingOf(type)! : `'${spellingOf(type)}'`));
  }
  const list = [...phrases];
  return list.length > 1 ? `${list.slice(0, -1).join(", ")} or ${list.at(-1)}` : list[0];
}

function likelySlip(tokens: Tokens, index: number, expected: ReadonlySet<number>): string | undefined {
  const { types } = tokens;
  const word = textOf(tokens, index);
  if (isName(types[index]) && expected.has(T.NAME)) return `To use ${quote(word)} as a name here, put it in backticks.`;
  if (types[index] === T.NAME && word.length >= SHORTEST_MISSPELLING) {
    const nearest = closestSpelling(word, [...expected].filter(isKeyword).map(spellingOf) as string[]);
    if (nearest !== undefined) return `Did you mean '${nearest}'?`;
  }
  if (!isName(types[index - 1]) || types[index - 2] === T.DOT) return undefined;

  const previous = textOf(tokens, index - 1);
  if (CLAUSES.has(types[index - 1]) && expected.has(T.CARET)) {
    return `${quote(previous)} was read as a variable. Is an expression missing before it?`;
  }
  if (expected.size > 1 || !expected.has(T.EQUAL) || types[index - 2] === T.PARAMETER) return undefined;
  const command = index === 2 && types[0] === T.CREATE ? closestSpelling(previous, CREATABLE) : undefined;
  if (command !== undefined) return `Did you mean 'CREATE ${command}'?`;
  return `${quote(previous)} was read as the name of a path. A node goes in parentheses.`;
}
