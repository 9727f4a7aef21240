/** A graph with several labels and types and skewed degrees, drawn from a schema. */
import { Random } from "../../modules/algorithms/random.ts";
import type { Database } from "./embedded.ts";

export type Properties = Readonly<Record<string, number | string | Date>>;

export type Schema = Readonly<{
  /** Each node also has an `id`, which counts from 0 within its label. One in ten has the `extraLabel`. */
  nodes: readonly Readonly<{
    label: string;
    count: number;
    extraLabel?: string;
    properties?: (id: number, random: Random) => Properties;
  }>[];
  /** Without a `count`, each node of `from` has one such relationship. */
  relationships: readonly (readonly [from: string, type: string, to: string, count?: number])[];
  indexes: readonly string[];
}>;

/** `position` is the node's id in a database that was empty before the load. */
export type Node = Readonly<{ position: number; labels: readonly string[]; properties: Properties }>;
export type Relationship = Readonly<{ start: Node; type: string; end: Node }>;
export type Graph = Readonly<{ nodes: readonly Node[]; relationships: readonly Relationship[] }>;

const ROWS_PER_QUERY = 20_000;

/** In [0, bound), and mostly small: at a power of 3, the lowest hundredth gets a fifth of the draws. */
export function skewed(random: Random, bound: number, power = 3): number {
  return Math.floor(bound * random.fraction() ** power);
}

/** It has parallel relationships, but no loops. */
export function generateGraph(schema: Schema): Graph {
  const random = new Random(1);
  const nodes: Node[] = [];
  const labelled = new Map<string, Node[]>();
  for (const { label, count, extraLabel, properties } of schema.nodes) {
    for (let id = 0; id < count; id++) {
      const labels = extraLabel && random.below(10) === 0 ? [label, extraLabel] : [label];
      nodes.push({ position: nodes.length, labels, properties: { id, ...properties?.(id, random) } });
    }
    labelled.set(label, nodes.slice(-count));
  }
  const relationships: Relationship[] = [];
  for (const [from, type, to, count] of schema.relationships) {
    const [starts, ends] = [labelled.get(from)!, labelled.get(to)!];
    for (let i = 0; i < (count ?? starts.length); i++) {
      const start = starts[count === undefined ? i : skewed(random, starts.length, 1.5)];
      const end = ends[skewed(random, ends.length)];
      if (start !== end) relationships.push({ start, type, end });
    }
  }
  return { nodes, relationships };
}

export async function loadGraph(database: Database, schema: Schema, graph = generateGraph(schema)): Promise<void> {
  for (let from = 0; from < graph.nodes.length; from += ROWS_PER_QUERY) {
    const rows = graph.nodes.slice(from, from + ROWS_PER_QUERY).map(({ labels, properties }) => [labels, properties]);
    await database.query("UNWIND $rows AS row CREATE (n:$(row[0])) SET n = row[1]", { rows });
  }
  for (let from = 0; from < graph.relationships.length; from += ROWS_PER_QUERY) {
    const batch = graph.relationships.slice(from, from + ROWS_PER_QUERY);
    await database.query(
      "UNWIND $rows AS row MATCH (a), (b) WHERE id(a) = row[0] AND id(b) = row[2] CREATE (a)-[:$(row[1])]->(b)",
      { rows: batch.map(({ start, type, end }) => [start.position, type, end.position]) },
    );
  }
  for (const index of schema.indexes) await database.query(`CREATE INDEX ON ${index}`);
}
