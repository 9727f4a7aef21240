/** Leiden at more than one scale. */
import { argumentError } from "../../../core/errors.ts";
import type { StableRange } from "../../algorithms/community/general/resolutions.ts";
import { DEFAULT_THETA } from "../../algorithms/community/multilevel/leiden.ts";
import { groupSizes } from "../../algorithms/partition.ts";
import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NODE,
  nullable,
  readProcedure,
  type BuiltinGraph,
  type Csr,
} from "../../builtin-sdk/index.ts";
import {
  amount,
  choice,
  configArgument,
  count,
  csrRequest,
  readMethodConfig,
  SHARED,
  WEIGHTED_SELECTION,
} from "./config.ts";
import { isPlain, modelOf, OBJECTIVE, objectiveRequest } from "./objective.ts";

const { resolution, restarts, max_iterations, seed } = SHARED;

const HIERARCHY = {
  max_size: count(10),
  objective: {
    ...choice("modularity", ["modularity", "cpm"]),
    expected: "'modularity' or 'cpm' here. For the other objectives, use community.leiden, which takes 'max_size' too",
  },
  resolution,
  theta: amount(DEFAULT_THETA),
  restarts,
  max_iterations,
  ...WEIGHTED_SELECTION,
  seed,
};

export const hierarchy = readProcedure({
  doc:
    "Leiden's communities at level 0, and below each one of more than `max_size` nodes the communities that Leiden finds " +
    "inside it. Yields a row for each community of each node, level by level. Ids are unique across levels. Each node is " +
    "in exactly one leaf, and no leaf is larger than `max_size`: a community that has no parts of its own, such as a " +
    "clique, is cut to that size. The other keys are as for `community.leiden`, but `max_iterations` is by default 2 " +
    "at level 0 and 1 below it.",
  args: [configArgument(HIERARCHY)],
  yields: { node: NODE, level: INTEGER, community_id: INTEGER, parent_id: nullable(INTEGER), is_leaf: BOOLEAN },
  example:
    "CALL community.hierarchy({max_size: 2}) YIELD node, level, community_id, parent_id, is_leaf\n" +
    "RETURN level, community_id, parent_id, is_leaf, collect(node.name)",
  *run(graph: BuiltinGraph, args) {
    const config = readMethodConfig(HIERARCHY, args.config);
    const { csr, nodeAt } = yield* graph.csr(csrRequest(config));
    const { max_size: maxSize, objective, resolution, theta, seed } = config;
    const effort = { restarts: config.restarts ?? undefined, maxIterations: config.max_iterations ?? undefined };
    const levels = yield* graph.compute("nestedCommunities", csr, {
      maxSize,
      objective,
      resolution,
      theta,
      seed,
      ...effort,
    });
    const latestId = graph.memory.float64(csr.nodeCount);
    let firstId = 0;
    for (const [level, found] of levels.entries()) {
      const sizes = groupSizes(found, graph.memory);
      for (let i = 0; i < found.nodes.length; i++) {
        const [index, group] = [found.nodes[i], found.groupOf[i]];
        const parent_id = level === 0 ? null : latestId[index];
        const community_id = (latestId[index] = firstId + group);
        yield { node: nodeAt(index), level, community_id, parent_id, is_leaf: sizes[group] <= maxSize };
      }
      firstId += found.count;
      graph.memory.release(sizes);
    }
  },
});

const ROUNDING = 1e-9;
const DEFAULT_RANGE = { least: 0.1, most: 10 };

const RESOLUTIONS = {
  min_resolution: amount(null, 1e-30, 1e30),
  max_resolution: amount(null, 1e-30, 1e30),
  steps: count(21, 2, 1000),
  similarity: amount(0.95, 0, 1),
  restarts,
  ...OBJECTIVE,
  ...WEIGHTED_SELECTION,
  seed,
};

export const resolutions = readProcedure({
  doc:
    "Yields the ranges of `resolution` over which Leiden's communities stay the same, in rising order. It runs Leiden " +
    "`steps` times from `min_resolution` to `max_resolution`: by default from 0.1 to 10, and for `objective: 'cpm'` from " +
    "0.1 to 1000 times the graph's density. Partitions whose NMI is at least `similarity` count as the same. " +
    "`resolution` is a value to use, and `communities` and `quality` are what it gives. `modularity` is the same " +
    "partition's value at a resolution of 1. `stability` is the range's share of the whole, on a logarithmic scale. " +
    "The `recommended` range is the most stable one that neither joins all that is connected nor leaves every node alone, " +
    "and is no worse than chance.",
  args: [configArgument(RESOLUTIONS)],
  yields: {
    min_resolution: FLOAT,
    max_resolution: FLOAT,
    resolution: FLOAT,
    communities: INTEGER,
    quality: FLOAT,
    modularity: FLOAT,
    stability: FLOAT,
    recommended: BOOLEAN,
  },
  example: "CALL community.resolutions() YIELD resolution, communities, recommended\nRETURN *",
  *run(graph: BuiltinGraph, args) {
    const config = readMethodConfig(RESOLUTIONS, args.config);
    const built = yield* graph.csr(objectiveRequest(config));
    const { csr } = built;
    if (csr.nodeCount === 0) return;
    const model = isPlain(config) ? undefined : yield* modelOf(graph, built, config);
    const defaults = config.objective === "cpm" ? pottsRange(csr, config.directed) : DEFAULT_RANGE;
    const [least, most] = [config.min_resolution ?? defaults.least, config.max_resolution ?? defaults.most];
    if (least >= most)
      throw argumentError(`The 'min_resolution' of ${least} must be below the 'max_resolution' of ${most}. Set both.`);
    const { steps, similarity, seed } = config;
    const options = { model, least, most, steps, similarity, seed, restarts: config.restarts ?? undefined };
    const ranges = yield* graph.compute("stableRanges", csr, options);
    const stabilityOf = (range: StableRange): number => Math.log(range.most / range.least) / Math.log(most / least);
    const rankOf = (range: StableRange): number =>
      stabilityOf(range) - +range.isTrivial - 2 * +(range.standardQuality < -ROUNDING);
    const best = ranges.reduce((a, b) => (rankOf(b) > rankOf(a) ? b : a));
    for (const range of ranges) {
      yield {
        min_resolution: range.least,
        max_resolution: range.most,
        resolution: range.resolution,
        communities: range.communities,
        quality: range.quality,
        modularity: range.standardQuality,
        stability: stabilityOf(range),
        recommended: range === best,
      };
    }
  },
});

/** For CPM the resolution is a density, so the range follows that of the graph. The CSR has each edge once. */
function pottsRange({ nodeCount, targets, weights }: Csr, directed: boolean): typeof DEFAULT_RANGE {
  const weight = weights?.reduce((sum, each) => sum + each, 0) ?? targets.length;
  const density = Math.min(1e27, ((directed ? 1 : 2) * weight) / nodeCount ** 2) || 1;
  return { least: 0.1 * density, most: 1000 * density };
}
