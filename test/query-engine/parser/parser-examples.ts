/** Tables of texts and their trees, as `sketch` writes them. The property tests mutate the same texts. */

const returns = (items) => `Return(projection: [${items}])`;
const ONE = `[[${returns(1)}]]`;

export const CLAUSES = [
  ["OPTIONAL MATCH (a), (b) WHERE a.x", "Match(optional, patterns: [(a), (b)], where: a.x)"],
  ["UNWIND [1, 2.5] AS x", "Unwind(list: [1, 2.5f], variable: x)"],
  [
    "WITH DISTINCT *, a AS b WHERE b",
    "With(projection: (distinct, items: [(alias: b, expression: a)], star), where: b)",
  ],
  [
    "RETURN a ORDER BY a ASC, b DESCENDING SKIP 1 LIMIT $n",
    "RETURN a ORDER BY a ASCENDING, b DESC OFFSET 1 LIMIT $n",
    "Return(projection: (items: [a], limit: $n, orderBy: [a, (descending, expression: b)], skip: 1))",
  ],
  ["CREATE (a: Ship {name: 'Fram'}), (b $props)", "Create(patterns: [(a:Ship {name: 'Fram'}), (b $props)])"],
  [
    "MERGE (a) ON CREATE SET a.x = 1 ON MATCH SET a:Old ON CREATE SET a.y = 2",
    "Merge(onCreate: [Assign(target: a.x, value: 1), Assign(target: a.y, value: 2)], " +
      "onMatch: [Labels(labels: [Old], variable: a)], pattern: (a))",
  ],
  ["SET a.hull.beam = 11, a = b", "Set(items: [Assign(target: a.hull.beam, value: 11), Assign(target: a, value: b)])"],
  ["SET a.hull += {ice: true}", "Set(items: [Assign(merge, target: a.hull, value: {ice: true})])"],
  ["SET a[key] = 'x'", "Set(items: [Assign(target: a[key], value: 'x')])"],
  ["SET a:A:$b", "SET a:A&$($b)", "Set(items: [Labels(labels: [A, $($b)], variable: a)])"],
  ["REMOVE a.x, a[k], a:A", "Remove(items: [a.x, a[k], Labels(labels: [A], variable: a)])"],
  ["DETACH DELETE a, b[0]", "Delete(detach, targets: [a, b[0]])"],
  [
    "FOREACH (x IN xs | FOREACH (y IN x | DELETE y) CREATE ())",
    "Foreach(body: [Foreach(body: [Delete(targets: [y])], list: x, variable: y), Create(patterns: [()])], " +
      "list: xs, variable: x)",
  ],
  ["CALL { RETURN 1 }", `CallSubquery(query: ${ONE})`],
  ["CALL (a, b) { RETURN 1 }", `CallSubquery(imports: [a, b], query: ${ONE})`],
  ["OPTIONAL CALL (*) { RETURN 1 }", `CallSubquery(imports: *, optional, query: ${ONE})`],
  ["CALL () { RETURN 1 } IN TRANSACTIONS OF 20 ROWS", `CallSubquery(inTransactions: 20, query: ${ONE})`],
  ["CALL { RETURN 1 } IN TRANSACTIONS", `CallSubquery(inTransactions: (), query: ${ONE})`],
  [
    "CALL { RETURN 1 UNION ALL RETURN 2 }",
    `CallSubquery(query: (branches: [[${returns(1)}], [${returns(2)}]], unions: [all]))`,
  ],
  [
    "CALL do.when(g, 'x') YIELD value AS v, n WHERE v",
    "CallProcedure(args: [g, 'x'], procedure: do.when, where: v, yields: [(alias: v, column: value), n])",
  ],
  [
    "CALL m.p() PROCEDURE MEMORY LIMIT 2 KB YIELD *",
    "CALL m.p() PROCEDURE MEMORY LIMIT 2kb YIELD *",
    "CallProcedure(memoryLimit: 2048, procedure: m.p, yields: *)",
  ],
  ["CALL m.p PROCEDURE MEMORY UNLIMITED", "CallProcedure(memoryLimit: Infinity, procedure: m.p)"],
];

const COST = "weight: (body: r.fee, parameters: [r, n])";

