import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import neo4j from "neo4j-driver";
import { expect, onTestFinished, test } from "vitest";
import * as kithdb from "../../../server/api/index.ts";
import { writeFiles } from "../../modules/hosts/support.ts";
import { scratchDirectory } from "../../support/server-process.ts";
import { ENDLESS } from "../cli/support.ts";

const { ErrorCode, float, openDatabase, startServer } = kithdb;
const ENDLESS_WRITE = `CREATE () WITH 1 AS one ${ENDLESS} WITH c WHERE c < 0 RETURN c`;

async function open(settings?) {
  const db = await openDatabase(settings);
  onTestFinished(() => db.close());
  return db;
}

const count = async (db) => (await db.query("MATCH (n) RETURN count(n) AS n"))[0].n;

test("every value comes back as it went", async () => {
  const db = await open();
  const moments = [kithdb.LocalDate, kithdb.LocalTime, kithdb.ZonedTime, kithdb.LocalDateTime, kithdb.ZonedDateTime];
  const values = [
    ...[
      null,
      true,
      1,
      1.5,
      NaN,
      2n ** 63n - 1n,
      "é",
      new Uint8Array([1, 2]),
      [[]],
      JSON.parse('{"__proto__": {"a": 1}}'),
    ],
    ...moments.map((type) => type.from(new Date(86_400_123))),
    kithdb.Duration.from("P1M2DT3S"),
    kithdb.Point.wgs84(1, 2),
  ];
  expect(await db.query("RETURN $values AS values", { values })).toStrictEqual([{ values }]);
  const types = "RETURN [x IN $list | valueType(x)] AS types";
  expect(await db.query(types, { list: [1, float(1), undefined, new Set([1])] })).toEqual([
    { types: ["INTEGER", "FLOAT", "NULL", "LIST"] },
  ]);
  await expect(db.query("RETURN $x", { x: () => 1 })).rejects.toThrow("Cypher has no value for a function");
});

test("a derived graph has plain entities too", async () => {
  const db = await open();
  const [{ g }] = await db.query(
    "CREATE p = (:A {k: 1})-[:R]->()-[:R]->() RETURN derive(p, {virtualEdgeType: 'V', targetNodeLabels: ['B']}) AS g",
  );
  expect(g).toStrictEqual({
    edges: [{ id: -1, type: "V", start: 0, end: 2, properties: {} }],
    nodes: [
      { id: 0, labels: ["A"], properties: { k: 1 } },
      { id: 2, labels: ["B"], properties: {} },
    ],
  });
});

test("a result has plain entities, columns and counts", async () => {
  const db = await open();
  const a = { id: 0, labels: ["A"], properties: { k: 1 } };
  const r = { id: 0, type: "R", start: 0, end: 1, properties: {} };
  const p = { nodes: [a, { id: 1, labels: [], properties: {} }], relationships: [r] };
  const result = await db.execute("CREATE p = (a:A {k: 1.0})-[r:R]->() RETURN a, r, p");
  expect(result.rows).toStrictEqual([{ a, r, p }]);
  expect(result).toMatchObject({ columns: ["a", "r", "p"], counters: { nodesCreated: 2 }, notifications: [] });
  await expect(db.query("RETURN")).rejects.toMatchObject({ name: "KithError", code: ErrorCode.Syntax });
});

test("a transaction commits whole or not at all", async () => {
  const db = await open();
  const escaped = await db.transaction(async (tx) => {
    await Promise.all([tx.query("CREATE ()"), tx.query("CREATE ()")]);
    expect([await count(tx), await count(db)]).toEqual([2, 0]);
    return tx;
  });
  await expect(escaped.query("CREATE ()")).rejects.toThrow("The transaction has ended");
  const thrown = db.transaction((tx) => tx.query("CREATE ()").then(() => Promise.reject(new Error("mine"))));
  await expect(thrown).rejects.toThrow("mine");
  const swallowed = db.transaction(async (tx) => {
    await tx.query("CREATE ()");
    await tx.query("RETURN 1 / 0").catch(() => undefined);
  });
  await expect(swallowed).rejects.toMatchObject({ code: ErrorCode.Arithmetic });
  expect(await count(db)).toBe(2);
});

