/** Finds the procedures that take a weight by their declarations, so that a new one is tested without being listed. */
import { expect, test } from "vitest";
import { Kind } from "../../../../core/values/types.ts";
import { ModuleRegistry } from "../../../../modules/registry.ts";
import { openWith } from "./support.ts";

const WEIGHT_LIKE = /weight|capacit|cost|length|distance|strength|flow/;
/** Their configs are of another kind. */
const TAKE_NO_WEIGHT = /^(cross_database|map|vector_search)\./;

const TRIANGLES = `CREATE (a {id: 0}), (b {id: 1}), (c {id: 2}), (d {id: 3}), (e {id: 4}), (f {id: 5}),
  (a)-[:R]->(b)-[:R]->(c)-[:R]->(a), (c)-[:R]->(d), (d)-[:R]->(e)-[:R]->(f)-[:R]->(d)
  WITH count(*) AS created MATCH (n)-[r]->() SET n.team = n.id / 3, r.load = 2, r.text = '2'`;
const INPUTS = `MATCH (a {id: 0}), (b {id: 5})
  WITH a, b, COLLECT { MATCH (n) RETURN n } AS nodes, COLLECT { MATCH ()-[r]->() RETURN r } AS relationships`;

/** What some procedures need besides a weight. */
const MORE_CONFIG = { "community.fluid": "k: 2, ", "community.significance": "randomizations: 2, " };
const REQUIRED = {
  source: "a",
  target: "b",
  property: "'team'",
  path: "'out.edges'",
  subgraph_relationships: "relationships",
};

function takesWeight({ name, type, default: fallback, doc = "" }): boolean {
  // A config whose keys are not listed may well have one.
  if (name === "config") return doc.includes("`weight`") || !doc.includes("with their defaults");
  return (type.kinds & Kind.String) !== 0 && (WEIGHT_LIKE.test(name) || fallback === "weight");
}

const CASES = new ModuleRegistry().catalog
  .filter(({ name, declaration }) => declaration.kind === "procedure" && !TAKE_NO_WEIGHT.test(name))
  .flatMap(({ name, declaration: { args, yields } }) =>
    args.flatMap((argument, position) => {
      if (!takesWeight(argument)) return [];
      const earlier = args
        .slice(0, position)
        .map((each) => REQUIRED[each.name] ?? (each.default === undefined ? "nodes" : JSON.stringify(each.default)));
      const last = argument.name === "config" ? `{${MORE_CONFIG[name] ?? ""}weight: $weight}` : "$weight";
      const call = `CALL ${name}(${[...earlier, last].join(", ")}) YIELD ${Object.keys(yields)[0]} AS result`;
      return { name, query: `${INPUTS} ${call} RETURN result LIMIT 1` };
    }),
  );

test("the search finds the weights of every family", () => {
  const modules = new Set(CASES.map(({ name }) => name.split(".")[0]));
  const known = [
    "community",
    "community_detection",
    "graph_io",
    "igraphalg",
    "leiden_community_detection",
    "nxalg",
    "pagerank",
  ];
  expect([...modules]).toEqual(expect.arrayContaining(known));
});

test.each(CASES)("$name warns of a misspelt weight and of text, and not of numbers", async ({ query }) => {
  const { warnings } = await openWith(TRIANGLES);
  const about = async (weight) => (await warnings(query, { weight })).filter((each) => !each.startsWith("FileWarning"));
  expect(await about("laod")).toEqual([
    "UnknownPropertyKeyWarning: None of the 7 relationships that the call sees has the property 'laod'. Did you mean 'load'?",
  ]);
  expect(await about("text")).toEqual([
    expect.stringMatching(/^NonNumericWeight: 7 of 7 relationships have no number in 'text' \(7 with text\).*toFloat/),
  ]);
  expect(await about("load")).toEqual([]);
});