/** What follows MATCH. */
export const PATTERNS = [
  ["(a)-->(b)<--(c)--(d)<-->(e)", "(a)-[]->(b)<-[]-(c)-[]-(d)-[]-(e)"],
  ["p = ((a) - [r:R {k: 1}] -> (b))", "p = (a)-[r:R {k: 1}]->(b)"],
  ["(a WHERE a.x)-[r WHERE r.y]-()", "(a WHERE a.x)-[r WHERE r.y]-()"],
  ["(a:A:B)", "(a:A&B)", "(a:(A & B))"],
  ["(:A|B)-[:R|:S]-()", "(:(A | B))-[:(R | S)]-()"],
  ["(:A|B&!C|%)", "(:(A | (B & !C) | %))"],
  ["(:!(A|B)&C)", "(:(!(A | B) & C))"],
  ["(:m.k)-[:$t]-()", "(:$(m.k))-[:$($t)]-()", "(:$(m.k))-[:$($t)]-()"],
  ["()-[:IN WHERE r:A|r]-()", "()-[:IN WHERE r:(A | r)]-()"],
  ["()-[*]-()", "()-[*..]-()", "()-[*dfs]-()"],
  ["()-[*2]-()", "()--{2}()", "()-[*(algorithm: dfs, max: 2, min: 2)]-()"],
  ["()-[*1..3]->()", "()-->{1,3}()", "()-[*(algorithm: dfs, max: 3, min: 1)]->()"],
  ["()-[*1..]-()", "()--+()", "()--{1,}()", "()-[*(algorithm: dfs, min: 1)]-()"],
  ["()-[*0..]-()", "()--*()", "()-[*(algorithm: dfs, min: 0)]-()"],
  ["()-[*0..$n]-()", "()--{,$n}()", "()-[*(algorithm: dfs, max: $n, min: 0)]-()"],
  ["()-[*level..hops {k: 1}]-()", "()-[*(algorithm: dfs, max: hops, min: level) {k: 1}]-()"],
  ["()-[*m.low..(n + 1)]-()", "()-[*(algorithm: dfs, max: (n + 1), min: m.low)]-()"],
  [
    "()-[:R|S * (r, n, p | n:A|B)]-()",
    "()-[:(R | S) *(algorithm: dfs, filter: (body: n:(A | B), parameters: [r, n, p]))]-()",
  ],
  ["()-[*BFS]-()", "()-[*bfs]-()"],
  ["()-[*BFS 4]-()", "()-[*(algorithm: bfs, max: 4, min: 4)]-()"],
  ["()-[*BFS ..4 (r, n | n.up)]-()", "()-[*(algorithm: bfs, filter: (body: n.up, parameters: [r, n]), max: 4)]-()"],
  [
    "()-[*WSHORTEST 7 (r, n | r.fee) paid (r, n, p, w | w < 5)]-()",
    `()-[*(algorithm: wshortest, filter: (body: (w < 5), parameters: [r, n, p, w]), max: 7, total: paid, ${COST})]-()`,
  ],
  ["()-[*ALLSHORTEST (r, n | r.fee) hops]-()", `()-[*(algorithm: allshortest, total: hops, ${COST})]-()`],
  ["()-[:R *KSHORTEST 1..4 | 2]-()", "()-[:R *(algorithm: kshortest, limit: 2, max: 4, min: 1)]-()"],
  ["p = shortestPath((a)-[*]-(b))", "p = ANY SHORTEST (a)-[*]-(b)", "p = shortest (a)-[*dfs]-(b)"],
  ["allShortestPaths((a)-[*]-(b))", "ALL SHORTEST PATHS (a)-[*]-(b)", "allShortest (a)-[*dfs]-(b)"],
  ["SHORTEST 2 (a)-[*]-(b)", "2 (a)-[*dfs]-(b)"],
];

const LINKED = "PatternPredicate(pattern: (a)-[]->())";
const MATCHED = "[[Match(patterns: [(a)-[]->(b)], where: b.x)]]";
const looping = (fields) => `ListComprehension(list: xs, ${fields})`;

