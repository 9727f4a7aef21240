/** Lays a graph out with ForceAtlas2, and sends the positions as they improve. */
import Graph from "graphology";
import forceAtlas2 from "graphology-layout-forceatlas2";

/** Two numbers for each node, and three for each edge: its ends and its pull. */
export type LayoutRequest = Readonly<{ positions: Float32Array; edges: Float32Array }>;

export type LayoutStep = Readonly<{ positions: Float32Array; isFinal: boolean }>;

const ITERATIONS = 300;
const ITERATIONS_PER_STEP = 15;
const LONGEST_MS = 15_000;
/** From here on, approximating distant nodes is the quicker way. */
const BARNES_HUT_NODES = 600;

addEventListener("message", ({ data: { positions, edges } }: MessageEvent<LayoutRequest>) => {
  const graph = new Graph({ multi: true });
  for (let i = 0; i < positions.length; i += 2) graph.addNode(i / 2, { x: positions[i], y: positions[i + 1] });
  for (let i = 0; i < edges.length; i += 3) graph.addEdge(edges[i], edges[i + 1], { weight: edges[i + 2] });
  const settings = {
    ...forceAtlas2.inferSettings(graph),
    barnesHutOptimize: graph.order > BARNES_HUT_NODES,
    barnesHutTheta: 1,
    slowDown: 2,
  };
  const deadline = performance.now() + LONGEST_MS;
  for (let done = ITERATIONS_PER_STEP, isFinal = false; !isFinal; done += ITERATIONS_PER_STEP) {
    forceAtlas2.assign(graph, { iterations: ITERATIONS_PER_STEP, settings });
    graph.forEachNode((key, { x, y }) => positions.set([x, y], 2 * Number(key)));
    isFinal = done >= ITERATIONS || performance.now() > deadline;
    postMessage({ positions, isFinal } satisfies LayoutStep);
  }
});
