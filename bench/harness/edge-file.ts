/** An edge list that is written as it is drawn, for sizes at which `plantedGraph` would take minutes. */
import { appendFileSync, writeFileSync } from "node:fs";
import { Random } from "../../modules/algorithms/random.ts";

export type EdgeFile = Readonly<{
  path: string;
  nodeCount: number;
  edgeCount: number;
  /** How many edges lead to an odd id, by which a scan can be checked. */
  oddTargetCount: number;
}>;

const EDGES_PER_NODE = 10;
const COMMUNITY_SIZE = 1000;
/** The share of the edges whose target is drawn from the whole graph. */
const MIXING = 0.3;
const EDGES_PER_WRITE = 10_000;
const [COMMA, NEWLINE, ZERO] = Buffer.from(",\n0");

/** Ids are shuffled, edges come in no order, and every node has one. Loops and parallel edges may occur. */
export function writeEdgeFile(path: string, edgeCount: number): EdgeFile {
  const random = new Random(1);
  const nodeCount = edgeCount / EDGES_PER_NODE;
  const idOf = random.permutation(new Int32Array(nodeCount));
  const anyCommunity = (): number => random.below(nodeCount / COMMUNITY_SIZE);
  // Squaring skews the degrees towards a community's first members.
  const memberOf = (community: number): number =>
    community * COMMUNITY_SIZE + Math.floor(COMMUNITY_SIZE * random.fraction() ** 2);
  const firstSources = random.permutation(new Int32Array(nodeCount));
  const lines = new Uint8Array(EDGES_PER_WRITE * `${nodeCount},${nodeCount}\n`.length);
  let oddTargetCount = 0;
  writeFileSync(path, "source,target\n");
  for (let edge = 0; edge < edgeCount;) {
    let length = 0;
    for (const end = Math.min(edgeCount, edge + EDGES_PER_WRITE); edge < end; edge++) {
      const source = edge < nodeCount ? firstSources[edge] : memberOf(anyCommunity());
      const target = memberOf(random.fraction() < MIXING ? anyCommunity() : Math.floor(source / COMMUNITY_SIZE));
      length = putField(lines, length, idOf[source], COMMA);
      length = putField(lines, length, idOf[target], NEWLINE);
      oddTargetCount += idOf[target] % 2;
    }
    appendFileSync(path, lines.subarray(0, length));
  }
  return { path, nodeCount, edgeCount, oddTargetCount };
}

/** Gives the place after the field. Making a string of each id would take most of the time. */
function putField(bytes: Uint8Array, start: number, id: number, terminator: number): number {
  let end = start + 1;
  for (let power = 10; power <= id; power *= 10) end++;
  for (let at = end - 1, rest = id; at >= start; at--, rest = (rest / 10) | 0) bytes[at] = ZERO + (rest % 10);
  bytes[end] = terminator;
  return end + 1;
}
