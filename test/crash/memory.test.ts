/** Inputs that take far more memory than they seem to, on real servers that have little. */
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { ErrorCode } from "../../core/errors.ts";
import { CarelessClient } from "../stress/careless-client.ts";
import { pull, run } from "../support/raw-bolt.ts";
import { connect, runServer, scratchDirectory } from "../support/server-process.ts";

const MIB = 2 ** 20;
const OVER_LIMIT = { code: ErrorCode.MemoryLimit };
const NO_LAST_SNAPSHOT = "SIGKILL";

const withHeap = (mebibytes) => ["env", `NODE_OPTIONS=--max-old-space-size=${mebibytes}`];
const range = (length) => Array.from({ length }, (_, i) => i);

async function trackedBytes(server) {
  return (await server.rows("SHOW METRICS INFO")).find(([name]) => name === "MemoryTracked")[3];
}

describe("a stored value that is larger than the heap once decoded", () => {
  const GRID = "WITH [x IN range(1, 1000) | {a: x}] AS row CREATE (:Grid {id: 1, cells: [i IN range(1, 1500) | row]})";

  test.each([
    { from: "the log", signal: NO_LAST_SNAPSHOT },
    { from: "a snapshot", signal: "SIGTERM" },
    { from: "the log, with an index on it", signal: NO_LAST_SNAPSHOT, schema: "CREATE INDEX ON :Grid(cells)" },
    { from: "a snapshot, with an index on it", signal: "SIGTERM", schema: "CREATE INDEX ON :Grid(cells)" },
  ])("fails only its reader, and is recovered from $from", async ({ signal, schema }) => {
    const directory = scratchDirectory();
    let server = await runServer(directory, [], withHeap(200));
    if (schema) await server.rows(schema);
    await server.rows(GRID);
    for (let start = 0; start < 2; start++) {
      await server.stop(signal);
      server = await runServer(directory, [], withHeap(200));
      expect(await server.rows("MATCH (g:Grid) RETURN size(g.cells)")).toEqual([[1500]]);
      await expect(server.rows("MATCH (g:Grid) RETURN size(reverse(g.cells))")).rejects.toMatchObject(OVER_LIMIT);
      expect(await server.rows("MATCH (g:Grid) RETURN g.id, size(keys(g))")).toEqual([[1, 2]]);
    }
    await server.rows("MATCH (g:Grid) SET g.cells = [1]");
    expect(await server.value("MATCH (g:Grid) RETURN g.cells")).toEqual([1]);
  });
});

test("decoding a value many times is refused before the memory is taken", async () => {
  const server = await runServer(scratchDirectory(), [], withHeap(200));
  await server.rows("CREATE ({l: [x IN range(1, 100000) | {a: x}]})");
  const copies = (count) => `MATCH (n) RETURN size([${range(count).map(() => "n.l")}]) QUERY MEMORY LIMIT 50 MB`;
  await expect(server.rows(copies(14))).rejects.toMatchObject(OVER_LIMIT);
  expect(await server.value(copies(1))).toBe(1);
});

test("a user without privileges is refused, and the names in the query leave nothing", async () => {
  const server = await runServer(scratchDirectory(), [], withHeap(100));
  await server.rows("CREATE USER admin IDENTIFIED BY 'first password'");
  const admin = await connect(server.port, "admin", "first password");
  await admin.rows("CREATE USER nobody IDENTIFIED BY 'second password'");
  const nobody = await connect(server.port, "nobody", "second password");
  const before = await trackedBytes(admin);
  for (let round = 0; round < 300; round++) {
    const types = range(100).map((i) => `T${round}_${i}`.padEnd(4000, "x"));
    const query = `MATCH ()-[:${types.join("|")}]->() RETURN 1`;
    await expect(nobody.rows(query)).rejects.toMatchObject({ code: ErrorCode.Forbidden });
  }
  // The parser's thread counts as holding the last text until it has been idle for a while.
  await admin.rows("FREE MEMORY");
  expect(await trackedBytes(admin)).toBeLessThan(before + 0.2 * MIB);
});

test.each([NO_LAST_SNAPSHOT, "SIGTERM"])("keys keep their order through a restart after %s", async (signal) => {
  const directory = scratchDirectory();
  const server = await runServer(directory);
  for (const query of ["MATCH (n) RETURN n.b", "CREATE ({a: 1})", "MATCH (n) SET n.b = 2"]) await server.rows(query);
  expect(await server.value("MATCH (n) RETURN keys(n)")).toEqual(["a", "b"]);
  await server.stop(signal);
  expect(await (await runServer(directory)).value("MATCH (n) RETURN keys(n)")).toEqual(["a", "b"]);
});

