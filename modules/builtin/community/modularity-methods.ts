import type { Task } from "../../../core/task.ts";
import { DEFAULT_THETA, type LeidenOptions } from "../../algorithms/community/multilevel/leiden.ts";
import type { CsrRequest } from "../../builtin-sdk/index.ts";
import { amount, count, SHARED } from "./config.ts";
import { FIXED, markFixed } from "./fixed-nodes.ts";
import { communityMethod, type Communities, type Detection } from "./method.ts";
import { modelOf, OBJECTIVE, objectiveRequest } from "./objective.ts";

const SETTINGS = {
  resolution: SHARED.resolution,
  restarts: SHARED.restarts,
  ...OBJECTIVE,
  max_size: count(null),
  fixed: FIXED,
};

type Config = Detection<typeof SETTINGS>["config"];

/** The quickest kernels know one undirected graph, and no limits. */
function needsModel({ objective, directed, layers, max_size, fixed }: Config): boolean {
  const isSimple = objective === "modularity" || objective === "cpm";
  return !isSimple || directed || layers !== null || max_size !== null || (fixed !== null && fixed !== false);
}

function request(config: Config): CsrRequest {
  return objectiveRequest(config, needsModel(config));
}

function* detect(
  method: "louvain" | "leiden",
  { graph, built, csr, initial, former, config }: Detection<typeof SETTINGS>,
  own: Pick<LeidenOptions, "theta" | "maxIterations"> = {},
): Task<Communities> {
  const options = {
    ...own,
    resolution: config.resolution,
    seed: config.seed,
    initial,
    restarts: config.restarts ?? undefined,
  };
  if (!needsModel(config))
    return yield* graph.compute(method, csr, {
      ...options,
      objective: config.objective === "cpm" ? "cpm" : "modularity",
    });
  const maxSize = config.max_size ?? Infinity;
  const fixed =
    config.fixed === null || config.fixed === false
      ? undefined
      : yield* markFixed(graph, built, { fixed: config.fixed, former, maxSize });
  const model = yield* modelOf(graph, built, config);
  return { fixed, ...(yield* graph.compute("generalCommunities", csr, { ...options, method, model, maxSize, fixed })) };
}

export const louvain = communityMethod({
  doc:
    "Communities of high modularity, by the Louvain method. It keeps the best of `restarts` runs: by default one, " +
    "and up to 8 on a small graph. Each run starts from `initial`. The other keys are as for `community.leiden`.",
  example:
    "CALL community.louvain({resolution: 1.0}) YIELD node, community_id\nRETURN community_id, collect(node.name)",
  settings: SETTINGS,
  request,
  detect: (detection) => detect("louvain", detection),
});

export const leiden = communityMethod({
  doc:
    "Connected communities of high modularity, by the Leiden method. It also takes " +
    "[directed, two-mode, signed and layered graphs](communities.md#start-from-your-graph). With `objective: 'cpm'` it uses the constant " +
    "Potts model, where `resolution` is the least weight for each pair of members, such as 0.05. `theta` is " +
    "the randomness of the refinement. Iterations go on while one adds 0.02% to the quality (up to 0.6% on a large graph; " +
    "0.0005 with `directed`, `layers`, `max_size`, `fixed` or a two-mode or signed objective), or, " +
    "given `max_iterations`, while one gains at all. `restarts` and `initial` are as for `community.louvain`.",
  example: "CALL community.leiden({restarts: 10}) YIELD node, community_id\nRETURN community_id, collect(node.name)",
  settings: { ...SETTINGS, theta: amount(DEFAULT_THETA), max_iterations: SHARED.max_iterations },
  request,
  detect: (detection) =>
    detect("leiden", detection, {
      theta: detection.config.theta,
      maxIterations: detection.config.max_iterations ?? undefined,
    }),
});
