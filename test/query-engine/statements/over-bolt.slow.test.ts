import neo4j from "neo4j-driver";
import { expect, onTestFinished, test, vi } from "vitest";
import { VERSION } from "../../../server/config/version.ts";
import { startTestServer } from "../../support/server.ts";

const BYTES = expect.stringMatching(/^(\d+B|\d+\.\d\d[KMGT]iB)$/);
const UUID = expect.stringMatching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);

/** `run` keeps to one session. */
async function start(settings = {}) {
  const server = await startTestServer(settings);
  const session = server.driver.session();
  onTestFinished(async () => {
    await session.close();
    await server.close();
  });
  const run = async (text, parameters = {}) =>
    (await session.run(text, parameters)).records.map((row) => row.toObject());
  const byName = async (text, key) => Object.fromEntries((await run(text)).map((row) => [row[key], row.value]));
  return { ...server, session, run, byName, storage: (on = "") => byName(`SHOW STORAGE INFO ${on}`, "storage info") };
}

test("SHOW STORAGE INFO gives the rows of the database, and in its bare form those of the process too", async () => {
  const { run, storage, driver } = await start({ memoryLimit: 512 });
  await run("CREATE (a)-[:R]->(), (a)-[:R]->(), (), (:Gone)");
  // It keeps the deleted node in the store, and adds one that nobody else sees.
  const open = await driver.session().beginTransaction();
  await open.run("CREATE ()");
  await run("MATCH (n:Gone) DELETE n");

  const ofDatabase = await storage("ON CURRENT DATABASE");
  expect(ofDatabase).toEqual({
    name: "memgraph",
    database_uuid: UUID,
    storage_mode: "IN_MEMORY_TRANSACTIONAL",
    vertex_count: 4,
    edge_count: 2,
    average_degree: 1,
    disk_usage: BYTES,
    storage_isolation_level: "SNAPSHOT_ISOLATION",
  });
  expect(ofDatabase.disk_usage).not.toBe("0B");
  const later = { ...ofDatabase, disk_usage: BYTES };
  expect(await storage("ON DATABASE memgraph")).toEqual(later);
  expect(await storage()).toEqual({
    ...later,
    memory_res: BYTES,
    peak_memory_res: BYTES,
    memory_tracked: BYTES,
    memory_limit: "512.00MiB",
    vm_max_map_count: expect.any(Number),
    global_isolation_level: "SNAPSHOT_ISOLATION",
    session_isolation_level: "",
    next_session_isolation_level: "",
    global_storage_mode: "IN_MEMORY_TRANSACTIONAL",
  });
});

test("the storage mode and the isolation levels are reported back", async () => {
  const { run, storage } = await start({ storageMode: "IN_MEMORY_ANALYTICAL", isolationLevel: "READ_COMMITTED" });
  expect(await storage()).toMatchObject({
    storage_mode: "IN_MEMORY_ANALYTICAL",
    global_isolation_level: "READ_COMMITTED",
  });
  await run("STORAGE MODE IN_MEMORY_TRANSACTIONAL");
  await run("SET GLOBAL TRANSACTION ISOLATION LEVEL READ UNCOMMITTED");
  await run("SET SESSION TRANSACTION ISOLATION LEVEL SNAPSHOT ISOLATION");
  await run("SET NEXT TRANSACTION ISOLATION LEVEL READ COMMITTED");
  const reported = {
    storage_mode: "IN_MEMORY_TRANSACTIONAL",
    global_isolation_level: "READ_UNCOMMITTED",
    session_isolation_level: "SNAPSHOT_ISOLATION",
  };
  expect(await storage()).toMatchObject({ ...reported, next_session_isolation_level: "READ_COMMITTED" });
  await run("MATCH (n) RETURN n");
  expect(await storage()).toMatchObject({ ...reported, next_session_isolation_level: "" });
});

test("SHOW VERSION and SHOW CONFIG describe this server", async () => {
  const { run } = await start({ queryPlanCacheMaxSize: 7 });
  expect(await run("SHOW VERSION")).toEqual([{ version: "3.12.0" }]);
  expect(await run("SHOW BUILD INFO")).toContainEqual({ "build info": "kithdb_version", value: VERSION });
  await run("SET DATABASE SETTING 'query.timeout' TO '30'");
  const description = expect.any(String);
  expect(await run("SHOW CONFIG")).toEqual(
    expect.arrayContaining([
      { name: "query_plan_cache_max_size", default_value: "1000", current_value: "7", description },
      { name: "query_execution_timeout_sec", default_value: "600", current_value: "30", description },
    ]),
  );
});

