/** Random pattern queries, as a meaning without a spelling. Each is drawn around a real match, and is of bounded size. */
import type { Random } from "../../modules/algorithms/random.ts";
import type { Graph, Node, Relationship } from "./generated-graph.ts";

/** Nodes are numbered. No two hops may match the same relationship. */
export type Hop = Readonly<{ from: number; type: string; to: number; isDirected: boolean }>;

export type Condition = Readonly<{
  nodes: readonly number[];
  text: string;
  /** The other way to write it, within the brackets of its one node. */
  inline?: Readonly<{ label: string } | { entry: string }>;
  holds: (match: readonly Node[]) => boolean;
}>;

/** The hops are connected. `ending` is the RETURN clause, and gives its rows in one order. */
export type PatternQuery = Readonly<{
  hops: readonly Hop[];
  conditions: readonly Condition[];
  ending: string;
  /** The true number of matches. */
  size: number;
}>;

export const COUNT_ENDING = "RETURN count(*)";

/** The relationships that a good plan need look at. At most they take it some milliseconds. */
const MOST_STEPS = 200_000;

export const nameOf = (node: number): string => `n${node}`;

export function pick<Item>(random: Random, items: readonly Item[]): Item {
  return items[random.below(items.length)];
}

export class QueryGenerator {
  /** By a node's position, and then by type. */
  readonly #incident: Map<string, Relationship[]>[];

  constructor(private readonly graph: Graph) {
    this.#incident = graph.nodes.map(() => new Map());
    for (const relationship of graph.relationships) {
      for (const { position } of [relationship.start, relationship.end]) {
        const byType = this.#incident[position];
        if (!byType.has(relationship.type)) byType.set(relationship.type, []);
        byType.get(relationship.type)!.push(relationship);
      }
    }
  }

  draw(random: Random): PatternQuery {
    for (;;) {
      const { witness, hops } = this.#drawPattern(random);
      if (hops.length < 2) continue;
      const conditions = drawConditions(random, witness);
      const size = this.#countMatches(witness.length, hops, conditions);
      if (size === undefined) continue;
      return { hops, conditions, ending: drawEnding(random, witness.length), size };
    }
  }

