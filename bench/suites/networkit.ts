/** Our Louvain beside NetworKit's PLM, kernel against kernel, with a thread for each core on both sides. */
import { availableParallelism } from "node:os";
import { WorkerPool } from "../../modules/runtime/pool/worker-pool.ts";
import { scoreModularity } from "../harness/contest.ts";
import { csrOf, runOn, unlimited } from "../harness/kernels.ts";
import { formatSpread, median, timed } from "../harness/measure.ts";
import { plantedGraph, STANDARD_GRAPH } from "../harness/planted-graph.ts";
import { installPythonPeers } from "../harness/python.ts";
import { note, type Report } from "../harness/report.ts";
import { Networkit } from "../peers/networkit.ts";

/** `scale` multiplies the standard graph's nodes and edges. A run on the large graph is too long to need a warm-up. */
const SIZES = [
  { scale: 1, warmUps: 1, rounds: 5 },
  { scale: 10, warmUps: 0, rounds: 3 },
];

export async function networkitSuite(scratch: string): Promise<Report> {
  await installPythonPeers();
  const reports = [];
  for (const size of SIZES) reports.push(await compare(size, scratch));
  return { figures: reports.flatMap(({ figures }) => figures), targets: reports.flatMap(({ targets }) => targets) };
}

async function compare({ scale, warmUps, rounds }: (typeof SIZES)[number], scratch: string): Promise<Report> {
  const [nodeCount, edgeCount] = [scale * STANDARD_GRAPH.nodeCount, scale * STANDARD_GRAPH.edgeCount];
  const size = `${edgeCount / 1e6} million edges`;
  note(`generating ${size}`);
  const edges = plantedGraph({ ...STANDARD_GRAPH, nodeCount, edgeCount });
  const threads = availableParallelism();
  const [pool, networkit] = [new WorkerPool({ size: threads }), new Networkit(edges, scratch)];
  const graph = csrOf(edges, "both");
  const [ours, theirs] = [[], []] as { seconds: number; groupOf: Int32Array }[][];
  let version = "";
  try {
    for (let round = 1 - warmUps; round <= rounds; round++) {
      note(round < 1 ? "warming up" : `round ${round} of ${rounds}`);
      // The peer goes first, so that it has read its graph before we are timed.
      const peer = await networkit.plm(threads);
      const { seconds, result } = await timed(() => runOn(pool, { name: "louvain", graph, options: { seed: round } }));
      version = peer.version;
      if (round < 1) continue;
      theirs.push(peer);
      ours.push({ seconds, groupOf: result.groupOf });
    }
  } finally {
    networkit.close();
    await pool.close();
  }
  const [ourSeconds, theirSeconds] = [ours, theirs].map((runs) => runs.map(({ seconds }) => seconds));
  const [ourScores, theirScores] = [ours, theirs].map((runs) =>
    runs.map(({ groupOf }) => scoreModularity(graph, groupOf, unlimited())),
  );
  return {
    figures: [
      [`Our Louvain, ${size}, ${threads} threads`, formatSpread(ourSeconds, 2, " s")],
      [`NetworKit ${version} PLM, ${size}, ${threads} threads`, formatSpread(theirSeconds, 2, " s")],
      [`Our modularity, ${size}`, formatSpread(ourScores, 5)],
      [`NetworKit's modularity, ${size}`, formatSpread(theirScores, 5)],
    ],
    targets: [
      {
        measure: `Speed against PLM, ${size}`,
        value: median(theirSeconds) / median(ourSeconds),
        unit: "x",
        atLeast: 1.5,
      },
      {
        measure: `Modularity as a share of PLM's, ${size}`,
        value: (100 * median(ourScores)) / median(theirScores),
        unit: "%",
        atLeast: 99.5,
      },
    ],
  };
}
