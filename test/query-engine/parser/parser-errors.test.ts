import { describe, expect, test } from "vitest";
import { liftLiterals } from "../../../query-engine/parser/lexer/lift-literals.ts";
import * as limits from "../../../query-engine/parser/lexer/limits.ts";
import { parse } from "../../../query-engine/parser/parse.ts";
import { failure } from "../../support/function-context.ts";
import { expressionOf } from "../../support/syntax-tree.ts";

const errorOf = (text) => failure(() => parse(text));

/** `marked` is one line, with a `§` where the caret belongs. */
function expectError(marked, message, kind = "SyntaxError") {
  const [text, offset] = [marked.replace("§", ""), marked.indexOf("§")];
  const [headline, line, caret] = errorOf(text).split("\n");
  expect(headline).toBe(`${kind}: ${message} (line 1, column ${offset + 1})`);
  expect(line.slice(caret.length - 1, caret.length + 20)).toBe(text.slice(offset, offset + 21));
}

const AFTER_MATCH = "Expected a clause, ',', '-', '<', WHERE, UNION, USING or the end of the query";
const AFTER_WHERE = "Expected an operator, a clause, UNION or the end of the query";
const NOT_A_NUMBER = "is not a number. Write one like 42, 0x2A, 0o52, 4.2 or 42e-1.";
const TOO_LARGE = "does not fit in 64 bits. Write it as a float.";
const BAD_UNICODE =
  "A Unicode escape is \\u and 4 hex digits, or \\U and 8, and must name a whole character. For a backslash, write \\\\.";

