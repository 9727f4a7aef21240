import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { openDatabase } from "../../support/database.ts";

/** Gives the last rows of each block of Cypher, with the text that the page shows after it. */
async function follow(page) {
  const { run } = openDatabase();
  const blocks = readFileSync(page, "utf8").matchAll(/```cypher\n(.*?);\n```(?:\n\n```text\n(.*?)\n```)?/gs);
  const results = [];
  for (const [, script, shown] of blocks) {
    let rows;
    for (const query of script.split(";\n")) ({ rows } = await run(query));
    results.push({ rows, shown });
  }
  return results;
}

test("the guide from documents to a search inside a community gives what it shows", async () => {
  const results = (await follow("docs/retrieval.md")).filter(({ shown }) => shown);
  expect(results).toHaveLength(2);
  for (const { rows, shown } of results)
    expect(rows.map(([first]) => [first].flat().join(", ")).join("\n")).toBe(shown);
});

test("each search in the manual finds the film", async () => {
  expect((await follow("docs/search.md")).map(({ rows }) => rows[0][0])).toEqual(["Alien", "Alien", "Alien"]);
});
