/** On a graph of one label with skewed degrees, the cost model must not prefer joins to sieves and intersections. */
import { expect, test } from "vitest";
import { openDatabase } from "../../support/database.ts";

async function operatorsOf(query) {
  const { rows } = openDatabase();
  await rows("CREATE INDEX ON :User(id)");
  await rows("UNWIND range(0, 2999) AS i CREATE (:User {id: i, age: 10 + i % 70})");
  await rows(`UNWIND range(0, 44999) AS i
              WITH (i * 7919 % 45007 / 45007.0) ^ 2 AS from, (i * 104729 % 45013 / 45013.0) ^ 2 AS to
              MATCH (a:User {id: toInteger(3000 * from)}), (b:User {id: toInteger(3000 * to)})
              CREATE (a)-[:FRIEND]->(b)`);
  return (await rows(`EXPLAIN ${query}`)).map(([line]) => /\* (\w+)/.exec(line)?.[1]).reverse();
}

test("triangles are found by intersecting runs", async () => {
  const operators = await operatorsOf("MATCH (a:User)-[:FRIEND]->()-[:FRIEND]->()-[:FRIEND]->(a) RETURN count(*)");
  expect(operators).toContain("Intersect");
  expect(operators).not.toContain("HashJoin");
});

test.each(["", "WHERE n.age >= 18"])("the distinct ends of four hops are sieved after each: %s", async (filter) => {
  const operators = await operatorsOf(
    `MATCH (:User {id: 7})${"-[:FRIEND]->()".repeat(3)}-[:FRIEND]->(n:User) ${filter} RETURN DISTINCT n.id`,
  );
  const steps = operators.filter((name) => ["Expand", "Sieve", "HashJoin"].includes(name));
  expect(steps.join(" ")).toBe("Expand Sieve Expand Sieve Expand Sieve Expand Sieve");
});
