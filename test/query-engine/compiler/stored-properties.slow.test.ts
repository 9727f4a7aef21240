import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { Session } from "../../../query-engine/instance/session.ts";
import { similarValues } from "../../storage/columns/values.ts";
import { openDatabase, runQuery } from "../../support/database.ts";

const COMPARISONS = ["=", "<>", "<", "<=", ">", ">=", "STARTS WITH", "ENDS WITH", "CONTAINS"];
/** `A` and `B` stand for two properties, and `v` for a value. None of these can fail. */
const TOTAL = [
  ...COMPARISONS.flatMap((symbol) => [`A ${symbol} v`, `v ${symbol} A`, `A ${symbol} B`]),
  "A IS NULL",
  "A IS NOT NULL",
  "coalesce(A, B, v)",
].join(", ");
const PARTIAL = ["size(A)", "A[0]", "A[-1]", "A[228]", "A[v]", "A.year", "A.hour", "A.epochMillis", "A + v", "A * B"];

const fused = (text) => text.replaceAll(/\b[AB]\b/g, (name) => `e.${name.toLowerCase()}`);
/** The same, with each property made a value by a function first. */
const general = (text) => text.replaceAll(/\b[AB]\b/g, (name) => `head([e.${name.toLowerCase()}])`);

async function outcome(session, text, parameters?) {
  try {
    return (await runQuery(session, text, parameters)).rows;
  } catch (error) {
    if (!error.code) throw error;
    return error.message;
  }
}

/**
 * Calls `check` for a reader of settled values, one of old versions and one of its own uncommitted writes.
 * The last has swapped `a` and `b`, and comes with a reader of the old versions.
 */
async function withVersions(triples, check) {
  const { database, session, run } = openDatabase();
  // The strings of a busy store go into its dictionary.
  await run("UNWIND range(1, 600) AS i CREATE ({s: ['', 'a', 'b', 'ab', 'ba'][i % 5]})");
  await run(
    "UNWIND range(0, size($triples) - 1) AS i WITH i, $triples[i] AS t " +
      "CREATE (:N {i: i, a: t[0], b: t[1]})-[:R {i: i, a: t[0], b: t[1]}]->()",
    { triples },
  );
  await check(session);
  const writer = new Session(database);
  onTestFinished(() => writer.close());
  writer.begin();
  const swap = "WITH e, e.a AS a, e.b AS b SET e.a = b, e.b = a";
  await runQuery(writer, `MATCH (e:N) ${swap}`);
  await runQuery(writer, `MATCH ()-[e:R]->() ${swap}`);
  await check(session);
  await check(writer, session);
  await writer.rollback();
  expect((await run("MATCH (e:N) RETURN e.a, e.b ORDER BY e.i")).rows).toStrictEqual(triples.map((t) => t.slice(0, 2)));
}

test.each(["(e:N)", "()-[e:R]->()"])(
  "operators on the properties of %s give what they give on values",
  async (pattern) => {
    const triples = fc.sample(similarValues(3), 400);
    const query = `MATCH ${pattern} WITH e, $triples[e.i][2] AS v RETURN e.i, `;
    await withVersions(triples, async (session) => {
      const run = async (items) => (await runQuery(session, query + items, { triples })).rows;
      expect(await run(fused(TOTAL))).toEqual(await run(general(TOTAL)));
    });
  },
);

test("parts of a property are those of its value, and fail alike", async () => {
  const triples = fc.sample(similarValues(3), 40);
  await withVersions(triples, async (session, older) => {
    for (const item of PARTIAL) {
      const swapped = item.replaceAll(/\b[AB]\b/g, (name) => (name === "A" ? "B" : "A"));
      for (const [i, [, , v]] of triples.entries()) {
        const run = (text, on = session) => outcome(on, `MATCH (e:N {i: $i}) WITH e, $v AS v RETURN ${text}`, { i, v });
        // An error would end the writer's transaction.
        if (older && typeof (await run(general(swapped), older)) === "string") continue;
        expect(await run(fused(item))).toStrictEqual(await run(general(item)));
      }
    }
  });
});

test("extremes, counts and the best rows by a property are those by its value", async () => {
  const batches = fc.sample(similarValues(100), 20);
  const triples = batches.flatMap((values, batch) => values.map((value) => [value, batch]));
  const queries = [
    "MATCH (e:N) RETURN B AS b, min(A), max(A), count(A), count(DISTINCT A)",
    ...["", "DESC"].map(
      (way) => `UNWIND range(0, 19) AS batch CALL (batch) {
      MATCH (e:N {b: batch}) RETURN e.i AS i ORDER BY A ${way} LIMIT 3 } RETURN i`,
    ),
  ];
  const { run, rows } = openDatabase();
  await run("UNWIND range(0, size($t) - 1) AS i CREATE (:N {i: i, a: $t[i][0], b: $t[i][1]})", { t: triples });
  for (const query of queries) expect(await rows(fused(query))).toStrictEqual(await rows(general(query)));
});

test("a property of null is null, and one of a deleted entity is an error", async () => {
  const { session, rows } = openDatabase();
  const items = ["e.a < 1", "e.a = e.b", "e.a CONTAINS ''", "size(e.a)", "e.a[0]", "e.a.year", "max(e.a)"];
  expect(await rows(`OPTIONAL MATCH (e:None) RETURN e.a IS NULL, ${items}`)).toEqual([
    [true, ...items.map(() => null)],
  ]);
  for (const item of [...items, "e.a IS NULL", "count(e.a)"]) {
    expect(await outcome(session, `CREATE (e {a: 1}) DELETE e RETURN ${item}`)).toMatch("has been deleted");
  }
});

test("a list that is too large to read still has a size, items and a key", async () => {
  const { run, rows } = openDatabase();
  await run("CREATE ({floats: [i IN range(1, 16000) | i + 0.5], others: range(1, 50000)})");
  const limited = (items) => rows(`MATCH (d) RETURN ${items} QUERY MEMORY LIMIT 100 KB`);
  for (const [key, size, last] of [
    ["floats", 16_000, 16_000.5],
    ["others", 50_000, 50_000],
  ]) {
    await expect(limited(`d.${key}`)).rejects.toThrow("QUERY MEMORY LIMIT");
    expect(await limited(`size(d.${key}), d.${key}[-1], d.${key} IS NULL, size(keys(d))`)).toEqual([
      [size, last, false, 2],
    ]);
  }
});

test("a subject whose type is known only at run time may be an entity, a map or null", async () => {
  const { run, rows } = openDatabase();
  await run("CREATE ({e: range(1, 50000)})-[:R {e: [0.5]}]->()");
  const query = `MATCH (a)-[r]->(b) UNWIND [a, r, b, {e: [7, 8]}, null] AS d
    RETURN size(d.e), d.e[-1], d.e IS NULL, d.unknown IS NOT NULL QUERY MEMORY LIMIT 100 KB`;
  const missing = [null, null, true, false];
  expect(await rows(query)).toEqual([
    [50_000, 50_000, false, false],
    [1, 0.5, false, false],
    missing,
    [2, 8, false, false],
    missing,
  ]);
});
