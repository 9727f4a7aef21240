/** The social queries over Bolt, against Neo4j. */
import { join } from "node:path";
import type { Report } from "../harness/report.ts";
import { ServerProcess } from "../harness/server-process.ts";
import { friendships, loadSocialGraph, writeSocialFiles } from "../harness/social-graph.ts";
import { Neo4jProcess } from "../peers/neo4j/neo4j-process.ts";
import { BoltSide } from "../queries/bolt-side.ts";
import { compare, limitOr, warmUpServers, type Rules } from "../queries/compare.ts";
import { chosen } from "../queries/query.ts";
import { socialNeo4jImport } from "../queries/social-peers.ts";
import { FETCH_BY_ID, READS, WRITES } from "../queries/social-queries.ts";

const RULES: Rules = {
  clientCounts: [1, 16],
  warmUpSeconds: { ours: 0.5, theirs: 2.5 },
  leastMeanSpeed: 3,
  leastSpeed: 1,
};
const LIMIT_SECONDS = 10;
const PROTOCOL_WARM_UP_SECONDS = { ours: 2, theirs: 20 };

export async function queriesSuite(scratch: string): Promise<Report> {
  const graph = friendships();
  const neo4j = await Neo4jProcess.start(socialNeo4jImport(graph, scratch), join(scratch, "neo4j"));
  const server = await ServerProcess.start(join(scratch, "data"), ["--storage-snapshot-on-exit=false"]);
  const ours = new BoltSide("KithDB", server.url, (query) => query.text);
  const theirs = new BoltSide(neo4j.name, neo4j.url, (query) => query.neo4j ?? query.text);
  try {
    await loadSocialGraph(await server.connect(), writeSocialFiles(graph, scratch));
    const contest = { ours, theirs, limitSeconds: limitOr(LIMIT_SECONDS) };
    await warmUpServers(contest, FETCH_BY_ID, PROTOCOL_WARM_UP_SECONDS);
    return await compare(contest, [chosen(READS), chosen(WRITES)], RULES);
  } finally {
    await Promise.all([ours.close(), theirs.close()]);
    await Promise.all([server.stop(), neo4j.stop()]);
  }
}
