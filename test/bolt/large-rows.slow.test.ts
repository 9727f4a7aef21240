import { afterAll, beforeAll, expect, test } from "vitest";
import { startTestServer } from "../support/server.ts";

let server;
beforeAll(async () => (server = await startTestServer()));
afterAll(() => server.close());

const range = (length) => Array.from({ length }, (_, i) => i);

test.each([
  ["a long list", range(400_000).map((i) => i + 0.5)],
  ["a long string", "až語😀".repeat(200_000)],
  ["many strings", range(300).map((i) => `${i}é`.repeat(2000))],
  ["a wide map", Object.fromEntries(range(30_000).map((i) => [`key ${i}`, `${i}`.repeat(10)]))],
  ["nested values", range(40).map((i) => ({ i, lists: [range(5000), { text: "x".repeat(70_000) }] }))],
])("%s that is encoded in steps arrives whole, between small rows", async (_, value) => {
  const rows = await server.query("UNWIND [null, $value, 'last'] AS value RETURN 1 AS a, value, 2 AS z", { value });
  expect(JSON.stringify(rows)).toBe(JSON.stringify([null, value, "last"].map((value) => ({ a: 1, value, z: 2 }))));
});

test("so do many nodes, and a projected graph", async () => {
  await server.query("UNWIND range(0, 9999) AS i CREATE (:N {i: i, text: $text})-[:R]->()", { text: "t".repeat(200) });
  const [{ nodes, graph }] = await server.query("MATCH p = (n:N)-->() RETURN collect(n) AS nodes, project(p) AS graph");
  expect(nodes.map(({ properties }) => properties.i)).toEqual(range(10_000));
  expect([graph.nodes.length, graph.edges.length]).toEqual([20_000, 10_000]);
});

test.each([3, 10_000])("a derived graph of %i relationships arrives with its ends", async (count) => {
  const [{ graph }] = await server.query(
    `UNWIND range(1, toInteger($count)) AS i CREATE p = (:Start {i: i})-[:FAR]->()
     RETURN derive(p, {virtualEdgeType: 'NEAR', relationshipProperties: {i: i}, targetNodeLabels: ['End']}) AS graph`,
    { count },
  );
  const nodes = new Map(graph.nodes.map((node) => [node.elementId, node]));
  const seen = graph.edges.map(({ type, properties, startNodeElementId, endNodeElementId }) => [
    type,
    properties.i,
    nodes.get(startNodeElementId).properties.i,
    nodes.get(endNodeElementId).labels,
  ]);
  expect(seen).toEqual(range(count).map((i) => ["NEAR", i + 1, i + 1, ["End"]]));
});