test.each([
  ["§", "Expected a clause or a command, but the query ends."],
  ["§MACH (n)", "Expected a clause or a command, but found 'MACH'. Did you mean 'MATCH'?"],
  ["MATCH (n) §RETRUN n", `${AFTER_MATCH}, but found 'RETRUN'. Did you mean 'RETURN'?`],
  ["MATCH (n §RETURN n", "Expected a parameter, ')', '{', ':' or WHERE, but found 'RETURN'."],
  ["MATCH (a)-§>(b)", "Expected '[' or '-', but found '>'."],
  ["MATCH (n) WHERE a §n", `${AFTER_WHERE}, but found 'n'.`],
  [
    "MATCH (n) WHERE RETURN §n",
    `${AFTER_WHERE}, but found 'n'. 'RETURN' was read as a variable. Is an expression missing before it?`,
  ],
  [
    "MATCH n §RETURN n",
    "Expected '=', but found 'RETURN'. 'n' was read as the name of a path. A node goes in parentheses.",
  ],
  ["CREATE INDX §ON :A", "Expected '=', but found 'ON'. Did you mean 'CREATE INDEX'?"],
  ["SET GLOBAL PARAMETER x §1", "Expected '=', but found '1'."],
  ["RETURN 1 + §when", "Expected an expression, but found 'when'. To use 'when' as a name here, put it in backticks."],
  ["RETURN [1,§]", "Expected an expression, but found ']'."],
  ["RETURN {§'a': 1}", "Expected a name or '}', but found the string 'a'."],
  ["RETURN CASE a §THEN 1 END", "Expected an operator or WHEN, but found 'THEN'."],
  ["RETURN 1; §RETURN 2", "A query holds one statement, but more follows the ';'. Send them one by one."],

  ["RETURN §'a\\'", "This string is never closed. End it with '."],
  ["RETURN §`a``", "This name is never closed. End it with a backtick."],
  ["RETURN 1 §/*/", "This comment is never closed. End it with */."],
  ["RETURN 2 §– 1", "Unexpected character '–' (U+2013). Did you mean '-'?"],
  ["RETURN §“a”", "Unexpected character '“' (U+201C). Strings take straight quotes."],
  ["RETURN a§\0", "Unexpected character U+0000. A name that contains it needs backticks."],
  ...["09", "0x", "0x1G", "0o8", "1e", "12ab"].map((text) => [`RETURN §${text}`, `'${text}' ${NOT_A_NUMBER}`]),
  ["RETURN 1 - §9223372036854775808", `The integer '9223372036854775808' ${TOO_LARGE}`],
  ["RETURN -§9223372036854775809", `The integer '9223372036854775809' ${TOO_LARGE}`],
  [`RETURN §${"9".repeat(999)}`, `The integer '${"9".repeat(50)}...' ${TOO_LARGE}`],
  ["RETURN §2e308", "The float '2e308' is too large. The largest is about 1.79e308."],
  ["RETURN 'C:§\\data'", "'\\d' is not an escape. For a backslash, write \\\\."],
  ...["u12", "uD83D", "uDE00\\uD83D", "U00110000"].map((escape) => [`RETURN 'a§\\${escape}'`, BAD_UNICODE]),

  ["RETURN 1 §(2)", "Unexpected '(': only a function can be called. Is a comma or an operator missing?"],
  ["RETURN sum§(*)", "Only count takes * as its argument."],
  ["RETURN [§1 | 2]", "A comprehension begins with 'variable IN list' or with a pattern."],
  ["RETURN §[(a)--() WHERE a]", "A pattern comprehension ends with '|' and the value to collect."],
  ["RETURN §any(x IN xs)", "Write any(x IN list WHERE condition)."],
  ["RETURN §extract(x IN xs)", "Write extract(x IN list | value)."],
  [
    "RETURN CASE §WHEN a, b THEN 1 END",
    "WHEN takes a list only after CASE and a value to compare. Join conditions with OR.",
  ],
  ["SET §n.a", "SET takes n.key = value, n = map, n += map or n:Label."],
  ["SET §n:A|B", "Name the labels one by one, as in n:A:B. The operators |, ! and % only serve to match."],
  ["REMOVE §n", "REMOVE takes n.key or n:Label. To remove a node or relationship, use DELETE."],
  ["MATCH ()-[*]-§+()", "This relationship has a length already. Remove one of the two."],
  ["MATCH ()-[* {} §{}]-()", "This relationship has properties already. Put them in one map."],
  ["MATCH ()-[§*WSHORTEST]-()", "*WSHORTEST needs a weight, such as (r, n | r.cost)."],
  [
    "MATCH ()-[*BFS (r, n | 1) §(r, n | 2)]-()",
    "One lambda too many: this relationship takes one filter. For weights, use *WSHORTEST.",
  ],
  ["MATCH ()-[* (r, n | 1) §sum]-()", "A total can only be named after the weight of *WSHORTEST or *ALLSHORTEST."],
  ["MATCH ()-[*BFS §| 2]-()", "Only *KSHORTEST takes a number of paths, and only one."],
  ["USING HOPS LIMIT 1, §HOPS LIMIT 2 RETURN 1", "This directive may be given only once in a query."],
  ["RETURN 1 QUERY §MEMORY LIMIT 0 KB", "Memory limit must be a non-negative integer other than zero."],
  ["RETURN 1 QUERY §MEMORY LIMIT 9999999999999 MB", "Memory limit overflow. Write MEMORY UNLIMITED instead."],

  ["§CREATE INDEX ix", "Write CREATE INDEX ON :Label(key), or CREATE INDEX FOR (n:Label) ON (n.key)."],
  ["§DROP INDEX ix ON :A", "Write DROP INDEX ON :Label(key), or DROP INDEX and a name."],
  ["CREATE INDEX §ON :(a)", "An index is ON :Label or ON :Label(key), and a GLOBAL index ON :(key)."],
  ["CREATE INDEX FOR (n:A) ON (§m.a)", "Expected a property of 'n', such as 'n.name'."],
  ["DROP INDEX ix §IF NOT EXISTS", "CREATE goes with IF NOT EXISTS, and DROP with IF EXISTS."],
  ["§DROP CONSTRAINT", "DROP CONSTRAINT takes either the constraint's name or its definition."],
  [
    "CREATE CONSTRAINT ON (n:A) ASSERT EXISTS §(n.a, n.b)",
    "Only a unique constraint covers several properties. Create one constraint for each.",
  ],
  ["SHOW §indexs", "SHOW does not know 'INDEXS'. Did you mean 'INDEXES'?"],
  ["§SHOW VERSION 'a'", "To see one setting, write SHOW DATABASE SETTING 'name'. No other SHOW takes a value."],
])("the syntax error in %j", (marked, message) => expectError(marked, message));

