import type { EdgeList } from "../../modules/algorithms/csr.ts";

/** The directed cycles of three edges, each counted at its least node. The graph has no loops or parallel edges. */
export function countTriangles({ nodeCount, sources, targets }: EdgeList): number {
  const [successors, predecessors] = [0, 1].map(() => Array.from({ length: nodeCount }, (): number[] => []));
  for (const [edge, source] of sources.entries()) {
    successors[source].push(targets[edge]);
    predecessors[targets[edge]].push(source);
  }
  const leadsTo = new Int32Array(nodeCount).fill(-1);
  let count = 0;
  for (let a = 0; a < nodeCount; a++) {
    for (const c of predecessors[a]) if (c > a) leadsTo[c] = a;
    for (const b of successors[a]) {
      if (b > a) for (const c of successors[b]) if (leadsTo[c] === a) count++;
    }
  }
  return count;
}
