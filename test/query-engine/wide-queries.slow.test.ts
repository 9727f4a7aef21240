/** A query that is too wide or too deep for V8 meets a stated limit, and never an overflow. */
import { expect, test } from "vitest";
import { ErrorCode } from "../../core/errors.ts";
import { MAX_ARGUMENTS } from "../../query-engine/parser/lexer/limits.ts";
import { MAX_LIVE_VALUES, MAX_NESTED_BLOCKS } from "../../query-engine/prepare/stack-limits.ts";
import { openDatabase } from "../support/database.ts";

/** These are long texts, so a busy machine needs a while for each. */
const PATIENCE = { timeout: 120_000 };

function many(count: number, item: (i: number) => string, separator = ", "): string {
  return Array.from({ length: count }, (_, i) => item(i)).join(separator);
}

function refusal(code: string, fragment: string) {
  return { code, message: expect.stringContaining(fragment) };
}

test("coalesce takes as many arguments as the limit says, in order", PATIENCE, async () => {
  const { run, value } = openDatabase();
  await run("CREATE ({first: 1, second: 2})");
  const wide = (count: number): string =>
    `MATCH (n) RETURN coalesce(${many(count - 1002, () => "n.none")}, n.first, ${many(1001, () => "n.second")})`;
  expect(await value(wide(MAX_ARGUMENTS))).toBe(1);
  await expect(run(wide(70_000))).rejects.toMatchObject(
    refusal(ErrorCode.Syntax, "A call may have at most 65535 arguments, and this has 70000."),
  );
});

test("intermediate values have a limit, whichever expressions they come from", PATIENCE, async () => {
  const { run, value } = openDatabase();
  const holding = (count: number): string =>
    `UNWIND [1] AS x RETURN size([${many(count / 100, () => `coalesce(${many(100, () => "-x")})`)}])`;
  expect(await value(holding(MAX_LIVE_VALUES - 100))).toBe(MAX_LIVE_VALUES / 100 - 1);
  await expect(run(holding(MAX_LIVE_VALUES + 100))).rejects.toMatchObject(
    refusal(ErrorCode.Semantic, `at most ${MAX_LIVE_VALUES} intermediate values`),
  );
});

test.each([
  // A volatile call keeps the subqueries from being inlined.
  ["loops", (level) => `${many(40, (i) => `UNWIND range(1, sign(1 + rand())) AS x${level}_${i}`, " ")} CALL {`, 15, 17],
  ["conditions", () => `${many(20, () => "WITH x WHERE x > 0 WITH x SKIP 0", " ")} CALL (x) {`, 40, 48],
])("the %s of nested subqueries have one limit together", PATIENCE, async (_, opening, accepted, refused) => {
  const { run, value } = openDatabase();
  const nested = (depth: number): string =>
    `UNWIND [1] AS x ${many(depth, opening, " ")} RETURN 7 AS z ${"} RETURN z ".repeat(depth)}`;
  expect(await value(nested(accepted))).toBe(7);
  await expect(run(nested(refused))).rejects.toMatchObject(
    refusal(ErrorCode.Semantic, `may nest ${MAX_NESTED_BLOCKS} levels deep`),
  );
});

test("chains of comparisons within each other have one limit together", PATIENCE, async () => {
  const { run, value } = openDatabase();
  const nested = (depth: number): string =>
    `UNWIND [1] AS x RETURN ${`${"abs(x) <= ".repeat(100)}toInteger(`.repeat(depth)}1${")".repeat(depth)}`;
  expect(await value(nested(6))).toBe(true);
  await expect(run(nested(7))).rejects.toMatchObject(refusal(ErrorCode.Syntax, "at most 600 comparisons together"));
});

const WIDTH = 5000;

test.each(
  [
    ["list items", `RETURN size([${many(WIDTH, () => "x")}])`, WIDTH],
    ["map entries", `RETURN size(keys({${many(WIDTH, (i) => `k${i}: x`)}}))`, WIDTH],
    ["CASE branches", `RETURN CASE x ${many(WIDTH, (i) => `WHEN ${WIDTH - i} THEN ${i}`, " ")} END`, WIDTH - 1],
    ["columns", `RETURN ${many(WIDTH, (i) => `x + ${i} AS c${i}`)}`, 1],
    ["ORDER BY keys", `RETURN x ORDER BY ${many(WIDTH, (i) => `x + ${i}`)}`, 1],
    ["UNIONs", `CALL { ${many(WIDTH, () => "RETURN 1 AS a", " UNION ALL ")} } RETURN count(a)`, WIDTH],
    ["label alternatives", `CREATE (n:L7) RETURN n:${many(WIDTH, (i) => `L${i}`, "|")}`, true],
    ["ORs", `RETURN ${many(WIDTH, (i) => `x = ${WIDTH - i}`, " OR ")}`, true],
    ["SET items", `CREATE (n) SET ${many(WIDTH, (i) => `n.a = ${i}`)} RETURN n.a`, WIDTH - 1],
  ].map(([name, rest, expected]) => ({ name, rest, expected })),
)("thousands of $name stay within the limits", PATIENCE, async ({ rest, expected }) => {
  expect(await openDatabase().value(`UNWIND [1] AS x ${rest}`)).toBe(expected);
});
