import { join } from "node:path";
import { expect, test } from "vitest";
import { ErrorCode } from "../../../core/errors.ts";
import { scratchDirectory } from "../../support/server-process.ts";
import { startTestServer } from "../../support/server.ts";
import { failure, openHosts } from "./support.ts";

const PEOPLE = `CREATE (a:Person {name: 'Ada', age: 36}), (b:Person:Admin {name: 'Bo'}), (c),
  (a)-[:KNOWS {weight: 2.5}]->(b), (b)-[:KNOWS]->(a), (a)-[:LIVES_IN]->(c), (c)-[:NEAR]->(c)`;
const ADA = "MATCH (ada {name: 'Ada'})";

/** What a module can count on in every language. `behaviour` is the language's port of typescript/behaviour.ts. */
export function behaviourSuite({ extension, install, behaviour }) {
  async function open() {
    const opened = openHosts();
    install(opened.directory, "m", behaviour);
    await opened.loadFile(`m${extension}`);
    await opened.run(PEOPLE);
    return { ...opened, lines: async (query) => (await opened.texts(query)).map((row) => row.join(" ")) };
  }

  test("values of each type come back unchanged", async () => {
    const { texts } = await open();
    const values = `${ADA} MATCH p = (ada)-[r:LIVES_IN]->() UNWIND [null, true, 0, -1, 9223372036854775807, -9223372036854775808,
      0.1, 1.0 / 0.0, '', 'é😀', [], [1, [null, 'a']], {a: {b: [1]}, \`a b\`: 2}, ada, r, p, [ada, {r: r}], date('2024-02-29'),
      localtime('23:59:59.123456'), localdatetime('1969-12-31T01:02:03.000004'), datetime('2024-07-01T12:00+02:00'),
      datetime('2024-07-01T12:00[Europe/Zagreb]'), duration('P2DT3.5S'), point({x: 1, y: 2.5}), point({x: 1, y: 2, z: 3})] AS given`;
    const rows = await texts(`${values} CALL m.echo(given) YIELD value RETURN given, value`);
    expect(rows).toHaveLength(25);
    expect(rows.map(([, value]) => value)).toEqual(rows.map(([given]) => given));
  });

  test("arguments are checked, and optional ones filled in", async () => {
    const { lines, value } = await open();
    expect(await lines("RETURN m.add(1), m.add(1, 2), m.version()")).toEqual(["1.5 3.0 'first edition'"]);
    expect(await lines("CALL m.echo(7, 0)")).toEqual([]);
    expect(await value("CALL m.echo('x', 100000) YIELD value RETURN count(*)")).toBe(100_000);
    expect(await lines("UNWIND range(1, 10000) AS i RETURN sum(m.add(i))")).toEqual(["50010000.0"]);
    await expect(lines("CALL m.find('one')")).rejects.toThrow("Argument 'id' of 'm.find'");
  });

  test("it reads nodes, relationships and paths", async () => {
    const { lines } = await open();
    expect(await lines("CALL m.describe()")).toEqual([
      "0 ['Person'] {age: 36, name: 'Ada'}",
      "1 ['Person', 'Admin'] {name: 'Bo'}",
      "2 [] {}",
    ]);
    expect(await lines(`${ADA} CALL m.links(ada) YIELD * RETURN id(edge), type, id(start), id(end), weight`)).toEqual([
      "0 'KNOWS' 0 1 2.5",
      "2 'LIVES_IN' 0 2 null",
      "1 'KNOWS' 1 0 null",
    ]);
    expect(await lines("UNWIND [1, 3, -1] AS i CALL m.find(i) YIELD node RETURN node.name")).toEqual([
      "'Bo'",
      "null",
      "null",
    ]);
    expect(await lines(`${ADA} CALL m.walk(ada, 3) YIELD path RETURN [n IN nodes(path) | id(n)]`)).toEqual([
      "[0, 1, 0, 1]",
    ]);
  });

  test("it walks a graph of many pages, with a hub and holes", async () => {
    const { run, lines } = await open();
    await run(`${ADA} UNWIND range(1, 30000) AS i CREATE (ada)-[:HAS]->(n:Leaf {i: i})-[:OF]->(ada)`);
    await run("MATCH (n:Leaf) WHERE n.i % 3 = 0 DETACH DELETE n");
    expect(await lines("CALL m.census() YIELD nodes, edges")).toEqual(["20003 40004"]);
    expect(await lines("CALL m.describe() YIELD properties RETURN sum(properties.i)")).toEqual(["300000000"]);
  });

  test("a project() graph is all that it sees", async () => {
    const { lines } = await open();
    const projected = `${ADA} MATCH p = (ada)-[:KNOWS]->() WITH project(p) AS g, ada`;
    expect(await lines(`${projected} CALL m.census(g) YIELD nodes, edges RETURN nodes, edges`)).toEqual(["2 1"]);
    expect(await lines(`${projected} CALL m.find(g, 2) YIELD node RETURN node`)).toEqual(["null"]);
    expect(await lines(`${projected} CALL m.links(g, ada) YIELD edge RETURN id(edge)`)).toEqual(["0"]);
  });

  test("a derive() graph is all that it sees", async () => {
    const { lines } = await open();
    const derived = `${ADA} MATCH p = (ada)-[:KNOWS]->() WITH derive(p, {virtualEdgeType: 'V', undirectedEdgeTypes: ['V']}) AS g`;
    expect(await lines(`${derived} CALL m.census(g) YIELD nodes, edges RETURN nodes, edges`)).toEqual(["2 2"]);
  });

  test("it shares the caller's transaction, and reads its own writes", async () => {
    const { session, run, lines, asOther } = await open();
    session.begin();
    await run(`${ADA} CREATE (ada)-[:LIKES]->()`);
    expect(
      await lines(`${ADA} CALL m.attach(ada, [1, 'a']) YIELD made, value, degree RETURN made, value, degree`),
    ).toEqual(["(:New {value: [1, 'a']}) [1, 'a'] 4"]);
    expect(await lines("MATCH ()-[r:HAS]->() RETURN r")).toEqual(["[:HAS {weight: [1, 'a']}]"]);
    expect(await asOther("CALL m.census() YIELD nodes")).toEqual([[3]]);
    await session.rollback();
    expect(await lines("CALL m.census() YIELD nodes")).toEqual(["3"]);
  });

  test("it changes and deletes, and can catch a refusal", async () => {
    const { lines } = await open();
    expect(await lines(`${ADA} CALL m.retire(ada) RETURN ada, outDegree(ada)`)).toEqual(["(:Former {age: 36}) 0"]);
    const remove = (detach) => lines(`MATCH (n:Former) CALL m.remove(n, ${detach}) YIELD removed RETURN removed`);
    expect([await remove(false), await remove(true), await lines("CALL m.trespass()")]).toEqual([
      ["false"],
      ["true"],
      ["false"],
    ]);
    expect(await lines("CALL m.census() YIELD nodes, edges")).toEqual(["2 1"]);
  });

  test("PROCEDURE MEMORY LIMIT holds", async () => {
    const { value } = await open();
    const hoard = (mebibytes) => value(`CALL m.hoard(${mebibytes}) PROCEDURE MEMORY LIMIT 40 MB YIELD held`);
    expect((await failure(hoard(300))).code).toBe(ErrorCode.MemoryLimit);
    expect(await hoard(5)).toBe(5);
  });

  test("a saved file is reloaded, and a loaded version outlives its file", async () => {
    const directory = scratchDirectory();
    install(directory, "m", behaviour);
    const server = await startTestServer({ queryModulesDirectory: [directory], queryModulesWatch: true });
    try {
      const version = async () => (await server.query("RETURN m.version() AS v"))[0].v;
      expect(await version()).toBe("first edition");
      expect(
        await server.query(
          "CALL mg.procedures() YIELD name, signature, is_write, path WHERE name = 'm.retire' RETURN signature, is_write, path",
        ),
      ).toEqual([
        { signature: "m.retire(node :: NODE) :: ()", is_write: true, path: join(directory, `m${extension}`) },
      ]);
      install(directory, "m", behaviour.replace("first edition", "later edition"));
      await expect.poll(version, { timeout: 60_000 }).toBe("later edition");
    } finally {
      await server.close();
    }

    // Calls at the same time need new processes, which must not read the changed file.
    const opened = await open();
    install(opened.directory, "m", behaviour.replace("first edition", "later edition"));
    const query = "CALL m.echo(1, 100000) YIELD value WITH value LIMIT 1 RETURN m.version()";
    expect(await Promise.all([1, 2, 3].map(() => opened.asOther(query)))).toEqual(Array(3).fill([["first edition"]]));
  });
}