test("SHOW METRICS INFO counts what clients did", async () => {
  const { run, byName } = await start();
  await run("CREATE (:A)-[:R]->()");
  await run("CREATE INDEX ON :A(key)");
  await run("MATCH (n:A) SET n.key = 1");
  await run("MATCH (n) RETURN n");
  await expect(run("RETURN 1 / 0")).rejects.toThrow();
  const metrics = await byName("SHOW METRICS INFO", "name");
  expect(metrics).toMatchObject({
    VertexCount: 2,
    EdgeCount: 1,
    ActiveLabelIndices: 0,
    ActiveLabelPropertyIndices: 1,
    ActiveSessions: 1,
    ActiveTransactions: 1,
    CommitedTransactions: 4,
    RollbackedTransactions: 1,
    SuccessfulQuery: 4,
    FailedQuery: 1,
    ReadQuery: 1,
    WriteQuery: 1,
    ReadWriteQuery: 1,
  });
  for (const name of ["MemoryRes", "DiskUsage", "QueryExecutionLatency_us_50p"])
    expect(metrics[name]).toBeGreaterThan(0);
  expect(metrics.QueryExecutionLatency_us_99p).toBeGreaterThanOrEqual(metrics.QueryExecutionLatency_us_50p);
  expect((await run("SHOW METRICS INFO"))[0]).toEqual({ name: "VertexCount", type: "General", "metric type": "Gauge", value: 2 }); // prettier-ignore
});

test("SHOW ACTIVE USERS INFO has a row for each connection", async () => {
  const { run, url } = await start();
  const row = { username: "", "session uuid": UUID, "login timestamp": expect.stringMatching(/^\d{4}-.*Z$/) };
  const other = neo4j.driver(url);
  await other.getServerInfo();
  expect(await run("SHOW ACTIVE USERS INFO")).toEqual([row, row]);
  await other.close();
  await vi.waitFor(async () => expect(await run("SHOW ACTIVE USERS INFO")).toEqual([row]));
});

test("SHOW SCHEMA INFO works in a transaction, sees its writes, and is a Python literal", async () => {
  const { session } = await start();
  const schema = await session.executeWrite(async (transaction) => {
    await transaction.run("CREATE (:A {on: false, items: [null]})-[:R]->()");
    return (await transaction.run("SHOW SCHEMA INFO")).records[0].get("schema");
  });
  expect(schema).not.toMatch(/true|false|null/);
  expect(JSON.parse(schema).edges).toEqual([
    { type: "R", start_node_labels: ["A"], end_node_labels: [], count: 1, properties: [] },
  ]);
});

test.each([
  "DROP GRAPH",
  "SET PARAMETER a = 1",
  "UNSET PARAMETER a",
  "DELETE ALL PARAMETERS",
  "SET DATABASE SETTING 'query.timeout' TO '1'",
])("%s is refused where it could not be rolled back, and with read access", async (statement) => {
  const { session, driver } = await start();
  await expect(session.executeWrite((transaction) => transaction.run(statement))).rejects.toThrow(/multicommand/);
  await expect(driver.session({ defaultAccessMode: "READ" }).run(statement)).rejects.toThrow(/read access/);
});

test("the client's parameter wins over a stored one, even as null, and their number is limited", async () => {
  const { run } = await start({ storageWalEnabled: false });
  for (let i = 0; i < 1000; i++) await run(`SET GLOBAL PARAMETER p${i} = ${i}`);
  expect(await run("RETURN [$p1, $p2, $p3] AS all", { p1: "mine", p2: null })).toEqual([{ all: ["mine", null, 3] }]);
  await expect(run("SET PARAMETER another = 1")).rejects.toThrow(/at most 1000 parameters/);
  await run("SET GLOBAL PARAMETER p0 = 'replaced'");
}, 30_000);

test("DROP GRAPH waits for open transactions, and no client sees half a graph", async () => {
  const { run, query, driver } = await start();
  await run("UNWIND range(1, 5000) AS i CREATE (:A {i: i})-[:R]->(:B)");
  await run("CREATE INDEX ON :A(i)");
  const count = "MATCH (a:A)-->() WHERE a.i > 0 RETURN count(*) AS n";
  const open = await driver.session().beginTransaction();
  const dropping = run("DROP GRAPH");
  const readers = Array.from({ length: 8 }, () => query(count));
  expect((await open.run(count)).records[0].get("n")).toBe(5000);
  await open.run("CREATE (:A {i: 1})");
  await open.commit();
  await dropping;
  for (const [{ n }] of await Promise.all(readers)) expect([0, 5000]).toContain(n);
  expect(await run("MATCH (n) RETURN n")).toEqual([]);
  expect(await run("SHOW INDEX INFO")).toEqual([]);
});