export const EXPRESSIONS = [
  ["a.b[0].c", "a.b[0].c"],
  ["a[1..2]", "Slice(from: 1, subject: a, to: 2)"],
  ["a[..-1][1..]", "Slice(from: 1, subject: Slice(subject: a, to: (- 1)))"],
  ["[$a, $0, $`b c`, {}, []]", "[$a, $0, $b c, {}, []]"],
  ["point.distance(a, b)", "Call(args: [a, b], name: point.distance)"],
  ["Count(DISTINCT a)", "Call(args: [a], distinct, name: Count)"],
  ["count(*)", "COUNT( * )", "CountStar()"],
  ["a {.x, .*, y: 1, z}", "MapProjection(items: [x, *, (key: y, value: 1), (key: z, value: z)], subject: a)"],
  ["count {.x}", "MapProjection(items: [x], subject: count)"],
  ["CASE WHEN a THEN 1 END", "Case(branches: [(then: 1, when: [a])])"],
  [
    "CASE a WHEN 1, 2 THEN 'x' ELSE 0.5 END",
    "Case(branches: [(then: 'x', when: [1, 2])], otherwise: 0.5f, subject: a)",
  ],
  ["a IS :: integer", "a IS TYPED INTEGER", "IsTyped(operand: a, type: INTEGER)"],
  ["a IS NOT :: local  datetime", "IsTyped(negated, operand: a, type: LOCAL DATETIME)"],
  [
    "a IS :: LIST<LIST<FLOAT NOT NULL>>",
    "a IS :: list<list<float!>>",
    "IsTyped(operand: a, type: (element: (element: (name: FLOAT, notNull), name: LIST), name: LIST))",
  ],

  ["[x IN xs]", looping("variable: x")],
  ["[(x IN xs)]", "[(x) IN xs]", "[(x IN xs)]"],
  ["[x IN xs, 1]", "[(x IN xs), 1]"],
  ["[x IN xs WHERE x]", "filter(x IN xs WHERE x)", looping("variable: x, where: x")],
  ["[x IN xs | x:A|B]", "extract(x IN xs | x:A|B)", looping("result: x:(A | B), variable: x")],
  ["[x IN xs WHERE x:A | x]", "extract(x IN xs WHERE x:A | (x))", looping("result: x, variable: x, where: x:A")],
  ["[x IN xs WHERE x:A|B | x:C|D]", looping("result: x:(C | D), variable: x, where: x:(A | B)")],
  ["[x IN xs WHERE x:A | (1 + x)]", looping("result: (1 + x), variable: x, where: x:A")],
  ["[x IN xs WHERE x:A|IN]", looping("variable: x, where: x:(A | IN)")],
  ["[x IN xs WHERE x:A|(B&C)]", looping("variable: x, where: x:(A | (B & C))")],
  ["NONE(x IN xs WHERE x:A|x)", "Quantifier(list: xs, quantifier: none, variable: x, where: x:(A | x))"],
  ["coalesce(x IN xs)", "Call(args: [(x IN xs)], name: coalesce)"],
  ["reduce(s = 0, x IN xs | s + x)", "Reduce(accumulator: s, initial: 0, list: xs, step: (s + x), variable: x)"],

  ["NOT (a)-->()", `(NOT ${LINKED})`],
  ["exists((a)-->())", `Call(args: [${LINKED}], name: exists)`],
  ["(a)<--(b {k: 1})--(:C)", "PatternPredicate(pattern: (a)<-[]-(b {k: 1})-[]-(:C))"],
  ["(a)--1", "(a)--(1)", "(a - (- 1))"],
  ["(a)<-(b)", "(a < (- b))"],
  ["f(a)--(b)", "(Call(args: [a], name: f) - (- b))"],
  ["[p = (a)-->(b) WHERE b:B | p]", "PatternComprehension(pattern: p = (a)-[]->(b), result: p, where: b:B)"],
  [
    "EXISTS { MATCH (a)-->(b) WHERE b.x }",
    "EXISTS { (a)-->(b) WHERE b.x }",
    `Subquery(form: exists, query: ${MATCHED})`,
  ],
  ["COUNT { (a)-->(b) WHERE b.x }", `Subquery(form: count, query: ${MATCHED})`],
  ["COLLECT { RETURN 1 }", `Subquery(form: collect, query: ${ONE})`],
];

const query = (fields) => `Query(${fields}, query: ${ONE})`;
const ship = (properties) => `(entity: node, labels: [Ship], properties: ${properties})`;
const SAILS = "(entity: relationship, labels: [SAILS], properties: [[days]])";
const rule = (properties, requirement) => `(label: Ship, properties: ${properties}, requirement: ${requirement})`;

