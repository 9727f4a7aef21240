/** Graphs of each kind that `community.leiden` takes: generated ones, and others made from published graphs. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { EdgeList } from "../../modules/algorithms/csr.ts";
import { Random } from "../../modules/algorithms/random.ts";
import { plantedGraph, STANDARD_GRAPH } from "../harness/planted-graph.ts";
import type { Client } from "../harness/server-process.ts";
import { edgeList } from "./families.ts";

/** As the peers read it, in JSON. `layerOf` and `weights` are by edge, and `initial` and `fixed` by node. */
export type Case = Readonly<{
  name: string;
  kind: "plain" | "directed" | "bipartite" | "signed" | "layers";
  nodeCount: number;
  sources: readonly number[];
  targets: readonly number[];
  weights?: readonly number[];
  layerOf?: readonly number[];
  layerWeights?: readonly number[];
  maxSize?: number;
  initial?: readonly number[];
  fixed?: readonly number[];
}>;

const EDGES_PER_QUERY = 20_000;

export function caseOf(name: string, kind: Case["kind"], { nodeCount, sources, targets }: EdgeList): Case {
  return { name, kind, nodeCount, sources: [...sources], targets: [...targets] };
}

export function planted(nodeCount: number, edgeCount: number): EdgeList {
  return plantedGraph({ ...STANDARD_GRAPH, nodeCount, edgeCount });
}

/** A file of SNAP's, with a pair of node names on each line. Undefined unless `GRAPHS` names the directory that has it. */
export function published(file: string): EdgeList | undefined {
  if (process.env.GRAPHS === undefined) return undefined;
  const bytes = readFileSync(join(process.env.GRAPHS, file));
  const lines = String(file.endsWith(".gz") ? gunzipSync(bytes) : bytes).match(/^\d+\s+\d+/gm)!;
  const numbers = new Map<string, number>();
  const numberOf = (name: string): number => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1;
  const pairs = lines.map((line) => line.split(/\s+/).map(numberOf) as [number, number]);
  return edgeList(numbers.size, pairs.length, (edge) => pairs[edge]);
}

export function objectiveCases(): Case[] {
  const graphs = {
    generated: planted(30_000, 240_000),
    "e-mail": published("email-Eu-core.txt"),
    citations: published("cora.cites"),
    "co-authors": published("CA-CondMat.txt.gz"),
  };
  return Object.entries(graphs).flatMap(([name, edges]) => (edges ? casesFrom(name, edges) : []));
}

function casesFrom(name: string, edges: EdgeList): Case[] {
  const { nodeCount, sources, targets } = edges;
  const random = new Random(1);
  const neighbours = Array.from({ length: nodeCount }, () => new Set<number>());
  sources.forEach((source, i) => {
    neighbours[source].add(targets[i]);
    neighbours[targets[i]].add(source);
  });
  const isInTriangle = Array.from(sources, (source, i) =>
    [...neighbours[source]].some((other) => neighbours[targets[i]].has(other)),
  );
  const fixed = Array.from({ length: nodeCount }, (_, node) => +(node % 50 === 0));
  return [
    caseOf(`directed, ${name}`, "directed", edges),
    // Each node appears once as a start and once as an end.
    caseOf(`two-mode, ${name}`, "bipartite", {
      ...edges,
      nodeCount: 2 * nodeCount,
      targets: targets.map((node) => nodeCount + node),
    }),
    {
      ...caseOf(`signed, ${name}`, "signed", edges),
      weights: isInTriangle.map((is) => (random.fraction() < (is ? 0.05 : 0.4) ? -1 : 1)),
    },
    {
      ...caseOf(`layers, ${name}`, "layers", edges),
      layerOf: isInTriangle.map((is) => (is ? random.below(2) : 2)),
      layerWeights: [2, 1, 0.5],
    },
    { ...caseOf(`max_size, ${name}`, "plain", edges), maxSize: 50 },
    // Every fiftieth node is fixed, in one of five communities.
    { ...caseOf(`fixed, ${name}`, "plain", edges), fixed, initial: fixed.map((is, node) => (is ? node % 250 : node)) },
  ];
}

export function configOf({ kind, layerWeights, maxSize, fixed }: Case): object {
  return {
    directed: kind === "directed",
    objective: kind === "bipartite" || kind === "signed" ? kind : "modularity",
    layers: layerWeights ? Object.fromEntries(layerWeights.map((weight, layer) => [`L${layer}`, weight])) : null,
    max_size: maxSize === undefined ? null : BigInt(maxSize),
    ...(fixed && { initial: "initial", fixed: "fixed" }),
  };
}

/** Replaces the graph. Nodes come in the order of their numbers. */
export async function loadCase(
  client: Client,
  { nodeCount, sources, targets, weights, layerOf, initial, fixed }: Case,
): Promise<void> {
  await client.run("MATCH (n) DETACH DELETE n");
  const nodes = Array.from({ length: nodeCount }, (_, node) =>
    fixed ? { fixed: fixed[node] === 1, initial: BigInt(initial![node]) } : {},
  );
  const [{ first }] = await client.run<{ first: number }>(
    "UNWIND $nodes AS given CREATE (n) SET n = given RETURN min(id(n)) AS first",
    { nodes },
  );
  for (let from = 0; from < sources.length; from += EDGES_PER_QUERY) {
    const edges = sources
      .slice(from, from + EDGES_PER_QUERY)
      .map((source, i) => [
        BigInt(first + source),
        BigInt(first + targets[from + i]),
        `L${layerOf?.[from + i] ?? 0}`,
        weights?.[from + i] ?? null,
      ]);
    await client.run(
      "UNWIND $edges AS e MATCH (a), (b) WHERE id(a) = e[0] AND id(b) = e[1] CREATE (a)-[:$(e[2]) {weight: e[3]}]->(b)",
      { edges },
    );
  }
}
