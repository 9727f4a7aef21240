/** Measures of communities that are stored in a node property, or given as a list. */
import { argumentError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { OBJECT_BYTES } from "../../../core/values/size.ts";
import { float, type List, type Value } from "../../../core/values/value.ts";
import type { Model } from "../../algorithms/community/general/model.ts";
import { agreement, type Agreement } from "../../algorithms/community/judging/agreement.ts";
import { FEATURE_NAMES, FEATURE_ROW } from "../../algorithms/community/judging/features.ts";
import type { Totals } from "../../algorithms/community/judging/totals.ts";
import { asPartition, lengthOf, restricted } from "../../algorithms/cover.ts";
import {
  ANY,
  exact,
  FLOAT,
  INTEGER,
  listOf,
  MAP,
  NODE,
  nullable,
  readProcedure,
  STRING,
  type BuiltCsr,
  type BuiltinGraph,
} from "../../builtin-sdk/index.ts";
import { configArgument, count, csrRequest, readConfig, SELECTION, SHARED, WEIGHTED_SELECTION } from "./config.ts";
import { isPlain, modelOf, OBJECTIVE, objectiveRequest, type ObjectiveConfig } from "./objective.ts";
import { bare, COVER, requireCover, type StoredCover } from "./stored-cover.ts";
import { PARTITION, STORE, type Unassigned } from "./stored-partition.ts";

const QUALITY = { ...OBJECTIVE, ...WEIGHTED_SELECTION, resolution: SHARED.resolution };

type Measured = Readonly<{ built: BuiltCsr; cover: StoredCover; totals: Totals; model: Model | undefined }>;

function* measure(
  graph: BuiltinGraph,
  given: string | List,
  config: ObjectiveConfig,
  unassigned: Unassigned,
): Task<Measured> {
  const request = objectiveRequest(config);
  const built = yield* graph.csr(request);
  const model = isPlain(config) ? undefined : yield* modelOf(graph, built, config);
  const cover = yield* requireCover(graph, built, given, unassigned);
  const { csr } = model ? yield* graph.csr({ ...request, direction: "both", withEdges: false }) : built;
  const arcs = config.directed ? built.csr : undefined;
  const totals = yield* graph.compute("groupTotals", csr, { groups: cover.byGroup, arcs, sides: model?.sides });
  return { built, cover, totals, model };
}

export const quality = readProcedure({
  doc:
    "Yields the modularity Q of some communities, and Q / (1 - 1/k) if there are k, which is null under two. Q is the " +
    "value of the objective that the config describes. A node without the property counts as alone for Q, and is not " +
    "among the communities. A node in several [belongs to each in part](communities.md#communities-that-overlap).",
  args: [COVER, configArgument(QUALITY)],
  yields: { modularity: FLOAT, normalized_modularity: nullable(FLOAT), communities: INTEGER, average_density: FLOAT },
  example: `${STORE}CALL community.quality('team') YIELD modularity, normalized_modularity, communities\nRETURN *`,
  *run(graph: BuiltinGraph, args) {
    const config = readConfig(QUALITY, args.config);
    const { built, cover, totals, model } = yield* measure(graph, args.property, config, "alone");
    const modularity = yield* graph.compute("score", built.csr, {
      cover: bare(cover),
      model,
      resolution: config.resolution,
    });
    const communities = cover.byGroup.count;
    yield {
      modularity,
      normalized_modularity: communities < 2 ? null : modularity / (1 - 1 / communities),
      communities,
      average_density: totals.densities.reduce((sum, each) => sum + each, 0) / (communities || 1),
    };
  },
});

const SUMMARY = { ...OBJECTIVE, ...WEIGHTED_SELECTION, min_size: SHARED.min_size };

export const summary = readProcedure({
  doc:
    "Yields a row for each community. `density` is the share of its pairs of members that are adjacent: of ordered pairs " +
    "if it is `directed`, and of those across the sides for `objective: 'bipartite'`. `conductance` is the weight that " +
    "leaves it, over the lesser of its own volume and that of the rest. It ignores direction, signs and the weights of `layers`.",
  args: [COVER, configArgument(SUMMARY)],
  yields: {
    community_id: exact<Value>(ANY),
    size: INTEGER,
    members: listOf(NODE),
    inner_edges: INTEGER,
    outer_edges: INTEGER,
    density: FLOAT,
    conductance: FLOAT,
  },
  example: `${STORE}CALL community.summary('team') YIELD community_id, size, density, conductance\nRETURN *`,
  *run(graph: BuiltinGraph, args) {
    const config = readConfig(SUMMARY, args.config);
    const { built, cover, totals } = yield* measure(graph, args.property, config, "ignored");
    const { count, starts, members } = cover.byGroup;
    const { used } = graph.memory;
    for (let group = 0; group < count; group++) {
      const size = lengthOf(cover.byGroup, group);
      yield size < config.min_size
        ? undefined
        : {
            community_id: cover.valueOf(group),
            size,
            members: yield* graph.buildList(size, OBJECT_BYTES, (i) => built.nodeAt(members[starts[group] + i])),
            inner_edges: totals.innerEdges[group],
            outer_edges: totals.outerEdges[group],
            density: totals.densities[group],
            conductance: totals.conductances[group],
          };
      // The row is the query's to count from here on.
      graph.memory.used = used;
    }
  },
});

const COMPARE = { labels: SELECTION.labels };

export const compare = readProcedure({
  doc:
    "Yields the normalised mutual information and the adjusted Rand index of two partitions, over the `nodes` that have " +
    "both properties. Each is 1 for equal partitions and near 0 for unrelated ones. If communities " +
    "[overlap](communities.md#communities-that-overlap), they are the overlapping NMI and the omega index.",
  args: [{ ...COVER, name: "first" }, { name: "second", type: PARTITION }, configArgument(COMPARE)],
  yields: { nmi: FLOAT, adjusted_rand: FLOAT, nodes: INTEGER },
  example: `${STORE}CALL community.compare('team', 'name') YIELD nmi, adjusted_rand\nRETURN nmi, adjusted_rand`,
  *run(graph: BuiltinGraph, args) {
    const built = yield* graph.csr(csrRequest({ ...readConfig(COMPARE, args.config), relationship_types: [] }));
    const first = yield* requireCover(graph, built, args.first, "ignored");
    const second = yield* requireCover(graph, built, args.second, "ignored");
    const { nmi, adjustedRand, nodes } = yield* agreementOf(graph, built, first, second);
    if (nodes === 0 && first.byGroup.count > 0)
      throw argumentError(
        typeof args.first === "string" && typeof args.second === "string"
          ? `No node has both '${args.first}' and '${args.second}'. Store both partitions on the same nodes.`
          : "The partitions have no node in common. Give two partitions of the same nodes.",
      );
    yield { nmi, adjusted_rand: adjustedRand, nodes };
  },
});

function* agreementOf(
  graph: BuiltinGraph,
  { csr }: BuiltCsr,
  first: StoredCover,
  second: StoredCover,
): Task<Agreement> {
  const { memory } = graph;
  const counted = memory.shared<Uint8Array>(Uint8Array, csr.nodeCount);
  for (let node = 0; node < counted.length; node++) counted[node] = first.isGiven[node] & second.isGiven[node];
  if (first.isPartition && second.isPartition)
    return yield* agreement(asPartition(first, memory), asPartition(second, memory), memory);
  const covers = { first: restricted(first, counted, memory), second: restricted(second, counted, memory) };
  const { nmi, omega } = yield* graph.compute("coverAgreement", csr, { counted, ...covers });
  return { nmi, adjustedRand: omega, nodes: counted.reduce((sum, each) => sum + each, 0) };
}

const FEATURES = { ...SELECTION, min_size: SHARED.min_size, class: count(null, -(2 ** 31) + 1) };

export const features = readProcedure({
  doc:
    "Yields the [38 structural features](communities.md#features) of each community, as a map and as a line for LibSVM, " +
    "which starts with `class` if that is set. `log_treesum` is the natural logarithm of `treesum`.",
  args: [COVER, configArgument(FEATURES)],
  yields: { community_id: exact<Value>(ANY), features: exact<Value>(MAP), libsvm: STRING, log_treesum: FLOAT },
  example: `${STORE}CALL community.features('team', {class: 1}) YIELD features, libsvm\nRETURN features.diameter, libsvm`,
  *run(graph: BuiltinGraph, args) {
    const config = readConfig(FEATURES, args.config);
    const built = yield* graph.csr(csrRequest(config));
    const cover = yield* requireCover(graph, built, args.property, "ignored");
    const rows = yield* graph.compute("communityFeatures", built.csr, { groups: cover.byGroup });
    for (let group = 0; group < cover.byGroup.count; group++) {
      const row = rows.subarray(group * FEATURE_ROW, (group + 1) * FEATURE_ROW);
      const pairs = FEATURE_NAMES.map((_, i) => `${i}:${row[i]}`);
      yield row[0] < config.min_size
        ? undefined
        : {
            community_id: cover.valueOf(group),
            features: new Map(FEATURE_NAMES.map((name, i) => [name, float(row[i])])),
            libsvm: (config.class === null ? pairs : [config.class, ...pairs]).join(" "),
            log_treesum: row[FEATURE_NAMES.length],
          };
    }
  },
});
