/** Louvain on the social graph over Bolt, beside that of Neo4j's Graph Data Science library. It has no target. */
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { formatSpread, timed } from "../harness/measure.ts";
import { note, type Report } from "../harness/report.ts";
import { ServerProcess, type Client } from "../harness/server-process.ts";
import { friendships, loadSocialGraph, REPLACE_AN_EDGE, writeSocialFiles } from "../harness/social-graph.ts";
import { Neo4jProcess } from "../peers/neo4j/neo4j-process.ts";
import { BoltSide } from "../queries/bolt-side.ts";
import { socialNeo4jImport } from "../queries/social-peers.ts";

const ROUNDS = 3;
const LIMIT_SECONDS = 120;
/** The open edition allows no more than four. */
const THREADS = Math.min(4, availableParallelism());

type Run = Readonly<{ seconds: number; modularity: number }>;
type GdsRun = Run & Readonly<{ projectionSeconds: number }>;

export async function gdsSuite(scratch: string): Promise<Report> {
  const graph = friendships();
  const neo4j = await Neo4jProcess.start(socialNeo4jImport(graph, scratch), join(scratch, "neo4j"), "gds");
  const server = await ServerProcess.start(join(scratch, "data"), ["--storage-snapshot-on-exit=false"]);
  const peer = new BoltSide(neo4j.name, neo4j.url, (query) => query.text);
  try {
    const client = await server.connect();
    await loadSocialGraph(client, writeSocialFiles(graph, scratch));
    return await takeTurns(client, peer);
  } finally {
    await peer.close();
    await Promise.all([server.stop(), neo4j.stop()]);
  }
}

async function takeTurns(client: Client, peer: BoltSide): Promise<Report> {
  note("warming up");
  await runOurs(client);
  await runGds(peer);
  const ours: Run[] = [];
  const theirs: GdsRun[] = [];
  for (let round = 1; round <= ROUNDS; round++) {
    note(`round ${round} of ${ROUNDS}`);
    ours.push(await runOurs(client));
    theirs.push(await runGds(peer));
  }
  const spread = <Each>(
    runs: readonly Each[],
    read: (run: Each, round: number) => number,
    digits: number,
    unit = "",
  ): string => formatSpread(runs.map(read), digits, unit);
  const gds = `GDS ${await ask<string>(peer, "RETURN gds.version()")}`;
  return {
    figures: [
      ["louvain.modularity(), CSR build included", spread(ours, (run) => run.seconds, 2, " s")],
      [`${gds} gds.louvain.stats on ${THREADS} threads`, spread(theirs, (run) => run.seconds, 2, " s")],
      ["Its projection, which comes first", spread(theirs, (run) => run.projectionSeconds, 2, " s")],
      ["Speed against its Louvain alone", spread(theirs, (run, round) => run.seconds / ours[round].seconds, 1, "x")],
      ["Our modularity", spread(ours, (run) => run.modularity, 4)],
      ["Its modularity, as it reports it", spread(theirs, (run) => run.modularity, 4)],
    ],
    targets: [],
  };
}

async function runOurs(client: Client): Promise<Run> {
  await client.run(REPLACE_AN_EDGE);
  const query = "CALL louvain.modularity() YIELD modularity RETURN modularity";
  const { seconds, result } = await timed(() => client.run<{ modularity: number }>(query));
  return { seconds, modularity: result[0].modularity };
}

async function runGds(peer: BoltSide): Promise<GdsRun> {
  const projection = await timed(() =>
    ask(
      peer,
      `CALL gds.graph.project('social', 'User', {FRIEND: {orientation: 'UNDIRECTED'}}, {readConcurrency: ${THREADS}}) YIELD graphName`,
    ),
  );
  const louvain = await timed(() =>
    ask<number>(peer, `CALL gds.louvain.stats('social', {concurrency: ${THREADS}}) YIELD modularity`),
  );
  await ask(peer, "CALL gds.graph.drop('social') YIELD graphName");
  return { seconds: louvain.seconds, modularity: louvain.result, projectionSeconds: projection.seconds };
}

async function ask<Answer>(peer: BoltSide, query: string): Promise<Answer> {
  const rows = await peer.answer(query, {}, LIMIT_SECONDS);
  if (!rows) throw new Error(`${peer.name} needs more than ${LIMIT_SECONDS} s for: ${query}`);
  return rows[0][0] as Answer;
}