/** Both spellings of a definition, each created and dropped. */
const schema = (noun, tree, ...spellings) =>
  ["Create", "Drop"].flatMap((verb) =>
    spellings.map((text) => {
      const spelling = `spelling: ${text.includes(" FOR ") ? "neo4j" : "memgraph"}`;
      const constraint = verb === "Create" ? `constraint: ${tree}, ${spelling}` : `constraint: ${tree}`;
      const fields = noun === "Index" ? `index: ${tree.slice(0, -1)}, ${spelling})` : constraint;
      return [`${verb.toUpperCase()} ${text}`, `${verb}${noun}(${fields})`];
    }),
  );
const constraint = (tree, memgraph, neo4j) =>
  schema("Constraint", tree, `CONSTRAINT ON (s:Ship) ASSERT ${memgraph}`, `CONSTRAINT FOR (s:Ship) REQUIRE ${neo4j}`);

const SHOWN = {
  activeUsers: ["ACTIVE USERS INFO"],
  build: ["BUILD INFO"],
  callableMappings: ["QUERY CALLABLE MAPPINGS"],
  config: ["CONFIG"],
  bothConstraints: ["CONSTRAINTS"],
  bothIndexes: ["INDEXES"],
  constraints: ["CONSTRAINT INFO"],
  currentDatabase: ["DATABASE"],
  currentUser: ["CURRENT USER"],
  edgeTypes: ["EDGE_TYPES INFO"],
  indexes: ["INDEX INFO"],
  nodeLabels: ["NODE_LABELS INFO"],
  replicationRole: ["REPLICATION ROLE"],
  settings: ["DATABASE SETTINGS"],
  vectorIndexes: ["VECTOR INDEX INFO"],
};
const SHOWN_BY_NAME = "databases enums parameters replicas snapshots streams transactions triggers users version";

