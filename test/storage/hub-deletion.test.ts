import { expect, test, vi } from "vitest";
import { openDatabase } from "../support/database.ts";

const LEAVES = 400;

test.each([
  "MATCH (d:D)<-[:R]-(l) DETACH DELETE d, l",
  "MATCH (d:D)<-[r:R]-(l) DELETE d, r, l",
  "MATCH p = (:D)<-[:R]-() DETACH DELETE p",
  "MATCH (d:D)<-[:R]-(l) DELETE d DETACH DELETE d, l",
])("%s looks at each relationship a few times", async (query) => {
  const { database, run, value } = openDatabase();
  await run("CREATE (d:D) WITH d UNWIND range(1, $leaves) AS i CREATE (d)<-[:R]-()", { leaves: LEAVES });
  const reads = vi.spyOn(database.store.relationships, "stateOf");
  await run(query);
  expect(reads.mock.calls.length).toBeLessThan(30 * LEAVES);
  expect(await value("MATCH (n) RETURN count(n)")).toBe(0);
});
