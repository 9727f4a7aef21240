/** Graphs of about two million edges that differ in what makes community detection slow. */
import type { EdgeList } from "../../modules/algorithms/csr.ts";
import { Random } from "../../modules/algorithms/random.ts";
import { plantedGraph, STANDARD_GRAPH } from "../harness/planted-graph.ts";

export const FAMILIES: Readonly<Record<string, () => EdgeList>> = {
  planted: () => plantedGraph(STANDARD_GRAPH),
  grid: () => grid(1000),
  "ring lattice": () => ringLattice(400_000, 5),
  "preferential attachment": () => preferentialAttachment(200_000, 10),
  "R-MAT": () => rMat(18, 2_000_000),
};

export function edgeList(
  nodeCount: number,
  edgeCount: number,
  edgeAt: (edge: number) => readonly [number, number],
): EdgeList {
  const [sources, targets] = [new Int32Array(edgeCount), new Int32Array(edgeCount)];
  for (let edge = 0; edge < edgeCount; edge++) [sources[edge], targets[edge]] = edgeAt(edge);
  return { nodeCount, sources, targets, weights: null };
}

function grid(side: number): EdgeList {
  return edgeList(side * side, 2 * side * (side - 1), (edge) => {
    const [line, step] = [Math.floor((edge >> 1) / (side - 1)), (edge >> 1) % (side - 1)];
    return edge % 2 === 0
      ? [line * side + step, line * side + step + 1]
      : [step * side + line, (step + 1) * side + line];
  });
}

/** Each node is joined to the next `reach`. */
function ringLattice(nodeCount: number, reach: number): EdgeList {
  return edgeList(nodeCount, nodeCount * reach, (edge) => {
    const node = Math.floor(edge / reach);
    return [node, (node + 1 + (edge % reach)) % nodeCount];
  });
}

/** Each new node is joined to `links` earlier ones, drawn in proportion to their degrees. */
export function preferentialAttachment(nodeCount: number, links: number): EdgeList {
  const random = new Random(1);
  const ends = [0];
  return edgeList(nodeCount, (nodeCount - 1) * links, (edge) => {
    const node = 1 + Math.floor(edge / links);
    const target = ends[random.below(1 + 2 * (node - 1) * links)];
    ends.push(node, target);
    return [node, target];
  });
}

/** With the chances of the Graph 500 benchmark. It has loops, parallel edges and many isolated nodes. */
function rMat(scale: number, edgeCount: number): EdgeList {
  const random = new Random(1);
  return edgeList(2 ** scale, edgeCount, () => {
    let [source, target] = [0, 0];
    for (let bit = 0; bit < scale; bit++) {
      const draw = random.fraction();
      source = 2 * source + +(draw >= 0.76);
      target = 2 * target + +((draw >= 0.57 && draw < 0.76) || draw >= 0.95);
    }
    return [source, target];
  });
}
