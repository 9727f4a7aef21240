import { float, type List, type Value } from "../../../core/values/value.ts";
import type { Rankings } from "../../algorithms/community/judging/portraits.ts";
import { lengthOf } from "../../algorithms/cover.ts";
import { ANY, exact, INTEGER, listOf, MAP, NODE, readProcedure, type BuiltinGraph } from "../../builtin-sdk/index.ts";
import { configArgument, count, csrRequest, NAMES, readConfig, SHARED, WEIGHTED_SELECTION } from "./config.ts";
import { readTraits, type Amounts } from "./node-traits.ts";
import { bare, COVER, requireCover } from "./stored-cover.ts";
import { STORE } from "./stored-partition.ts";

const DESCRIBE = { top: count(5, 1, 100), properties: NAMES, ...WEIGHTED_SELECTION, min_size: SHARED.min_size };

/** A mean is telling if it is so many standard deviations from that of the other nodes, and so many standard errors. */
const LEAST_DIFFERENCE = { deviations: 0.5, errors: 2 };

const MAPS = exact<List>(listOf(MAP));

export const describe = readProcedure({
  doc:
    "Yields for each community [what it is about](communities.md#what-each-community-is-about): its most central members, " +
    "the labels, property values and means that set it apart, and its strongest ties to others. Each list has at most " +
    "`top` items. `properties` limits the keys that are read.",
  args: [COVER, configArgument(DESCRIBE)],
  yields: {
    community_id: exact<Value>(ANY),
    size: INTEGER,
    central: listOf(NODE),
    labels: MAPS,
    properties: MAPS,
    means: MAPS,
    ties: MAPS,
  },
  example: `${STORE}CALL community.describe('team') YIELD community_id, size, central, ties\nRETURN community_id, size, central[0].name, ties`,
  *run(graph: BuiltinGraph, args) {
    const config = readConfig(DESCRIBE, args.config);
    const { top } = config;
    const built = yield* graph.csr(csrRequest(config));
    const { csr, ids, nodeAt } = built;
    const cover = yield* requireCover(graph, built, args.property, "ignored");
    yield* graph.view.warnings.checkNames("node property", config.properties);
    const isWanted = (key: string): boolean => config.properties?.includes(key) ?? key !== args.property;
    const { labels, values, amounts } = yield* readTraits(graph, ids, cover, isWanted);
    const traits = [labels, values].map(({ byNode, count }) => ({ byNode, count }));
    const found = yield* graph.compute("portraits", csr, { cover: bare(cover), top, traits });
    for (let group = 0; group < cover.byGroup.count; group++) {
      const size = lengthOf(cover.byGroup, group);
      const traitsOf = (kind: number, name: (trait: number) => Record<string, Value>): Value[] =>
        ranked(found.traits[kind], group, (trait, members) => {
          const elsewhere = (found.totals[kind][trait] - members) / (ids.length - size);
          return mapOf({ ...name(trait), members, share: float(members / size), share_elsewhere: float(elsewhere) });
        });
      yield size < config.min_size
        ? undefined
        : {
            community_id: cover.valueOf(group),
            size,
            central: ranked(found.central, group, nodeAt),
            labels: traitsOf(0, (trait) => ({ label: labels.valueOf(trait) })),
            properties: traitsOf(1, (trait) => {
              const [key, value] = values.valueOf(trait) as List;
              return { key, value };
            }),
            means: tellingMeans(amounts, group).slice(0, top),
            ties: ranked(found.ties, group, (other, weight) =>
              mapOf({ community_id: cover.valueOf(other), weight: float(weight) }),
            ),
          };
    }
  },
});

function ranked<Item>(
  { starts, items, amounts }: Rankings,
  group: number,
  itemOf: (item: number, amount: number) => Item,
): Item[] {
  return Array.from(items.subarray(starts[group], starts[group + 1]), (item, i) =>
    itemOf(item, amounts[starts[group] + i]),
  );
}

function mapOf(entries: Record<string, Value>): Value {
  return new Map(Object.entries(entries));
}

/** The most different first. */
function tellingMeans(amounts: ReadonlyMap<string, Amounts>, group: number): Value[] {
  const telling: { difference: number; entry: Value }[] = [];
  for (const [key, { count, mean: overall, squares, sums, counts }] of amounts) {
    const [inside, outside] = [counts[group], count - counts[group]];
    const mean = sums[group] / inside;
    const elsewhere = overall - ((mean - overall) * inside) / outside;
    const difference = Math.abs(mean - elsewhere) / Math.sqrt(squares / count);
    const least = Math.max(LEAST_DIFFERENCE.deviations, LEAST_DIFFERENCE.errors * Math.sqrt(1 / inside + 1 / outside));
    if (inside > 1 && squares > 0 && difference >= least && difference < Infinity)
      telling.push({ difference, entry: mapOf({ key, mean: float(mean), mean_elsewhere: float(elsewhere) }) });
  }
  return telling.sort((a, b) => b.difference - a.difference).map(({ entry }) => entry);
}
