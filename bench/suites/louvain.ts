/** Louvain beside python-igraph, and how long another client waits while the server is busy. */
import { join } from "node:path";
import { loadGraph, outdateCsr } from "../harness/load-graph.ts";
import { formatSpread, LONGEST_WAIT_MS, median, timed, timedWithBystander } from "../harness/measure.ts";
import { plantedGraph, STANDARD_GRAPH } from "../harness/planted-graph.ts";
import { installPythonPeers } from "../harness/python.ts";
import { note, type Report } from "../harness/report.ts";
import { ServerProcess, type Client } from "../harness/server-process.ts";
import { Igraph } from "../peers/igraph.ts";

const ROUNDS = 5;
const LONG_MATCH_SECONDS = 10;

export async function louvainSuite(scratch: string): Promise<Report> {
  await installPythonPeers();
  note("generating and loading the graph");
  const graph = plantedGraph(STANDARD_GRAPH);
  const server = await ServerProcess.start(join(scratch, "data"));
  try {
    const [client, bystander] = [await server.connect(), await server.connect()];
    const load = await timed(() => loadGraph(client, graph));
    const reports = [await compare(client, new Igraph(graph, scratch)), await measureWaits(client, bystander)];
    return {
      figures: [["Loading over Bolt", `${load.seconds.toFixed(1)} s`], ...reports.flatMap(({ figures }) => figures)],
      targets: reports.flatMap(({ targets }) => targets),
    };
  } finally {
    await server.stop();
  }
}

async function callLouvain(client: Client): Promise<number> {
  const [{ modularity }] = await client.run<{ modularity: number }>("CALL louvain.modularity() YIELD modularity");
  return modularity;
}

async function compare(client: Client, igraph: Igraph): Promise<Report> {
  const ours = [];
  const theirs = [];
  for (let round = 1; round <= ROUNDS; round++) {
    note(`round ${round} of ${ROUNDS}`);
    await outdateCsr(client);
    ours.push(await timed(() => callLouvain(client)));
    theirs.push(await igraph.multilevel(round));
  }
  await verifyModularity(client, igraph, ours[ROUNDS - 1].result);
  const [ourSeconds, theirSeconds] = [ours, theirs].map((runs) => runs.map(({ seconds }) => seconds));
  const ourModularity = ours.map(({ result }) => result);
  const theirModularity = theirs.map(({ modularity }) => modularity);
  return {
    figures: [
      ["louvain.modularity() over Bolt, CSR build included", formatSpread(ourSeconds, 2, " s")],
      [`python-igraph ${theirs[0].version} community_multilevel`, formatSpread(theirSeconds, 2, " s")],
      ["Our modularity", formatSpread(ourModularity, 5)],
      ["igraph's modularity", formatSpread(theirModularity, 5)],
    ],
    targets: [
      { measure: "Speed against igraph", value: median(theirSeconds) / median(ourSeconds), unit: "x", atLeast: 8 },
      {
        measure: "Modularity as a share of igraph's",
        value: (100 * median(ourModularity)) / median(theirModularity),
        unit: "%",
        atLeast: 99.5,
      },
    ],
  };
}

/** Has igraph score our communities on its own copy of the graph. */
async function verifyModularity(client: Client, igraph: Igraph, reported: number): Promise<void> {
  const rows = await client.run<{ community: number; id: number }>("CALL louvain.communities() YIELD community, id");
  const groupOf = new Int32Array(STANDARD_GRAPH.nodeCount).fill(-1);
  for (const { community, id } of rows) groupOf[id] = community;
  const scored = await igraph.modularity(groupOf);
  if (!(Math.abs(scored - reported) < 1e-9))
    throw new Error(`We report modularity ${reported}; igraph finds ${scored}.`);
}

async function measureWaits(client: Client, bystander: Client): Promise<Report> {
  note("timing another client during Louvain");
  const duringLouvain: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    await outdateCsr(client);
    duringLouvain.push(...(await timedWithBystander(bystander, () => callLouvain(client))).latencies);
  }
  note("timing another client during a long MATCH");
  const match = await longMatch(client, bystander);
  const waits = [
    { during: "Louvain", latencies: duringLouvain },
    { during: `a MATCH of ${match.seconds.toFixed(1)} s`, latencies: match.latencies },
  ];
  return {
    figures: waits.map(({ during, latencies }) => [
      `RETURN 1 during ${during}, ${latencies.length} samples`,
      formatSpread(latencies, 1, " ms"),
    ]),
    targets: waits.map(({ during, latencies }) => ({
      measure: `Slowest RETURN 1 during ${during}`,
      value: Math.max(...latencies),
      unit: " ms",
      atMost: LONGEST_WAIT_MS,
    })),
  };
}

/** Grows until it lasts long enough. Its filter needs every node of a path, so no plan can avoid visiting each one. */
async function longMatch(client: Client, bystander: Client): Promise<{ seconds: number; latencies: number[] }> {
  const query = `UNWIND range(1, $starts) AS start
    MATCH (a)--(b)--(c)--(d) WHERE id(a) = start % $nodes AND (id(a) * id(d) + id(b) * id(c)) % 7 = 0
    RETURN count(*)`;
  for (let starts = 10; ;) {
    const parameters = { starts: BigInt(starts), nodes: BigInt(STANDARD_GRAPH.nodeCount) };
    const run = await timedWithBystander(bystander, () => client.run(query, parameters));
    if (run.seconds >= LONG_MATCH_SECONDS) return run;
    starts = Math.ceil(starts * Math.min(20, (1.3 * LONG_MATCH_SECONDS) / run.seconds));
  }
}
