/** The sizes and degrees of the parts of a graph, from its statistics. */
import { SIDES, type Direction } from "../../../storage/cursors/adjacency-cursor.ts";
import type { EntityKind } from "../../../storage/tables/entity-table.ts";
import { INCOMING, OUTGOING } from "../../../storage/tables/node-table.ts";
import type { IndexStatistics } from "../../binder/context/catalog.ts";
import type { Token } from "../../binder/tree/bound-expression.ts";
import type { End, PropertySummary, Statistics } from "../../statistics/statistics.ts";

/** A small graph may soon be larger, and a query that writes may fill the graph that it starts on. */
const SMALLEST_GROWING_COUNT = 10;
const SMALL_GRAPH_NODES = 100;
/** Each pair of ends takes a sample. */
const MOST_SAMPLED_PAIRS = 16;

/** A count that a plan rests on. */
export type UsedCount = Readonly<{ kind: EntityKind; token: string | undefined; count: number }>;

/** The ends at which a node meets the relationships that it follows in `direction`. */
export function endsOf(types: readonly Token[], direction: Direction): End[] {
  const names = types.length > 0 && types.every((type) => typeof type === "string") ? [...new Set(types)] : [undefined];
  return names.flatMap((type) => SIDES[direction].map((side) => ({ type, side })));
}

export function otherEnd({ type, side }: End): End {
  return { type, side: side === OUTGOING ? INCOMING : OUTGOING };
}

export class GraphSizes {
  readonly #used = { node: new Map<string | undefined, number>(), relationship: new Map<string | undefined, number>() };
  readonly #least: number;
  /** Samples of a small graph say little of what it will become. */
  readonly isSmall: boolean;

  constructor(
    readonly statistics: Statistics,
    private readonly indexes: readonly IndexStatistics[],
    mayGrow: boolean,
  ) {
    this.isSmall = statistics.count("node") < SMALL_GRAPH_NODES;
    this.#least = mayGrow || this.isSmall ? SMALLEST_GROWING_COUNT : 1;
  }

  get usedCounts(): UsedCount[] {
    const counts: UsedCount[] = [];
    for (const kind of ["node", "relationship"] as const)
      this.#used[kind].forEach((count, token) => counts.push({ kind, token, count }));
    return counts;
  }

  count(kind: EntityKind, token?: string): number {
    return Math.max(this.#exactCount(kind, token), this.#least);
  }

  nodes(label?: string): number {
    return this.count("node", label);
  }

  /** The label with the fewest nodes. */
  rarest(labels: readonly string[] = []): string | undefined {
    return labels.length < 2 ? labels[0] : labels.reduce((a, b) => (this.nodes(b) < this.nodes(a) ? b : a));
  }

  /** The relationships that meet a node with `label` at one of the ends, and one with `farLabel` at their other. */
  relationships(ends: readonly End[], label?: string, farLabel?: string): number {
    let total = 0;
    for (const end of ends)
      total += this.count("relationship", end.type) * this.#share(end, label) * this.#share(otherEnd(end), farLabel);
    return Math.max(total, 0.1);
  }

  degree(ends: readonly End[], label?: string): number {
    return this.relationships(ends, label) / this.nodes(label);
  }

  /**
   * How many times more pairs of an `a` and a `b` meet at a node than if all nodes had the mean degrees. It is large
   * where hubs have many of both, and small where the two seldom meet.
   */
  skew(a: readonly End[], b: readonly End[], label?: string): number {
    if (this.isSmall || a.length * b.length > MOST_SAMPLED_PAIRS) return 1;
    const evenPairs = (some: readonly End[], others: readonly End[]): number =>
      this.relationships(some, label) * this.degree(others, label);
    let pairs = 0;
    for (const one of a)
      for (const other of b) pairs += this.statistics.pairsAt(one, other, label) ?? evenPairs([one], [other]);
    return pairs / evenPairs(a, b);
  }

  /** One that leads with the key. */
  indexOn(kind: EntityKind, token: string | undefined, key: string): IndexStatistics | undefined {
    return this.indexes.find(
      ({ definition: { entity, token: indexed, properties } }) =>
        entity === kind && indexed === (token ?? null) && properties[0]?.join(".") === key,
    );
  }

  /** From an index, or else from a sample. */
  property(kind: EntityKind, token: string | undefined, key: string): PropertySummary | undefined {
    const index = this.indexOn(kind, token, key);
    if (!index) return this.isSmall ? undefined : this.statistics.property(kind, token, key);
    const count = this.count(kind, token);
    // An index that is still nearly empty is taken to be one of unique keys.
    if (index.size < this.#least) return { present: 1, distinct: count };
    return { present: Math.min(1, index.size / count), distinct: Math.max(index.distinctKeys[0], 1) };
  }

  /** The labels that every node at any of these ends has. */
  labelsOfAll(ends: readonly End[]): readonly string[] {
    return ends
      .map((end) => this.statistics.labelsOfAll(end))
      .reduce((common, labels) => common.filter((label) => labels.includes(label)));
  }

  #share(end: End, label: string | undefined): number {
    if (label === undefined) return 1;
    const [total, count] = [this.#exactCount("relationship", end.type), this.statistics.countAt(end, label)];
    return total < this.#least ? 1 : Math.max(count, this.#least / 2) / total;
  }

  #exactCount(kind: EntityKind, token: string | undefined): number {
    const used = this.#used[kind];
    if (!used.has(token)) used.set(token, this.statistics.count(kind, token));
    return used.get(token)!;
  }
}