describe("the place of an error", () => {
  const spaces = (count) => " ".repeat(count);
  const faces = (count) => "😀".repeat(count);

  test.each([
    ["line feeds", "WITH 1\n\nRETURN )\nLIMIT 1", 3, 8, "RETURN )", spaces(7)],
    ["CRLF", "WITH 1\r\n\r\nRETURN )\r\nLIMIT 1", 3, 8, "RETURN )", spaces(7)],
    ["lone returns", "WITH 1\rRETURN )\rLIMIT 1", 2, 8, "RETURN )", spaces(7)],
    ["a string of two lines", "RETURN 'a\nb' + )", 2, 6, "b' + )", spaces(5)],
    ["tabs", "\tRETURN\t1 + )", 1, 13, "\tRETURN\t1 + )", `\t${spaces(6)}\t${spaces(4)}`],
    ["astral characters", "RETURN '😀𠮷' + )", 1, 15, "RETURN '😀𠮷' + )", spaces(14)],
    ["a line that just fits", `RETURN${spaces(44)})${"a".repeat(49)}`, 1, 51, undefined, spaces(50)],
    [
      "a long line",
      `RETURN ${"1+".repeat(100)})${"a".repeat(50)}`,
      1,
      208,
      `...${"1+".repeat(25)})${"a".repeat(49)}...`,
      spaces(53),
    ],
    [
      "a long line cut within astral characters",
      `RETURN '${faces(99)}' +) '${faces(99)}'`,
      1,
      111,
      `...${faces(24)}' +) '${faces(24)}...`,
      spaces(30),
    ],
  ])("with %s", (_, text, line, column, shown = text, indent) => {
    const headline = `SyntaxError: Expected an expression${/RETURN\s+\)/.test(text) ? " or '*'" : ""}, but found ')'.`;
    expect(errorOf(text)).toBe(`${headline} (line ${line}, column ${column})\n${shown}\n${indent}^`);
  });

  test("at the end of the text", () => {
    expect(errorOf("RETURN 1 +\r\n")).toBe(
      "SyntaxError: Expected an expression, but the query ends. (line 2, column 1)\n\n^",
    );
  });
});

/** Without a mark, the caret is at the start. */
const UNSUPPORTED = {
  "triggers.": ["CREATE TRIGGER t ON () CREATE AFTER COMMIT EXECUTE RETURN 1", "drop trigger t"],
  "streams.": ["CREATE KAFKA STREAM s TOPICS a TRANSFORM m.t", "STOP ALL STREAMS"],
  "enums. Use strings instead.": ["CREATE ENUM Rig VALUES {Sloop}", "ALTER ENUM Rig ADD VALUE Ketch"],
  "enums. Use strings instead. To test a type, write IS :: before it.": ["RETURN §Rig::Sloop", "RETURN §Level::High"],
  "multiple databases. Run a server for each.": ["CREATE DATABASE d", "USE DATABASE d", "DROP DATABASE d"],
  "replication.": ["SET REPLICATION ROLE TO MAIN", "REGISTER REPLICA r SYNC TO 'a'", "SHOW INSTANCES"],
  "ALTER USER. Use SET PASSWORD FOR and SET ROLE FOR.": ["ALTER USER bo SET PASSWORD 'x'"],
  "privileges on labels and types. Grant a privilege on the whole graph.": [
    "GRANT READ ON NODES CONTAINING LABELS :City TO ops",
  ],
  "LOAD PARQUET. Read the file with cross_database.duckdb.": ["CALL { LOAD §PARQUET FROM 'a' AS row RETURN row }"],
  "PARALLEL EXECUTION. Remove the directive.": ["USING §PARALLEL EXECUTION RETURN 1"],
  "OPTIONAL CALL of a procedure. Put the call in OPTIONAL CALL (*) { }.": ["OPTIONAL CALL m.p()"],
  "node keys. Create a unique constraint, and an existence constraint for each property.": [
    "CREATE CONSTRAINT ON (n:A) ASSERT (n.a, n.b) IS §NODE KEY",
    "CREATE CONSTRAINT FOR (n:A) REQUIRE n.a IS §KEY",
  ],
  "relationship constraints.": [
    "CREATE CONSTRAINT FOR §()-[r:R]-() REQUIRE r.a IS UNIQUE",
    "CREATE CONSTRAINT FOR ()-[r:R]-() REQUIRE r.a IS §REL KEY",
  ],
};

