/** The social queries over Bolt, against Neo4j. */
import { join } from "node:path";
import { note, type Report } from "../harness/report.ts";
import { ServerProcess } from "../harness/server-process.ts";
import { friendships, loadSocialGraph, writeSocialFiles } from "../harness/social-graph.ts";
import { Neo4jProcess } from "../peers/neo4j/neo4j-process.ts";
import { BoltSide } from "../queries/bolt-side.ts";
import { compare, limitOr, type Rules } from "../queries/compare.ts";
import type { Side } from "../queries/side.ts";
import { chosen, drawParameters, FETCH_BY_ID, READS, WRITES } from "../queries/social-queries.ts";

const RULES: Rules = {
  clientCounts: [1, 16],
  warmUpSeconds: { ours: 0.5, theirs: 2.5 },
  leastMeanSpeed: 3,
  leastSpeed: 1,
};
const LIMIT_SECONDS = 10;
/** Java needs many thousands of requests to compile the path that every query takes. */
const PROTOCOL_WARM_UP_SECONDS = { ours: 2, theirs: 20 };

export async function queriesSuite(scratch: string): Promise<Report> {
  const graph = friendships();
  const neo4j = await Neo4jProcess.start(graph, join(scratch, "neo4j"));
  const server = await ServerProcess.start(join(scratch, "data"), ["--storage-snapshot-on-exit=false"]);
  const ours = new BoltSide("KithDB", server.url, (query) => query.text);
  const theirs = new BoltSide(neo4j.name, neo4j.url, (query) => query.neo4j ?? query.text);
  try {
    await loadSocialGraph(await server.connect(), writeSocialFiles(graph, scratch));
    note("warming up the servers");
    await warmUpProtocol(theirs, PROTOCOL_WARM_UP_SECONDS.theirs);
    await warmUpProtocol(ours, PROTOCOL_WARM_UP_SECONDS.ours);
    const contest = { ours, theirs, graph, limitSeconds: limitOr(LIMIT_SECONDS) };
    return await compare(contest, [chosen(READS), chosen(WRITES)], RULES);
  } finally {
    await Promise.all([ours.close(), theirs.close()]);
    await Promise.all([server.stop(), neo4j.stop()]);
  }
}

async function warmUpProtocol(side: Side, seconds: number): Promise<void> {
  const batch = drawParameters(FETCH_BY_ID, 0, 1000);
  await side.time(side.spell(FETCH_BY_ID), { batch, clients: 2, seconds, limitSeconds: 2 * seconds });
}
