/** Every kind of statement and operator action: as a stranger, as a user who lacks one privilege, and as one who has just those. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ErrorCode } from "../../../core/errors.ts";
import { PRIVILEGES } from "../../../query-engine/ast/privilege.ts";
import { parse } from "../../../query-engine/parser/parse.ts";
import { IMPORTS, writeFiles } from "../../modules/hosts/support.ts";
import { connect, scratchDirectory } from "../../support/server-process.ts";
import { startTestServer } from "../../support/server.ts";

const MODULE = `${IMPORTS}
  const text = [{ name: "text", type: STRING }];
  export const ask = writeProcedure({ args: text, run: (graph, { text }) => void graph.query(text) });
  export const act = writeProcedure({ args: text, run: (graph, { text }) => void new Function("graph", "[n]", text)(graph, graph.nodes()) });
  export const size = userFunction({ returns: INTEGER, run: (_, graph) => graph.nodeCount() });`;

const NEEDS = {
  "": [
    "RETURN map.merge({a: 1}, {}), username(), roles()",
    ...["procedures", "functions", "transformations", "help"].map((name) => `CALL mg.${name}()`),
    "CALL do.when(true, 'RETURN 1')",
    "TERMINATE TRANSACTIONS '0'",
    "SET PASSWORD TO 'pw' REPLACE 'pw'",
    ...["BUILD INFO", "QUERY CALLABLE MAPPINGS", "DATABASE", "CURRENT ROLE", "CURRENT USER", "DATABASES", "ENUMS"].map(
      show,
    ),
    ...["LICENSE INFO", "REPLICAS", "REPLICATION ROLE", "TRANSACTIONS", "VERSION"].map(show),
  ],
  CREATE: ["CREATE (:A {x: 1})-[:R]->()", "FOREACH (i IN [1] | CREATE ())", "CALL do.when(true, 'CREATE ()')"],
  MERGE: ["MERGE (:A {x: 1})"],
  "MERGE SET": ["MERGE (n:A {x: 1}) ON MATCH SET n.y = 1"],
  MATCH: [
    "MATCH (n) RETURN n",
    "EXPLAIN MATCH (n) RETURN n",
    "RETURN COUNT { () }",
    "RETURN [(a)-->() | a]",
    "RETURN 1 AS n UNION CALL { MATCH (n) RETURN n } RETURN n",
    "CALL louvain.communities()",
    "RETURN m.size()",
    "CALL do.case([true, 'MATCH (n) RETURN n'])",
  ],
  "MATCH SET": [
    "MATCH (n) SET n.z = 1",
    "CALL m.ask('MATCH (n) SET n:B')",
    "CALL m.act('n.setProperty(`z`, 2)')",
    "CALL m.act('n.addLabel(`B`)')",
  ],
  "MATCH REMOVE": ["MATCH (n) REMOVE n.z", "CALL m.act('n.removeLabel(`B`)')"],
  "MATCH CREATE": ["CALL m.act('graph.createNode()')", "CALL m.act('graph.createRelationship(n, `R`, n)')"],
  "MATCH DELETE": [
    "MATCH (n:Absent) DETACH DELETE n",
    "CALL m.act('n.outRelationships()[0].delete()')",
    "CALL m.act('n.delete({detach: true})')",
  ],
  INDEX: [
    "CREATE INDEX ON :A(x)",
    "DROP INDEX ON :A(x)",
    "DROP INDEX i IF EXISTS",
    "DROP ALL INDEXES",
    "ANALYZE GRAPH",
    ...["INDEXES", "INDEX INFO", "VECTOR INDEXES", "VECTOR INDEX INFO", "FULLTEXT INDEXES"].map(show),
  ],
  CONSTRAINT: [
    ...["CREATE", "DROP"].map((verb) => `${verb} CONSTRAINT ON (n:C) ASSERT EXISTS (n.x)`),
    "DROP CONSTRAINT c IF EXISTS",
    "DROP ALL CONSTRAINTS",
    ...["CONSTRAINTS", "CONSTRAINT INFO", "CONSTRAINTS YIELD name"].map(show),
  ],
  STATS: [
    "ACTIVE USERS",
    "EDGE_TYPES INFO",
    "METRICS",
    "NODE_LABELS INFO",
    "SCHEMA INFO",
    "STORAGE INFO",
    "STORAGE INFO ON CURRENT DATABASE",
  ].map(show),
  CONFIG: [
    "SET DATABASE SETTING 'timezone' TO 'UTC'",
    "SET GLOBAL TRANSACTION ISOLATION LEVEL SNAPSHOT ISOLATION",
    ...["CONFIG", "DATABASE SETTINGS", "DATABASE SETTING 'timezone'"].map(show),
  ],
  SERVER_SIDE_PARAMETERS: ["SET PARAMETER p = 1", "UNSET PARAMETER p", "DELETE ALL PARAMETERS", "SHOW PARAMETERS"],
  STORAGE_MODE: ["STORAGE MODE IN_MEMORY_TRANSACTIONAL"],
  FREE_MEMORY: ["FREE MEMORY"],
  STREAM: ["SHOW STREAMS"],
  TRIGGER: ["SHOW TRIGGERS"],
  DUMP: ["DUMP DATABASE"],
  "MATCH DUMP": ["CALL graph_io.export('out.gml')"],
  "MATCH DUMP MODULE_WRITE": [
    "CALL graph_io.export($outside + '/out.gml')",
    "CALL graph_io.export('out.js', {format: 'gml'})",
  ],
  READ_FILE: [
    "LOAD CSV FROM 'g.csv' NO HEADER AS row RETURN row",
    "LOAD JSONL FROM $outside + '/one' AS row RETURN row",
    "LOAD CSV FROM $health AS row RETURN row",
    "CALL cross_database.bolt('RETURN 1', $self)",
  ],
  "MATCH CREATE READ_FILE": ["CALL graph_io.import('g.csv')"],
  "MATCH CREATE SET READ_FILE": ["CALL graph_io.import('nodes.csv')"],
  MODULE_READ: [
    "CALL mg.load_errors()",
    "CALL mg.get_module_files()",
    "CALL mg.get_module_file($outside + '/modules/m.js')",
  ],
  MODULE_WRITE: [
    "CALL mg.load('m')",
    "CALL mg.load_all()",
    "CALL do.when(true, 'CALL mg.load_all()')",
    "CALL mg.create_module_file('lib/a.js', '')",
    "CALL mg.update_module_file($outside + '/modules/lib/b.js', '')",
    "CALL mg.delete_module_file($outside + '/modules/lib/b.js')",
  ],
  DURABILITY: [
    "CREATE SNAPSHOT",
    "LOCK DATA DIRECTORY",
    "UNLOCK DATA DIRECTORY",
    "SHOW SNAPSHOTS",
    "RECOVER SNAPSHOT $snapshot FORCE",
  ],
  "DELETE INDEX CONSTRAINT": ["DROP GRAPH"],
  AUTH: [
    ...[
      "CREATE USER cy",
      "CREATE ROLE crew",
      "SET ROLE FOR cy TO crew",
      "SET PASSWORD FOR cy TO 'x'",
      "GRANT MATCH TO crew",
    ],
    ...["PRIVILEGES FOR cy", "ROLES", "USERS"].map(show),
    "DROP USER cy",
  ],
};

function show(subject) {
  return `SHOW ${subject}`;
}

const outcome = (promise) =>
  promise.then(
    () => "allowed",
    ({ code, message }) =>
      code === ErrorCode.Forbidden ? /privilege (\w+)/.exec(message)?.[1] : `${code}: ${message}`,
  );

test("the table has every command and every listing", () => {
  const statements = Object.values(NEEDS).flat().map(parse);
  const covered = statements.map((statement) => (statement.kind === "Show" ? statement.subject : statement.kind));
  const declared = [...readFileSync("query-engine/access/privileges.ts", "utf8").matchAll(/^ {2}(\w+): \[/gm)].map(
    ([, name]) => name,
  );
  expect(new Set(covered)).toEqual(new Set(["Query", ...declared]));
});

test("each takes just its privileges", async () => {
  const outside = scratchDirectory();
  writeFiles(outside, {
    one: "1",
    "import/g.csv": "1,2",
    "import/nodes.csv": "id,x\n1,2",
    "modules/m.js": MODULE,
    "modules/lib/b.js": "",
  });
  const server = await startTestServer({
    importDirectory: join(outside, "import"),
    queryModulesDirectory: [join(outside, "modules")],
  });
  onTestFinished(server.close);
  const port = Number(new URL(server.url).port);
  const [admin, stranger] = [await connect(port), await connect(port)];
  for (const name of ["admin", "ana"]) await admin.rows(`CREATE USER ${name} IDENTIFIED BY 'pw'`);
  const ana = await connect(port, "ana", "pw");
  const self = { host: "127.0.0.1", port, username: "admin", password: "pw" };
  const parameters = { outside, self, health: `http://127.0.0.1:${port}/healthz`, snapshot: "" };

  for (const [names, statements] of Object.entries(NEEDS)) {
    const needed = names.split(" ").filter(Boolean);
    const holding = async (privileges) => {
      await admin.rows("REVOKE ALL PRIVILEGES FROM ana");
      if (privileges.length > 0) await admin.rows(`GRANT ${privileges} TO ana`);
    };
    for (const statement of statements) {
      if (statement.startsWith("RECOVER")) parameters.snapshot = await admin.value("CREATE SNAPSHOT");
      expect(await outcome(stranger.rows(statement, parameters)), statement).toContain(ErrorCode.LoginExpired);
      for (const lacking of needed) {
        await holding(PRIVILEGES.filter((privilege) => privilege !== lacking));
        expect(await outcome(ana.rows(statement, parameters)), statement).toBe(lacking);
      }
      await holding(needed);
      expect(await outcome(ana.rows(statement, parameters)), statement).toBe("allowed");
    }
  }

  await admin.rows("GRANT READ_FILE TO ana");
  expect(await outcome(ana.rows("CALL cross_database.duckdb('SELECT 1')"))).toBe("MODULE_WRITE");
  await admin.rows("REVOKE READ_FILE FROM ana");
  await admin.rows("GRANT DURABILITY TO ana");
  expect(await outcome(ana.rows("RECOVER SNAPSHOT $outside + '/one'", parameters))).toBe("READ_FILE");
});