describe("what is not supported", () => {
  test.each(Object.entries(UNSUPPORTED).flatMap(([feature, texts]) => texts.map((text) => [text, feature])))(
    "%s",
    (text, feature) => {
      const marked = text.includes("§") ? text : `§${text}`;
      expectError(marked, `KithDB does not support ${feature}`, "UnsupportedOperationError");
    },
  );

  test.each(["CREATE user = (a", "CREATE trigger = (a", "RETURN a node key"])("is not blamed for %s", (text) => {
    expect(errorOf(text)).toMatch(/^SyntaxError: Expected/);
  });
});

describe("limits", () => {
  const { MAX_BRACKET_DEPTH, MAX_EXPRESSION_DEPTH, MAX_QUERY_LENGTH, MAX_QUERY_TOKENS } = limits;
  const FAR_BEYOND = 20_000;

  function expectLimit([before, opening, core, closing], most, message) {
    const nested = (count) => before + opening.repeat(count) + core + closing.repeat(count);
    expect(errorOf(nested(most))).toBe("no failure");
    for (const count of [most + 1, FAR_BEYOND]) expect(errorOf(nested(count))).toContain(`SyntaxError: ${message} (`);
  }

  test.each([
    ["RETURN ", "(", "1", ")"],
    ["RETURN ", "[", "1", "]"],
    ["RETURN ", "{a: ", "1", "}"],
    ["RETURN ", "f(", "1", ")"],
    ["RETURN ", "[x IN ", "a", " | x]"],
    ["RETURN ", "EXISTS { RETURN ", "1", "}"],
    ["RETURN a:", "(", "A", ")"],
    ["MATCH ", "(", "a", ")"],
    ["", "CALL { ", "RETURN 1", "}"],
    ["", "FOREACH (x IN a | ", "DELETE x", ")"],
  ])("brackets: %s%s%s%s", (...parts) => {
    expectLimit(parts, MAX_BRACKET_DEPTH, "Brackets nest more than 200 deep here. Name the inner parts with WITH.");
  });

  test.each([
    ["RETURN ", "NOT ", "a", "", 1],
    ["RETURN ", "-", "a", "", 1],
    ["RETURN ", "", "a", " + a", 1],
    ["RETURN ", "", "a", ".b", 1],
    ["RETURN ", "", "a", " IS NULL", 1],
    ["RETURN ", "CASE WHEN a THEN ", "1", " END", 1],
    ["RETURN a IS :: ", "LIST<", "ANY", ">", 2],
    ["RETURN a:", "!", "A", "", 3],
    ["REMOVE ", "", "a", ".b", 1],
  ])("levels: %s%s%s%s", (before, opening, core, closing, otherLevels) => {
    const message = "This expression is more than 500 levels deep. Name its parts with WITH.";
    expectLimit([before, opening, core, closing], MAX_EXPRESSION_DEPTH - otherLevels, message);
  });

  test.each([" OR a", " AND a", " < a"])("a run of %j is one level", (link) => {
    expect(expressionOf(`a${link.repeat(5000)}`).operands).toHaveLength(5001);
  });

  test("brackets in strings, names and comments do not count", () => {
    const brackets = "(".repeat(MAX_BRACKET_DEPTH + 1);
    expect(expressionOf(`'${brackets}' /* ${brackets} */ AS \`${brackets}\``).value).toBe(brackets);
  });

  const REMEDY = "Send the data as parameters, or split the query.";

  test("length", () => {
    const longest = `${"RETURN 1 /*".padEnd(MAX_QUERY_LENGTH - 2)}*/`;
    expect(errorOf(longest)).toBe("no failure");
    expect(errorOf(`${longest} `)).toContain(`The query is longer than 16777216 characters. ${REMEDY} (line 1,`);
    expect(liftLiterals(`${longest} `).values).toEqual([]);
  });

  test("tokens", () => {
    const text = `1${",".repeat(MAX_QUERY_TOKENS)}`;
    expect(errorOf(text)).toContain(`more than 4000000 words and symbols. ${REMEDY} (line 1, column 4000001)`);
    expect(liftLiterals(text).values).toEqual([]);
  });
});
