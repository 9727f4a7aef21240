/** Small graphs with all that a planner may overlook: loops, parallel relationships, missing values and mixed types. */
import { Graph, KEYS, type Instant, type Key, type Node, type Properties, type Value } from "../graph.ts";
import type { Draw } from "./draw.ts";

export const LABELS = ["A", "B", "C", "D"];
export const TYPES = ["R", "S", "T"];

/** The values that each key takes in one graph. Queries draw their constants from here too. */
export type Domains = Readonly<Record<Key, readonly Value[]>>;

const instants = (kind: Instant["kind"], ...texts: string[]): Instant[] => texts.map((text) => ({ kind, text }));
const DATES = instants("date", "1969-12-31", "2020-01-01", "2020-06-15", "2021-03-01", "2024-02-29");
const DATE_TIMES = instants(
  "datetime",
  "1969-12-31T23:30Z",
  "2020-01-01T00:00Z",
  "2020-06-15T12:00Z",
  "2020-06-15T14:00+02:00",
  "2020-06-15T13:00+02:00",
  "2021-03-01T08:15Z",
);
const STRINGS = ["", "a", "A", "ab", "Ab", "abc", "b", "é"];
const NUMBERS = [0n, 1n, 2n, 3n, 0, -0, 1, 2, 2.5, -1.5];
/** A double cannot tell the first two apart, and the third equals one of them. */
const LARGE_NUMBERS = [2n ** 53n, 2n ** 53n + 1n, 2 ** 53];
const LISTS = [[], [1n], [1], [1n, 2n], ["a"], [NaN]];
const MIXED = [...NUMBERS, NaN, NaN, "a", "ab", "1", true, false, DATES[1], DATE_TIMES[1], ...LISTS, ...LARGE_NUMBERS];

export function drawGraph(draw: Draw): { graph: Graph; domains: Domains } {
  const hasHubs = draw.chance(0.1);
  const nodeCount = hasHubs ? draw.between(150, 400) : draw.between(5, draw.pick([10, 25, 60]));
  const domains = drawDomains(draw, nodeCount);
  // A key that every entity has lets an index stand in for a whole label.
  const presence = KEYS.map(() => draw.pick([0.5, 0.8, 0.9, 1]));
  const propertiesOf = (id: number): Properties => {
    const keys = KEYS.filter((_, i) => draw.chance(presence[i]));
    return { ...Object.fromEntries(keys.map((key) => [key, draw.pick(domains[key])])), id: BigInt(id) };
  };

  const graph = new Graph();
  const labels = LABELS.slice(0, draw.between(2, LABELS.length));
  for (let id = 0; id < nodeCount; id++) {
    const count = draw.pick([0, 1, 1, 1, 1, 1, 2]);
    graph.addNode([...new Set(draw.several(count, count, () => draw.pick(labels)))], propertiesOf(id));
  }

  // Under a schema, a type joins the same two labels. A few exceptions punish a planner that trusts it blindly.
  const schemaShare = draw.pick([0, 0, 1, 1, 0.95]);
  const schema = new Map(TYPES.map((type) => [type, [draw.pick(labels), draw.pick(labels)]]));
  const endOf = (label: string | undefined): Node => {
    const labelled = graph.nodes.filter((node) => label !== undefined && node.labels.includes(label));
    const nodes = labelled.length > 0 ? labelled : graph.nodes;
    return hasHubs && draw.chance(0.2) ? draw.pick(nodes.slice(0, 2)) : draw.pick(nodes);
  };
  const relationshipCount = Math.ceil(nodeCount * draw.pick([1, 1.5, 2, 3]));
  for (let id = 0; id < relationshipCount; id++) {
    if (id > 0 && draw.chance(0.1)) {
      const { start, type, end } = draw.pick(graph.relationships);
      graph.addRelationship(start, type, end, propertiesOf(id));
      continue;
    }
    const type = draw.pick([TYPES[0], ...TYPES]);
    const [from, to] = draw.chance(schemaShare) ? schema.get(type)! : [];
    const start = endOf(from);
    graph.addRelationship(start, type, from === to && draw.chance(0.08) ? start : endOf(to), propertiesOf(id));
  }
  return { graph, domains };
}

function drawDomains(draw: Draw, nodeCount: number): Domains {
  return {
    id: Array.from({ length: nodeCount }, (_, id) => BigInt(id)),
    n: Array.from({ length: draw.pick([3, 5, 12]) }, (_, i) => BigInt(i - 1)),
    f: draw.pick([NUMBERS, NUMBERS, [0.5, 1, 2, 2.5, -1.5]]),
    s: STRINGS,
    t: draw.pick([DATES, DATE_TIMES, DATE_TIMES, [...DATES, ...DATE_TIMES]]),
    x: draw.pick([MIXED, [1n, 1, ...draw.some(MIXED, 0.25)], [...NUMBERS, NaN, ...LARGE_NUMBERS]]),
  };
}

export function drawIndexes(draw: Draw): string[] {
  const key = (): Key => draw.pick(KEYS);
  const twoKeys = (): string => [...new Set([key(), key()])].join(", ");
  const indexes = draw.several(0, draw.pick([3, 8, 16]), () =>
    draw.oneOf(
      [6, () => `CREATE INDEX ON :${draw.pick(LABELS)}(${key()})`],
      [2, () => `CREATE INDEX ON :${draw.pick(LABELS)}(${twoKeys()})`],
      [1, () => `CREATE GLOBAL INDEX ON :(${key()})`],
      [2, () => `CREATE EDGE INDEX ON :${draw.pick(TYPES)}(${key()})`],
      [0.5, () => `CREATE EDGE INDEX ON :${draw.pick(TYPES)}`],
      [0.5, () => `CREATE GLOBAL EDGE INDEX ON :(${key()})`],
    ),
  );
  return [...new Set(indexes)];
}
