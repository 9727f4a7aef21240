/** The methods that build a tree of merges: one procedure for a cut of each, and one for the whole tree of any. */
import { argumentError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { suggestion } from "../../../core/text/spelling.ts";
import {
  FLOAT,
  INTEGER,
  MAP,
  NODE,
  nullable,
  readProcedure,
  STRING,
  type BuiltCsr,
  type BuiltinGraph,
  type JobOptions,
} from "../../builtin-sdk/index.ts";
import { count, csrRequest, readMethodConfig, SHARED, WEIGHTED_SELECTION, type Config } from "./config.ts";
import { FORCED, forcedPairs } from "./forced-clusters.ts";
import { communityMethod } from "./method.ts";

/** Walks of 3 to 8 steps are usual. A far longer one has forgotten where it started. */
const MOST_STEPS = 1000;

const { resolution, k, seed } = SHARED;

const METHODS = {
  fast_greedy: { job: "fastGreedy", settings: { resolution, forced: FORCED } },
  girvan_newman: { job: "girvanNewman", settings: { resolution } },
  walktrap: { job: "walktrap", settings: { resolution, steps: count(4, 1, MOST_STEPS) } },
} as const;

type MethodName = keyof typeof METHODS;

type TreeConfig = Partial<
  Config<typeof METHODS.fast_greedy.settings & typeof METHODS.walktrap.settings & { k: typeof k }>
>;

function* kernelOptions(
  { resolution, k, steps, forced }: TreeConfig,
  built: BuiltCsr,
  graph: BuiltinGraph,
): Task<JobOptions<"fastGreedy"> & JobOptions<"walktrap">> {
  const pairs = forced ? yield* forcedPairs(forced, built, graph.memory) : undefined;
  return { resolution, k: k ?? undefined, steps, forced: pairs };
}

function cutMethod(name: MethodName, doc: string, config: string): ReturnType<typeof communityMethod> {
  const { job, settings } = METHODS[name];
  return communityMethod({
    doc: `${doc} The [tree](hierarchies.md) is cut at \`k\` communities, or else at its highest modularity.`,
    example: `CALL community.${name}(${config}) YIELD node, community_id\nRETURN community_id, collect(node.name)`,
    settings: { k, ...settings },
    *detect({ graph, built, config }) {
      return yield* graph.compute(job, built.csr, yield* kernelOptions(config, built, graph));
    },
  });
}

export const fast_greedy = cutMethod(
  "fast_greedy",
  "Merges the two communities that gain the most modularity, again and again. Each list of nodes in `forced` stays together.",
  "",
);

export const girvan_newman = cutMethod(
  "girvan_newman",
  "Removes the relationship of highest betweenness, again and again. It suits up to some thousands of relationships.",
  "{k: 2}",
);

export const walktrap = cutMethod(
  "walktrap",
  "Merges the communities from which random walks of `steps` steps end in the most similar places.",
  "{steps: 3}",
);

export const dendrogram = readProcedure({
  doc:
    "The whole [tree](hierarchies.md#the-dendrogram) of a method, as a row for each merge. The n nodes are the " +
    "clusters 0 to n - 1. A merge joins `left` and `right` into the new `cluster` of `size` nodes, and leaves a " +
    "number of `communities` with a `modularity`. `left_node` and `right_node` are null unless that side is one node.",
  args: [
    { name: "method", type: STRING, default: "fast_greedy", doc: "`fast_greedy`, `girvan_newman` or `walktrap`." },
    { name: "config", type: MAP, default: {}, doc: "The method's keys, other than `k`, `min_size` and `initial`." },
  ],
  yields: {
    step: INTEGER,
    cluster: INTEGER,
    left: INTEGER,
    right: INTEGER,
    left_node: nullable(NODE),
    right_node: nullable(NODE),
    size: INTEGER,
    communities: INTEGER,
    modularity: FLOAT,
  },
  example:
    "CALL community.dendrogram('fast_greedy') YIELD cluster, left, right, left_node, right_node, modularity\n" +
    "RETURN cluster, coalesce(left_node.name, left), coalesce(right_node.name, right), modularity",
  *run(graph: BuiltinGraph, args) {
    const { job, settings } = methodNamed(args.method);
    const config = readMethodConfig({ ...settings, ...WEIGHTED_SELECTION, seed }, args.config);
    const built = yield* graph.csr(csrRequest(config));
    const options = yield* kernelOptions(config, built, graph);
    const { nodeCount, left, right, sizes, modularity } = yield* graph.compute(`${job}Tree`, built.csr, options);
    const leaf = (cluster: number) => (cluster < nodeCount ? built.nodeAt(cluster) : null);
    for (let merge = 0; merge < nodeCount - 1; merge++) {
      yield {
        step: merge + 1,
        cluster: nodeCount + merge,
        left: left[merge],
        right: right[merge],
        left_node: leaf(left[merge]),
        right_node: leaf(right[merge]),
        size: sizes[merge],
        communities: nodeCount - merge - 1,
        modularity: modularity[merge + 1],
      };
    }
  },
});

function methodNamed(name: string): (typeof METHODS)[MethodName] {
  const known = Object.keys(METHODS);
  if (known.includes(name)) return METHODS[name as MethodName];
  const remedy = suggestion(name, known, `Choose from ${known.join(", ")}.`);
  throw argumentError(`There is no method '${name}' that builds a dendrogram. ${remedy}`);
}