test("transactions that conflict are run again", async () => {
  const db = await open();
  await db.query("CREATE ({k: 0})");
  const increment = async (tx) => {
    const [{ k }] = await tx.query("MATCH (n) RETURN n.k AS k");
    await tx.query("MATCH (n) SET n.k = $k", { k: k + 1 });
  };
  await Promise.all(Array.from({ length: 10 }, () => db.transaction(increment)));
  expect(await db.query("MATCH (n) RETURN n.k AS k")).toEqual([{ k: 10 }]);
});

test("a signal cancels a query", async () => {
  const db = await open();
  await expect(db.query(ENDLESS_WRITE, {}, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    name: "TimeoutError",
  });
  expect(await count(db)).toBe(0);
});

test("a directory keeps what was committed, for one owner at a time", async () => {
  const dataDirectory = scratchDirectory();
  const db = await open({ dataDirectory });
  await db.query("CREATE ()");
  await expect(openDatabase({ dataDirectory })).rejects.toThrow("is in use");
  const running = db.query(ENDLESS_WRITE).catch((error) => error.code);
  await expect.poll(() => db.query("SHOW TRANSACTIONS")).toHaveLength(2);
  await db.close();
  expect(await running).toBe(ErrorCode.Terminated);
  await expect(db.query("RETURN 1")).rejects.toThrow("The database is closed");
  expect(await count(await open({ dataDirectory }))).toBe(1);
});

test.each([
  [{ dataDirectry: "x" }, "Did you mean 'dataDirectory'?"],
  [{ dataDirectory: "" }, "not empty"],
  [{ queryModulesDirectory: "modules" }, "an array of strings"],
  [{ memoryLimit: -1 }, "a whole number"],
])("the settings %j are refused", async (settings, message) => {
  await expect(openDatabase(settings)).rejects.toThrow(message);
  await expect(startServer(settings)).rejects.toThrow(message);
});

test("servers take free ports, and remove only their own directories", async () => {
  const dataDirectory = scratchDirectory();
  const servers = await Promise.all([startServer(), startServer({ dataDirectory })]);
  const driver = neo4j.driver(servers[0].url);
  await driver.executeQuery("CREATE ()");
  await driver.close();
  expect(existsSync(servers[0].dataDirectory)).toBe(true);
  await Promise.all(servers.map((server) => server.close()));
  expect(servers.map((server) => existsSync(server.dataDirectory))).toEqual([false, true]);
});

test("with the package installed, the manual's programs pass the type checker, run and exit", async () => {
  const directory = scratchDirectory();
  const programs = Array.from(
    readFileSync("docs/embedding.md", "utf8").matchAll(/```ts\n(.*?)```/gs),
    ([, code]) => code,
  );
  programs.push(`import { LocalDate, openDatabase } from "kithdb";
    import * as mgp from "kithdb/mgp";
    const db = await openDatabase({ queryModulesDirectory: [${JSON.stringify(resolve("test/server/api/modules"))}] });
    const [{ day }] = await db.query<{ day: LocalDate }>("RETURN calendar.leap_day() AS day");
    console.log(day instanceof mgp.LocalDate, day.month); // true 2
    // @ts-expect-error
    void (() => openDatabase({ boltPort: "1" }));
    await db.close();`);
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", lib: ["es2023"], types: [] };
  writeFiles(directory, {
    ...Object.fromEntries(programs.map((code, i) => [`${i}.ts`, code])),
    "console.d.ts": "declare const console: { log(...values: unknown[]): void };",
    "package.json": '{"type": "module"}',
    "tsconfig.json": JSON.stringify({ compilerOptions }),
  });
  mkdirSync(join(directory, "node_modules"));
  symlinkSync(resolve("."), join(directory, "node_modules/kithdb"), "junction");
  const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: directory }).catch((error) => error);
  expect(await node(resolve("node_modules/typescript/bin/tsc"))).toEqual({ stdout: "", stderr: "" });
  for (const [i, code] of programs.entries()) {
    expect(await node(`${i}.js`)).toEqual({ stdout: /console\.log.* \/\/ (.*\n)/.exec(code)[1], stderr: "" });
  }
});
