/** The counts as plain data, for planning a long text on a worker. No samples can be drawn there. */
import type { Store } from "../../storage/store/store.ts";
import { INCOMING, OUTGOING } from "../../storage/tables/node-table.ts";
import type { End, Statistics } from "./statistics.ts";

/**
 * For each of labels, types and ends. Copying more would hold the thread, and the message to the worker repeats every
 * name in memory that no limit counts. The plan of a long text takes any younger label or type for unused.
 */
const MOST_COPIED = { names: 10_000, characters: 500_000 };

/** Gives a function that says whether one more name may be copied. */
function allowance(): (name: string) => boolean {
  let { names, characters } = MOST_COPIED;
  return (name) => --names >= 0 && (characters -= name.length) >= 0;
}

export type CopiedCounts = Readonly<{
  totals: Readonly<{ node: number; relationship: number }>;
  byToken: Readonly<Record<"node" | "relationship", ReadonlyMap<string, number>>>;
  /** By type, then side, then label. */
  ends: ReadonlyMap<string, readonly ReadonlyMap<string, number>[]>;
}>;

export function copyCounts({ nodes, relationships, labels, types }: Store): CopiedCounts {
  const byToken = { node: new Map<string, number>(), relationship: new Map<string, number>() };
  const ends = new Map<string, Map<string, number>[]>();
  const [takesLabel, takesType, takesEnd] = [allowance(), allowance(), allowance()];
  for (const [name, label] of labels.all) {
    if (!takesLabel(name)) break;
    byToken.node.set(name, nodes.countWithLabel(label));
  }
  for (const [name, type] of types.all) {
    if (!takesType(name)) break;
    byToken.relationship.set(name, relationships.countWithType(type));
    if (!takesEnd(name)) continue;
    const sides = ([OUTGOING, INCOMING] as const).map((side) => {
      const counts = new Map<string, number>();
      for (const label of relationships.labelsAt(type, side)) {
        if (!takesEnd(labels.nameOf(label))) break;
        counts.set(labels.nameOf(label), relationships.countAt(type, side, label));
      }
      return counts;
    });
    ends.set(name, sides);
  }
  return { totals: { node: nodes.count, relationship: relationships.count }, byToken, ends };
}

export function statisticsOf({ totals, byToken, ends }: CopiedCounts): Statistics {
  const countAt = ({ type, side }: End, label: string): number =>
    type === undefined
      ? [...ends.values()].reduce((sum, sides) => sum + (sides[side].get(label) ?? 0), 0)
      : (ends.get(type)?.[side].get(label) ?? 0);
  return {
    count: (kind, token) => (token === undefined ? totals[kind] : (byToken[kind].get(token) ?? 0)),
    countAt,
    labelsOfAll: () => [],
    scanLength: () => undefined,
    pairsAt: () => undefined,
    clustering: () => undefined,
    property: () => undefined,
  };
}