  /** A chain or a tree, with cycles where the witness has them. */
  #drawPattern(random: Random): { witness: Node[]; hops: Hop[] } {
    const witness = [pick(random, this.graph.relationships).end];
    const walked: Relationship[] = [];
    const walk = (relationship: Relationship | undefined): void => {
      if (!relationship || walked.includes(relationship)) return;
      walked.push(relationship);
      witness.push(...[relationship.start, relationship.end].filter((node) => !witness.includes(node)));
    };
    for (let left = 2 + random.below(5); left > 0; left--) {
      const from = random.below(3) > 0 ? witness.at(-1)! : pick(random, witness);
      const byType = [...this.#incident[from.position].values()];
      if (byType.length > 0) walk(pick(random, pick(random, byType)));
    }
    const closing = witness
      .flatMap(({ position }) => [...this.#incident[position].values()].flat())
      .filter((each) => witness.includes(each.start) && witness.includes(each.end) && !walked.includes(each));
    walk(pick(random, closing));
    const hops = walked.map(({ start, type, end }) => ({
      from: witness.indexOf(start),
      type,
      to: witness.indexOf(end),
      isDirected: random.below(10) > 0,
    }));
    return { witness, hops };
  }

  /** Searches from the node with the fewest candidates, and gives nothing if that takes too many steps. */
  #countMatches(nodeCount: number, hops: readonly Hop[], conditions: readonly Condition[]): number | undefined {
    const match = new Array<Node>(nodeCount);
    const candidates = Array.from({ length: nodeCount }, (_, node) => {
      const own = conditions.filter(({ nodes }) => nodes.length === 1 && nodes[0] === node);
      return this.graph.nodes.filter((each) => ((match[node] = each), own.every(({ holds }) => holds(match))));
    });
    const first = candidates.indexOf(candidates.reduce((a, b) => (b.length < a.length ? b : a)));
    const order = searchOrder(first, hops, conditions, (node) => candidates[node].length);
    const used: Relationship[] = [];
    let [steps, count] = [0, 0];
    const extend = (depth: number): void => {
      if (depth === order.length) return void count++;
      const { hop, from, to, closesCycle, ready } = order[depth];
      for (const relationship of this.#incident[match[from].position].get(hop.type) ?? []) {
        if (++steps > MOST_STEPS) return;
        const isOutgoing = relationship.start === match[from];
        const other = isOutgoing ? relationship.end : relationship.start;
        if (hop.isDirected && isOutgoing !== (hop.from === from)) continue;
        if ((closesCycle && match[to] !== other) || used.includes(relationship)) continue;
        match[to] = other;
        used.push(relationship);
        if (ready.every(({ holds }) => holds(match))) extend(depth + 1);
        used.pop();
      }
    };
    for (match[first] of candidates[first]) extend(0);
    return steps > MOST_STEPS ? undefined : count;
  }
}

/** `ready` are the conditions that can be tested once the hop is taken. */
type SearchStep = Readonly<{ hop: Hop; from: number; to: number; closesCycle: boolean; ready: Condition[] }>;

/** It closes cycles first, and otherwise goes on to the node with the fewest candidates. */
function searchOrder(
  first: number,
  hops: readonly Hop[],
  conditions: readonly Condition[],
  candidateCount: (node: number) => number,
): SearchStep[] {
  const known = new Set([first]);
  const order: SearchStep[] = [];
  while (order.length < hops.length) {
    const moves = hops
      .filter((hop) => !order.some((step) => step.hop === hop) && (known.has(hop.from) || known.has(hop.to)))
      .map((hop) => (known.has(hop.from) ? { hop, from: hop.from, to: hop.to } : { hop, from: hop.to, to: hop.from }));
    const costOf = ({ to }: { to: number }): number => (known.has(to) ? 0 : candidateCount(to));
    const move = moves.reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
    const closesCycle = known.has(move.to);
    known.add(move.to);
    const ready = conditions.filter(({ nodes }) => nodes.includes(move.to) && nodes.every((node) => known.has(node)));
    order.push({ ...move, closesCycle, ready });
  }
  return order;
}

function drawConditions(random: Random, witness: readonly Node[]): Condition[] {
  const conditions = witness.flatMap(({ labels }, node) =>
    labels.filter(() => random.below(5) > 0).map((label) => hasLabel(node, label)),
  );
  const nodes = [...random.permutation(new Int32Array(witness.length))];
  for (const node of nodes.slice(0, 1 + random.below(3))) {
    const key = pick(random, ["id", "id", "name", "tier", "score", "score"]);
    const value = witness[node].properties[key] as number | string;
    conditions.push(
      key === "score" ? isNear(node, value as number, pick(random, [5, 50, 300])) : equals(node, key, value),
    );
  }
  if (random.below(4) === 0) conditions.push(relates(witness, nodes[0], nodes[1]));
  return conditions;
}

function drawEnding(random: Random, nodeCount: number): string {
  const [a, b] = [...random.permutation(new Int32Array(nodeCount))].map(nameOf);
  return pick(random, [
    COUNT_ENDING,
    COUNT_ENDING,
    `RETURN count(DISTINCT ${a})`,
    `RETURN sum(${a}.score), max(${b}.score)`,
    `RETURN ${a}.tier AS tier, count(*) AS matches ORDER BY matches DESC, tier LIMIT 5`,
    `RETURN ${a}.score AS score, ${b}.id AS id ORDER BY score DESC, id LIMIT 10`,
    `RETURN DISTINCT ${a}.name AS name ORDER BY name LIMIT 20`,
  ]);
}

function hasLabel(node: number, label: string): Condition {
  const holds = (match: readonly Node[]): boolean => match[node].labels.includes(label);
  return { nodes: [node], text: `${nameOf(node)}:${label}`, inline: { label }, holds };
}

function equals(node: number, key: string, value: number | string): Condition {
  const literal = typeof value === "string" ? `'${value}'` : value;
  const holds = (match: readonly Node[]): boolean => match[node].properties[key] === value;
  return { nodes: [node], text: `${nameOf(node)}.${key} = ${literal}`, inline: { entry: `${key}: ${literal}` }, holds };
}

const scoreOf = ({ properties }: Node): number => properties.score as number;

function isNear(node: number, score: number, distance: number): Condition {
  const text = `${nameOf(node)}.score >= ${score - distance} AND ${nameOf(node)}.score <= ${score + distance}`;
  return { nodes: [node], text, holds: (match) => Math.abs(scoreOf(match[node]) - score) <= distance };
}

/** A condition on two nodes that the witness meets. */
function relates(witness: readonly Node[], a: number, b: number): Condition {
  const haveOneTier = (match: readonly Node[]): boolean => match[a].properties.tier === match[b].properties.tier;
  if (haveOneTier(witness)) return { nodes: [a, b], text: `${nameOf(a)}.tier = ${nameOf(b)}.tier`, holds: haveOneTier };
  const [low, high] = scoreOf(witness[a]) <= scoreOf(witness[b]) ? [a, b] : [b, a];
  const holds = (match: readonly Node[]): boolean => scoreOf(match[low]) <= scoreOf(match[high]);
  return { nodes: [a, b], text: `${nameOf(low)}.score <= ${nameOf(high)}.score`, holds };
}
