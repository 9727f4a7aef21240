/** Search indexes through kills, dumps, limits and interruptions. */
import { setImmediate } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { Server } from "../../golden/runner/server.ts";
import { Random } from "../../storage/support.ts";
import { openDatabase, runQuery } from "../../support/database.ts";

const INDEXES = [
  'CREATE VECTOR INDEX v ON :N(v) WITH CONFIG {"dimension": 70, "capacity": 1}',
  "CREATE FULLTEXT INDEX t FOR (n:N) ON EACH [n.t]",
  "CREATE TEXT INDEX FOR (n:N) ON (n.t)",
  "CREATE POINT INDEX ON :N(p)",
];

const VECTOR = "[i IN range(1, 70) | sin(i * x)]";
const FILL = `SET n.v = ${VECTOR}, n.t = 'w' + toString(x % 7) + ' w' + toString(x % 5), n.p = point({x: x % 30, y: x % 11})`;
const CREATE = `UNWIND range($x, $x + $count) AS x CREATE (n:N) ${FILL}`;
const WRITES = [
  CREATE,
  CREATE,
  `MATCH (n:N) WHERE id(n) % 3 = $x % 3 WITH n, id(n) + $x AS x ${FILL}`,
  "MATCH (n:N) WHERE id(n) % 4 = $x % 4 DELETE n",
];

const IDS = "WITH n ORDER BY id(n) RETURN collect(id(n))";
const NEAR = "point.distance(n.p, point({x: 9, y: 4})) < 5";

/** Each search, and a scan that must give the same. */
const PAIRS = [
  [
    `WITH 0.5 AS x CALL vector_search.search('v', 5, ${VECTOR}) YIELD node AS n ${IDS}`,
    `WITH 0.5 AS x MATCH (n:N) WITH n ORDER BY vector.similarity.euclidean(n.v, ${VECTOR}) DESC, id(n) LIMIT 5 ${IDS}`,
  ],
  [
    `CALL db.index.fulltext.queryNodes('t', 'w3') YIELD node AS n ${IDS}`,
    `MATCH (n:N) WHERE 'w3' IN split(n.t, ' ') ${IDS}`,
  ],
  [`MATCH (n:N) WHERE n.t CONTAINS '2 w' ${IDS}`, `MATCH (n) WHERE n.t CONTAINS '2 w' ${IDS}`],
  [`MATCH (n:N) WHERE ${NEAR} ${IDS}`, `MATCH (n) WHERE ${NEAR} ${IDS}`],
];

async function expectSameAsScans(session) {
  for (const [search, scan] of PAIRS)
    expect((await runQuery(session, search)).rows, search).toEqual((await runQuery(session, scan)).rows);
}

test.each([1, 2, 3, 4, 5, 6])("searches equal scans after kills among writers and snapshots, seed %i", async (seed) => {
  const [server, random] = [new Server(), new Random(seed)];
  onTestFinished(() => server.close());
  await server.start(() => {});
  for (const statement of INDEXES) await runQuery(server.session("main"), statement);
  for (let life = 0; life < 5; life++) {
    const write = (name) => runQuery(server.session(name), random.pick(WRITES), { x: random.below(1e6), count: 80 });
    for (let round = 0; round < 3; round++) {
      const snapshot = random.below(2) === 0 && runQuery(server.session("main"), "CREATE SNAPSHOT");
      await Promise.all([write("a"), write("b"), snapshot]);
    }
    server.session("a").begin();
    await write("a");
    await expectSameAsScans(server.session("a"));
    if (random.below(2) === 0) await runQuery(server.session("main"), "CREATE SNAPSHOT");
    await server.crash();
    await server.start(() => {});
    await expectSameAsScans(server.session("main"));
  }
});

test("a dump restores every kind, with its settings", async () => {
  const [source, copy] = [openDatabase(), openDatabase()];
  for (const statement of INDEXES) await source.run(statement);
  await source.run("CREATE TEXT EDGE INDEX `odd ``name` ON :R");
  await source.run(CREATE, { x: 1, count: 50 });
  for (const [statement] of await source.rows("DUMP DATABASE")) await copy.run(statement);
  for (const listing of ["SHOW INDEXES YIELD *", "SHOW INDEX INFO"])
    expect(await copy.rows(listing)).toEqual(await source.rows(listing));
  await expectSameAsScans(copy.session);
});

test("names and settings may be parameters", async () => {
  const { run, rows } = openDatabase();
  await run("CREATE VECTOR INDEX $name FOR (n:N) ON n.v OPTIONS $options", {
    name: "a`b",
    options: { indexConfig: { "vector.dimensions": 3 } },
  });
  await run("CREATE VECTOR INDEX c ON :N(w) WITH CONFIG $config", { config: { dimension: 4 } });
  expect(
    await rows("SHOW VECTOR INDEX INFO YIELD index_name, dimension WHERE dimension > $least", { least: 2 }),
  ).toEqual([
    ["a`b", 3],
    ["c", 4],
  ]);
  await run("DROP INDEX $name IF EXISTS", { name: "a`b" });
  expect(await rows("SHOW INDEXES YIELD name")).toEqual([["c"]]);
});

test("a build that is stopped while it links leaves nothing", async () => {
  const { run, rows, session, database } = openDatabase();
  await run(CREATE, { x: 1, count: 20_000 });
  const build = expect(run(INDEXES[0])).rejects.toThrow(/interrupted/);
  while (database.store.indexes.node.all.length === 0) await setImmediate();
  session.interrupt();
  await build;
  expect(await rows("SHOW INDEX INFO")).toEqual([]);
});

test.each(INDEXES.slice(0, 3))("the memory limit refuses %s", async (statement) => {
  const { run, rows, instance } = openDatabase();
  await run(CREATE, { x: 1, count: 20_000 });
  while (instance.defaultDatabase.store.isCleaningUp) await setImmediate();
  const { used } = instance.memory;
  instance.memory.limit = used + 200_000;
  await expect(run(statement)).rejects.toThrow(/Memory limit exceeded/);
  expect(await rows("SHOW INDEX INFO")).toEqual([]);
  expect(instance.memory.used).toBeLessThan(used + 50_000);
});