export const STATEMENTS = [
  ["RETURN 1", "return 1;", query("mode: run")],
  ["EXPLAIN RETURN 1", query("mode: explain")],
  ["PROFILE RETURN 1", query("mode: profile")],
  ["RETURN 1 QUERY MEMORY LIMIT 3 MB", query("memoryLimit: 3145728, mode: run")],
  ["RETURN 1 QUERY MEMORY UNLIMITED", query("memoryLimit: Infinity, mode: run")],
  ["USING PERIODIC COMMIT 20 RETURN 1", query("mode: run, periodicCommit: 20")],
  [
    "USING INDEX :Ship(name), :Port, HOPS LIMIT $n RETURN 1",
    query("hopsLimit: $n, indexHints: [(label: Ship, properties: [name]), Port], mode: run"),
  ],
  [
    "USING INDEX :Ship(hull.beam) MATCH (s)",
    "MATCH (s) USING INDEX s:Ship(hull.beam)",
    "Query(indexHints: [(label: Ship, properties: [hull.beam])], mode: run, query: [[Match(patterns: [(s)])]])",
  ],
  [
    "RETURN 1 UNION RETURN 2",
    "RETURN 1 UNION DISTINCT RETURN 2",
    `Query(mode: run, query: (branches: [[${returns(1)}], [${returns(2)}]], unions: [distinct]))`,
  ],

  ...schema("Index", "(entity: node, labels: [Ship])", "INDEX ON :Ship"),
  ...schema("Index", ship("[[name]]"), "INDEX ON :Ship(name)", "RANGE INDEX FOR (s:Ship) ON (s.name)"),
  ...schema("Index", ship("[[a], [b, c]]"), "INDEX ON :Ship(a, b.c)", "INDEX FOR (s:Ship) ON (s.a, s.b.c)"),
  ...schema("Index", "(entity: node, properties: [[name]])", "GLOBAL INDEX ON :(name)"),
  ...schema("Index", "(entity: relationship, labels: [SAILS])", "EDGE INDEX ON :SAILS"),
  ...schema("Index", SAILS, "EDGE INDEX ON :SAILS(days)", "INDEX FOR ()-[r:SAILS]-() ON (r.days)"),
  ...schema("Index", "(entity: relationship, properties: [[days]])", "GLOBAL EDGE INDEX ON :(days)"),
  ...schema(
    "Index",
    "(config: {order: 'DESC'}, entity: node, labels: [Ship], properties: [[tons]])",
    `INDEX ON :Ship(tons) WITH CONFIG {"order": "DESC"}`,
    "INDEX ON :Ship(tons) WITH CONFIG {order: 'DESC'}",
  ),
  [
    "CREATE INDEX on IF NOT EXISTS FOR (s:Ship) ON (s.a)",
    `CreateIndex(ifNotExists, index: ${ship("[[a]], spelling: neo4j")}, name: 'on')`,
  ],
  ["DROP INDEX ix IF EXISTS", "DropNamedIndex(ifExists, name: 'ix')"],
  ...constraint(rule("[[a], [b]]", "unique"), "s.a, s.b IS UNIQUE", "(s.a, s.b) IS UNIQUE"),
  ...constraint(rule("[[a]]", "exists"), "EXISTS (s.a)", "s.a IS NOT NULL"),
  ...constraint(rule("[[a]]", "type, type: FLOAT"), "s.a IS TYPED FLOAT", "s.a IS :: FLOAT"),
  [
    "CREATE CONSTRAINT k IF NOT EXISTS FOR (s:Ship) REQUIRE s.a IS UNIQUE",
    `CreateConstraint(constraint: ${rule("[[a]]", "unique")}, ifNotExists, name: k, spelling: neo4j)`,
  ],
  ["DROP CONSTRAINT k", "DropNamedConstraint(name: k)"],
  ["DROP ALL INDEXES", "DropAllIndexes()"],
  ["DROP ALL CONSTRAINTS", "DropAllConstraints()"],

  ...Object.entries(SHOWN).map(([subject, all]) => [
    ...all.map((words) => `SHOW ${words}`),
    `Show(subject: ${subject})`,
  ]),
  ...SHOWN_BY_NAME.split(" ").map((subject) => [`show ${subject};`, `Show(subject: ${subject})`]),
  ...["license", "metrics", "schema", "storage"].map((subject) => [
    `SHOW ${subject} INFO`,
    `Show(subject: ${subject})`,
  ]),
  ["SHOW STORAGE INFO ON CURRENT DATABASE", "ShowDatabaseStorage()"],
  ["SHOW STORAGE INFO ON DATABASE `my db`", "ShowDatabaseStorage(database: my db)"],
  ["SHOW DATABASE SETTING 'timezone'", "ShowSetting(setting: 'timezone')"],
  ["SET DATABASE SETTING 'timezone' TO $zone", "SetSetting(setting: 'timezone', value: $zone)"],
  ["TERMINATE TRANSACTIONS '4', '*'", "TERMINATE TRANSACTION '4', '*'", "TerminateTransactions(ids: ['4', '*'])"],
  ["SET GLOBAL PARAMETER tons = 8", "SetParameter(name: tons, scope: global, value: 8)"],
  ["SET PARAMETER tons = [8]", "SetParameter(name: tons, scope: database, value: [8])"],
  ["UNSET GLOBAL PARAMETER tons", "UnsetParameter(name: tons, scope: global)"],
  ["DELETE ALL PARAMETERS", "DeleteAllParameters()"],
  ["DUMP DATABASE", "DumpDatabase()"],
  ["CREATE SNAPSHOT", "CreateSnapshot()"],
  ["RECOVER SNAPSHOT 'monday' FORCE", "RecoverSnapshot(force, path: 'monday')"],
  // The lower case of the Kelvin sign is k, but its upper case is not K.
  ["LOCK DATA DIRECTORY", "LOC\u212a DATA DIRECTORY", "LockDataDirectory()"],
  ["UNLOCK DATA DIRECTORY", "UnlockDataDirectory()"],
  ...["IN_MEMORY_ANALYTICAL", "IN_MEMORY_TRANSACTIONAL", "ON_DISK_TRANSACTIONAL"].map((mode) => [
    `storage mode ${mode.toLowerCase()}`,
    `SetStorageMode(mode: ${mode})`,
  ]),
  ...Object.entries({ next: "READ COMMITTED", session: "READ UNCOMMITTED", global: "SNAPSHOT ISOLATION" }).map(
    ([scope, level]) => [
      `SET ${scope} TRANSACTION ISOLATION LEVEL ${level}`,
      `SetIsolationLevel(level: ${level.replace(" ", "_")}, scope: ${scope})`,
    ],
  ),
  ["ANALYZE GRAPH", "ANALYZE GRAPH ON LABELS *", "AnalyzeGraph()"],
  ["ANALYZE GRAPH ON LABELS :A, :B DELETE STATISTICS", "AnalyzeGraph(deleteStatistics, labels: [A, B])"],
  ["DROP GRAPH", "DropGraph()"],
  ["FREE MEMORY", "FreeMemory()"],
];

/** A row holds one or more spellings, and then their tree. */
export const casesOf = (table) => table.flatMap((row) => row.slice(0, -1).map((text) => [text, row.at(-1)]));
