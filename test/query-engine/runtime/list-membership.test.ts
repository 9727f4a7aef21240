import fc from "fast-check";
import { expect, test } from "vitest";
import { equals } from "../../../core/values/compare.ts";
import { float, NodeRef, RelationshipRef } from "../../../core/values/value.ts";
import { EntityMembership, ValueMembership } from "../../../query-engine/runtime/list-membership.ts";
import { similarValues } from "../../storage/columns/values.ts";
import { range } from "../../storage/support.ts";
import { openDatabase } from "../../support/database.ts";
import { finished, openQuery } from "../../support/query-context.ts";

function expected(value, list) {
  const answers = list.map((item) => equals(value, item));
  return answers.includes(true) ? true : answers.includes(null) ? null : false;
}

/** Searches until the site has a set, if it is going to make one. */
function warm(site, query, value, list) {
  for (let i = 0; i < 80; i++) finished(query, site.test(value, list));
}

const HUGE = "x".repeat(70_000);
const awkward = fc.constantFrom(
  null,
  NaN,
  1,
  float(1),
  "1",
  [1],
  [float(1)],
  [null],
  [NaN],
  [1, null],
  [1, 2],
  [2, 2],
  HUGE,
  [HUGE],
  new Map([["a", null]]),
  new Map([["a", 1]]),
);

test("the set answers as a scan does, with nulls and NaN at any depth", () => {
  const query = openQuery();
  const site = new ValueMembership(query);
  const check = (values) => {
    const list = values.slice(0, 6);
    warm(site, query, 0, list);
    expect(values.map((value) => finished(query, site.test(value, list)))).toEqual(
      values.map((value) => expected(value, list)),
    );
  };
  fc.assert(fc.property(fc.oneof(similarValues(12), fc.array(awkward, { minLength: 12 })), check), { numRuns: 300 });
});

test("a bare id is found only among entities of its kind", () => {
  const query = openQuery();
  const site = new EntityMembership(query, query.graph.nodes);
  const item = fc.oneof(
    fc.nat(9).map((id) => new NodeRef(id)),
    fc.nat(9).map((id) => new RelationshipRef(id)),
    fc.constantFrom(null, 3, [null]),
  );
  const check = (list) => {
    warm(site, query, 0, list);
    const ids = [-1, ...range(10)];
    expect(ids.map((id) => finished(query, site.test(id, list)))).toEqual(
      ids.map((id) => expected(id < 0 ? null : new NodeRef(id), list)),
    );
  };
  fc.assert(fc.property(fc.array(item), check));
});

test("a list that recurs is read a bounded number of times", () => {
  const query = openQuery();
  const site = new ValueMembership(query);
  let reads = 0;
  const list = new Proxy(range(1000).map(String), { get: (items, key) => (reads++, items[key]) });
  expect(range(2000).filter((i) => finished(query, site.test(String(i), list)))).toEqual(range(1000));
  for (let i = 0; i < 100; i++) expect(site.test(null, list)).toBe(null);
  expect(reads).toBeLessThan(20_000);
});

test("the set is on the query's account until another list comes, and a list that never recurs takes nothing", () => {
  const query = openQuery();
  const site = new ValueMembership(query);
  warm(site, query, 0, range(1000));
  expect(query.held).toBeGreaterThan(8000);
  for (let i = 0; i < 100; i++) expect([finished(query, site.test(i, range(1000))), query.held]).toEqual([true, 0]);
});

test("a query without room for the set goes on scanning", () => {
  const query = openQuery({ memoryLimit: 10_000 });
  const [site, list] = [new ValueMembership(query), range(1000)];
  warm(site, query, 0, list);
  expect([finished(query, site.test(999, list)), query.held]).toEqual([true, 0]);
});

test("a long list becomes a set in many steps", () => {
  const query = openQuery();
  const [site, list] = [new ValueMembership(query), range(30_000)];
  let steps = 0;
  for (let i = 0; i < 20; i++) {
    site.test(0, list);
    steps += [...(query.deferred ?? [])].length;
    query.deferred = null;
  }
  expect(steps).toBeGreaterThan(50);
});

test("queries search collected nodes, relationships and strings", async () => {
  const { run, rows } = openDatabase();
  await run("UNWIND range(1, 300) AS i CREATE (:N {i: i, s: toString(i % 50)})-[:R]->()");
  const query = `MATCH (n:N)-[r]->() WHERE n.i <= 20 WITH collect(n) AS ns, collect(r) AS rs, collect(n.s) AS ss
    MATCH (n:N)-[r]->() RETURN n IN ns AS a, r IN rs AS b, n IN rs AS c, n.s IN ss AS d, count(*) AS rows ORDER BY rows`;
  expect(await rows(query)).toEqual([
    [true, true, false, true, 20],
    [false, false, false, true, 100],
    [false, false, false, false, 180],
  ]);
});
