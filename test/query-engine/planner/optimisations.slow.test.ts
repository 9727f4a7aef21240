/** An optimisation may change a plan and never its rows. Generated queries run on generated graphs with each one off. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { OPTIMISATIONS } from "../../../query-engine/planner/plan/optimisations.ts";
import { openDatabase } from "../../support/database.ts";

const { array, constantFrom: oneOf, nat, option, subarray, tuple } = fc;
const maybe = (arbitrary) => option(arbitrary, { nil: "", freq: 2 });
const text = (strings, ...parts) => tuple(...parts).map((values) => String.raw(strings, ...values));

const value = oneOf("0", "1", "2", "1.0", "2.5", "'a'", "'ab'", "true", "[1]", "null");
const properties = text`{x: ${value}, y: ${value}}`;
const INDEXES = ["INDEX ON :A(x)", "INDEX ON :B(x, y)", "GLOBAL INDEX ON :(y)", "EDGE INDEX ON :R(x)"];

const graph = tuple(
  array(text`${oneOf("", ":A", ":A", ":B", ":A:B")} ${properties}`, { minLength: 3, maxLength: 6 }),
  array(tuple(nat(), text`${oneOf(":R", ":R", ":S")} ${properties}`, nat()), { minLength: 4, maxLength: 9 }),
  subarray(INDEXES, { minLength: 1 }),
).map(([nodes, edges, indexes]) => [
  ...indexes.map((index) => `CREATE ${index}`),
  `CREATE ${[...nodes.map((node, i) => `(n${i}${node})`), ...edges.map(([a, edge, b]) => `(n${a % nodes.length})-[${edge}]->(n${b % nodes.length})`)]}`,
]);

const labels = oneOf("", "", "", ":A", ":A", ":B", ":A|B", ":!B");
const length = oneOf("", "", "", "*0..2", "*2");
const hop = (name) =>
  tuple(oneOf(["-", "->"], ["<-", "-"], ["-", "-"]), oneOf("", "", ":R", ":S", ":R|S"), name ? oneOf("") : length).map(
    ([[before, after], types, span]) => `${before}[${name}${types}${span}]${after}`,
  );
const node = oneOf("a", "b", "c");
const property = text`${oneOf("a", "b", "c", "r")}.${oneOf("x", "y")}`;
const condition = fc.oneof(
  text`${property} ${oneOf("=", "=", "<", ">=", "<>")} ${fc.oneof(value, property)}`,
  text`${property} IN [${value}, ${value}, 1]`,
  text`${property} ${oneOf("IS NOT NULL", "IS NULL", "STARTS WITH 'a'")}`,
  text`0 <= ${property} < 2`,
  text`id(${oneOf("a", "b", "c", "r")}) ${oneOf("= 1", "IN [0, 2, 2, 1.0]", "= b.x", "> 0")}`,
  text`${node} ${oneOf("=", "<>")} ${node}`,
  text`${oneOf("", "NOT")} (${node})${hop("")}(${labels})`,
);
const where = maybe(text`WHERE ${condition} ${maybe(text`${oneOf("AND", "AND", "OR")} ${condition}`)}`);
const pattern = text`(a${labels})${hop("r")}(b${labels})${fc.oneof(hop(""), oneOf(", "))}(c${labels})${maybe(text`${hop("")}(${node})`)}`;
const middle = oneOf(
  "",
  "",
  "",
  "MATCH (d:A {x: a.x})",
  "OPTIONAL MATCH (c)-[:S]->(d:A) WHERE d.x >= b.x",
  "WITH * WHERE a.x IS NOT NULL",
);
/** Whatever the order of the rows, these leave the same graph. */
const update = oneOf(
  "",
  "",
  "",
  "SET a.x = 1",
  "SET c:B",
  "CREATE (a)-[:R {x: 1}]->(:A {x: 1})",
  "DELETE r WITH a, b, c, null AS r",
  "MERGE (:A {x: 2})",
);
const ending = oneOf(
  "RETURN id(a), id(r), id(b), id(c)",
  "RETURN count(*)",
  "RETURN count(DISTINCT c), count(b.x)",
  "RETURN DISTINCT id(c)",
  "RETURN id(a), count(*), count(DISTINCT b)",
  "RETURN id(b) AS b, count(c) AS n ORDER BY n DESC, b LIMIT 2",
  "RETURN id(c) AS c, id(a) AS a ORDER BY c DESC, a SKIP 1 LIMIT 3",
);
const query = text`MATCH ${pattern} ${where} ${middle} ${update} ${ending}`;

async function outcome({ session, run }, text) {
  session.begin();
  const sorted = async (cypher) => (await run(cypher)).texts.map(String).sort();
  const result = {
    rows: await sorted(text),
    nodes: await sorted("MATCH (n) RETURN n"),
    edges: await sorted("MATCH p = ()-->() RETURN p"),
  };
  await session.rollback();
  return { ...result, plan: (await run(`EXPLAIN ${text}`)).rows.join() };
}

test("queries give the same rows with each optimisation on and off", async () => {
  const changedPlans = new Set();
  let withRows = 0;
  let total = 0;
  await fc.assert(
    fc.asyncProperty(graph, array(query, { minLength: 8, maxLength: 8 }), async (setUp, queries) => {
      const variants = [[], OPTIMISATIONS, ...OPTIMISATIONS.map((each) => [each])];
      const databases = variants.map((disabledOptimisations) => openDatabase({ disabledOptimisations }));
      for (const { run } of databases) for (const statement of setUp) await run(statement);
      for (const each of queries) {
        const { plan: bestPlan, ...expected } = await outcome(databases[0], each);
        total++;
        if (expected.rows.some((row) => /[1-9]/.test(row))) withRows++;
        for (let i = 1; i < variants.length; i++) {
          const { plan, ...actual } = await outcome(databases[i], each);
          expect(actual, `${each} without ${variants[i]}`).toEqual(expected);
          if (plan !== bestPlan && i > 1) changedPlans.add(variants[i][0]);
        }
      }
    }),
    { numRuns: Number(process.env.RUNS ?? 30) },
  );
  // The others need larger graphs or longer queries, which the oracle and the transcripts have.
  expect([...changedPlans]).toEqual(
    expect.arrayContaining([
      ...["idSeek", "indexSeek", "labelScan", "hashSeek", "joinOrder", "filterPushdown", "topRows", "countedHops"],
      ...["pathPruning", "intersections", "mergedMatches", "predicateMoves", "costModel"],
    ]),
  );
  expect(withRows / total).toBeGreaterThan(0.25);
}, 3_600_000);
