/** The queries of applications and analysts on several data sets: over Bolt against Neo4j, and in-process against Kuzu. */
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { note, type Suite } from "../harness/report.ts";
import { ServerProcess } from "../harness/server-process.ts";
import { Neo4jProcess } from "../peers/neo4j/neo4j-process.ts";
import { BoltSide } from "../queries/bolt-side.ts";
import { limitOr, reportOn, runContest, warmUpServers, type Rules } from "../queries/compare.ts";
import { EmbeddedSide } from "../queries/embedded-side.ts";
import { KuzuSide } from "../queries/kuzu-side.ts";
import { chosen, type Query } from "../queries/query.ts";
import type { Results } from "../queries/summary.ts";
import type { DataSet, WorkloadQuery } from "../workloads/data-set.ts";
import { DATA_SETS } from "../workloads/data-sets.ts";
import { loadIntoKithDb } from "../workloads/loaders/kithdb.ts";
import { kuzuStatementsOf } from "../workloads/loaders/kuzu.ts";
import { neo4jImportOf } from "../workloads/loaders/neo4j.ts";
import { REGISTRY } from "../workloads/registry/index.ts";

const NEO4J_RULES: Rules = {
  clientCounts: [1],
  warmUpSeconds: { ours: 0.5, theirs: 2.5 },
  leastMeanSpeed: 5,
  leastSpeed: 1,
};
const KUZU_RULES: Rules = {
  clientCounts: [1],
  warmUpSeconds: { ours: 0.5, theirs: 0.5 },
  leastMeanSpeed: 2,
  leastSpeed: 0.5,
};
const PROTOCOL_WARM_UP_SECONDS = { ours: 1, theirs: 12 };
const LIMIT_SECONDS = 10;

/** Loads one data set into both databases, and runs the queries on them. */
type Match = (dataSet: DataSet, queries: readonly Query[], rules: Rules, scratch: string) => Promise<Results>;

const againstNeo4j: Match = async (dataSet, queries, rules, scratch) => {
  const neo4j = await Neo4jProcess.start(neo4jImportOf(dataSet, scratch), join(scratch, "neo4j"));
  const server = await ServerProcess.start(join(scratch, "data"), ["--storage-snapshot-on-exit=false"]);
  const ours = new BoltSide("KithDB", server.url, ({ text }) => text);
  const theirs = new BoltSide(neo4j.name, neo4j.url, ({ text }) => text);
  try {
    note("loading KithDB");
    const client = await server.connect();
    await loadIntoKithDb(dataSet, (query) => client.run(query));
    const contest = { ours, theirs, limitSeconds: limitOr(LIMIT_SECONDS) };
    await warmUpServers(contest, fetchById(dataSet), PROTOCOL_WARM_UP_SECONDS);
    return await runContest(contest, [queries], rules);
  } finally {
    await Promise.all([ours.close(), theirs.close()]);
    await Promise.all([server.stop(), neo4j.stop()]);
  }
};

const againstKuzu: Match = async (dataSet, queries, rules) => {
  note("loading KithDB and Kuzu");
  const ours = await EmbeddedSide.load((client) => loadIntoKithDb(dataSet, (query) => client.run(query)));
  const theirs = await KuzuSide.load(kuzuStatementsOf(dataSet));
  try {
    return await runContest({ ours, theirs, limitSeconds: limitOr(LIMIT_SECONDS) }, [queries], rules);
  } finally {
    theirs.close();
    await ours.close();
  }
};

function fetchById({ schema }: DataSet): Query {
  const label = Object.keys(schema.nodes).at(-1)!;
  return { name: "Fetch by id", text: `MATCH (n:${label} {id: $id}) RETURN n`, draw: (id) => ({ id }) };
}

/** A data set with no chosen query is not loaded. */
function suiteOf(
  dataSets: readonly DataSet[],
  match: Match,
  rules: Rules,
  isWanted: (query: WorkloadQuery) => boolean = () => true,
): Suite {
  return async (scratch) => {
    const results: Results[] = [];
    for (const dataSet of dataSets) {
      const queries = chosen(dataSet.queries).filter(isWanted);
      if (queries.length === 0) continue;
      const directory = mkdtempSync(join(scratch, `${dataSet.name}-`));
      results.push(await match(dataSet, queries, rules, directory));
      rmSync(directory, { recursive: true });
    }
    return reportOn(results, rules);
  };
}

export const workloadsSuite = suiteOf(DATA_SETS, againstNeo4j, NEO4J_RULES);
export const workloadsKuzuSuite = suiteOf(DATA_SETS, againstKuzu, KUZU_RULES, ({ isAnalytical }) => isAnalytical);
/** Queries that were written apart from the work on the planner, to show whether its gains carry over. */
export const workloadsUnseenSuite = suiteOf([REGISTRY], againstNeo4j, { ...NEO4J_RULES, leastMeanSpeed: 4 });
