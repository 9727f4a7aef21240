import { expect, test } from "vitest";
import { copyCounts, statisticsOf } from "../../../query-engine/statistics/copied-counts.ts";
import { openDatabase } from "../../support/database.ts";

test("the counts for a long text leave out the names beyond half a million characters", async () => {
  const { database, rows, value } = openDatabase();
  const names = Array.from({ length: 600 }, (_, i) => String(i).padEnd(1000, "x"));
  await rows("UNWIND $names AS name CREATE (n:$(name))-[:$(name)]->(n)", { names });
  const counts = copyCounts(database.store);
  expect([counts.byToken.node.size, counts.byToken.relationship.size]).toEqual([500, 500]);
  const statistics = statisticsOf(counts);
  expect([names[0], names[599], undefined].map((label) => statistics.count("node", label))).toEqual([1, 0, 600]);
  // A name that was left out costs only an estimate.
  const padding = `/*${" ".repeat(10_000)}*/`;
  expect(await value(`${padding} MATCH (n:\`${names[599]}\`)-->() RETURN count(n)`)).toBe(1);
});