describe("under --memory-limit=128", () => {
  const LIMIT = 128 * MIB;
  /** What the pool may lend while the memory of an evicted client is on its way back. */
  const MOST_TRACKED = 1.25 * LIMIT;

  async function crowdedBy(server, count, act) {
    const codes = [];
    const clients = [];
    let most = 0;
    for (let i = 0; i < count; i++) {
      clients.push(await CarelessClient.open(server.port, (code) => codes.push(code)));
      await act(clients.at(-1));
      most = Math.max(most, await trackedBytes(server));
    }
    return { codes, most, clients };
  }

  test("rows that wait for clients who do not read are counted, and freed when they leave", async () => {
    const server = await runServer(scratchDirectory(), ["--memory-limit=128"]);
    for (let left = 5; left > 0; left--)
      await server.rows("UNWIND range(1, 1000) AS i CREATE (:Doc {text: $text + i})", { text: "x".repeat(10_000) });
    const data = await trackedBytes(server);
    const { most, clients } = await crowdedBy(server, 20, async (client) => {
      client.ignoreReplies(run("MATCH (d:Doc) RETURN collect(d)"), pull());
      await sleep(200);
    });
    expect(most).toBeGreaterThan(data + 30 * MIB);
    expect(most).toBeLessThan(MOST_TRACKED);
    await server.rows("CREATE (:Note)");
    for (const client of clients) client.vanish();
    await expect.poll(() => trackedBytes(server), { timeout: 30_000 }).toBeLessThan(data + 2 * MIB);
  });

  test("a request that is too large for it is refused, and the connection goes on", async () => {
    const server = await runServer(scratchDirectory(), ["--memory-limit=128"]);
    const maps = Array(2_000_000).fill({});
    await expect(server.rows("RETURN size($maps)", { maps })).rejects.toMatchObject(OVER_LIMIT);
    expect(await server.value("RETURN size($maps)", { maps: maps.slice(0, 1000) })).toBe(1000);
  });

  test("open calls and their CSRs draw on one pool", async () => {
    const server = await runServer(scratchDirectory(), ["--memory-limit=128"]);
    await server.rows("UNWIND range(1, 50000) AS i CREATE (:V)");
    for (let step = 1; step <= 20; step++) {
      await server.rows(
        `MATCH (v:V) WITH collect(v) AS all UNWIND range(0, 49999) AS i
         WITH all[i] AS a, all[(i + $step) % 50000] AS b CREATE (a)-[:E]->(b)`,
        { step },
      );
    }
    const data = await trackedBytes(server);
    const call = "CALL weakly_connected_components.get() YIELD node, component_id";
    const { most, codes, clients } = await crowdedBy(server, 80, async (client) => {
      await server.rows("CREATE (n) DELETE n");
      await client.ask(run(`${call} RETURN node`), pull(1));
    });
    expect(most).toBeLessThan(MOST_TRACKED);
    expect(codes.filter((code) => code !== ErrorCode.MemoryLimit)).toEqual([]);
    for (const client of clients) client.vanish();
    await expect.poll(() => server.rows("SHOW TRANSACTIONS"), { timeout: 30_000 }).toHaveLength(1);
    expect(await server.value(`${call} RETURN count(DISTINCT component_id)`)).toBe(1);
    await server.rows("FREE MEMORY");
    expect(await trackedBytes(server)).toBeLessThan(data + 2 * MIB);
  });
});

test("a queue that keeps one node in 1,024 pays for what it keeps, also after a restart", async () => {
  const directory = scratchDirectory();
  const start = () => runServer(directory, ["--memory-limit=48"]);
  const KEPT = 2000;
  let server = await start();
  for (let round = 0; round < KEPT / 50; round++) {
    await server.rows("UNWIND range(1, 50 * 1024) AS i CREATE (:Job {i: i, state: 'new'})");
    await server.rows("MATCH (j:Job {state: 'new'}) WHERE j.i % 1024 <> 0 DELETE j");
    await server.rows("MATCH (j:Job {state: 'new'}) SET j.state = 'kept'");
  }
  for (const signal of [NO_LAST_SNAPSHOT, "SIGTERM", NO_LAST_SNAPSHOT]) {
    expect(await server.rows("MATCH (j:Job) RETURN j.state, count(*), sum(j.i)")).toEqual([
      ["kept", KEPT, (KEPT / 50) * 1024 * 1275],
    ]);
    await expect.poll(() => trackedBytes(server), { timeout: 30_000 }).toBeLessThan(KEPT * 4096);
    await server.stop(signal);
    server = await start();
  }
});
