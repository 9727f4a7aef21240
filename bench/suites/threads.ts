/** Two threads against one, kernel against kernel. The answers must agree to the last bit. */
import { isDeepStrictEqual } from "node:util";
import { SOURCE_PARTS } from "../../modules/algorithms/centrality/sampled-betweenness.ts";
import { WorkerPool } from "../../modules/runtime/pool/worker-pool.ts";
import { csrOf, runOn } from "../harness/kernels.ts";
import { formatSpread, median, timed } from "../harness/measure.ts";
import { plantedGraph, STANDARD_GRAPH } from "../harness/planted-graph.ts";
import { note, type Report } from "../harness/report.ts";

type Work = (pool: WorkerPool, seed: number) => Promise<unknown>;

const WARM_UPS = 2;
const ROUNDS = 9;
const RANKING = { damping: 0.85, tolerance: 1e-10, maxIterations: 100, bounds: "sum" } as const;
const SAMPLING = { sample: 32, endpoints: false, parts: SOURCE_PARTS };

export async function threadsSuite(): Promise<Report> {
  const edges = plantedGraph(STANDARD_GRAPH);
  const [graph, directed] = [csrOf(edges, "both"), csrOf(edges, "in")];
  const algorithms: Record<string, Work> = {
    Louvain: (pool, seed) => runOn(pool, { name: "louvain", graph, options: { seed } }),
    Leiden: (pool, seed) => runOn(pool, { name: "leiden", graph, options: { seed } }),
    PageRank: (pool) => runOn(pool, { name: "powerPagerank", graph: directed, options: RANKING }),
    Betweenness: (pool, seed) =>
      Promise.all(
        Array.from({ length: SOURCE_PARTS }, (_, part) =>
          runOn(pool, {
            name: "sampledBetweenness",
            graph: directed,
            options: { ...SAMPLING, seed: BigInt(seed), part },
          }),
        ),
      ),
  };
  const reports = [];
  for (const [name, work] of Object.entries(algorithms)) reports.push(await compare(name, work));
  return { figures: reports.flatMap(({ figures }) => figures), targets: reports.flatMap(({ targets }) => targets) };
}

async function compare(name: string, work: Work): Promise<Report> {
  note(name);
  const pools = [1, 2].map((size) => new WorkerPool({ size }));
  const [alone, together]: number[][] = [[], []];
  try {
    for (let round = 1 - WARM_UPS; round <= ROUNDS; round++) {
      const one = await timed(() => work(pools[0], round + WARM_UPS));
      const two = await timed(() => work(pools[1], round + WARM_UPS));
      if (!isDeepStrictEqual(one.result, two.result)) throw new Error(`${name} gave another answer with two threads.`);
      if (round < 1) continue;
      alone.push(one.seconds);
      together.push(two.seconds);
    }
  } finally {
    await Promise.all(pools.map((pool) => pool.close()));
  }
  return {
    figures: [
      [`${name}, one thread`, formatSpread(alone, 3, " s")],
      [`${name}, two threads`, formatSpread(together, 3, " s")],
    ],
    targets: [
      { measure: `${name}, two threads against one`, value: median(alone) / median(together), unit: "x", atLeast: 1.5 },
    ],
  };
}
