import { SHARED } from "./config.ts";
import { communityMethod } from "./method.ts";

export const sbm = communityMethod({
  doc:
    "The groups of the degree-corrected stochastic block model that describes the graph most briefly. It finds their " +
    "number itself, and gives one group for a random graph. The members of a group link to the same groups, which need " +
    "not be their own. Parallel relationships count, and weights do not. It also tries a run that starts from `initial`.",
  example: "CALL community.sbm() YIELD node, community_id\nRETURN community_id, collect(node.name)",
  settings: { restarts: SHARED.restarts },
  isUnweighted: true,
  detect: ({ graph, csr, initial, config: { seed, restarts } }) =>
    graph.compute("blockModel", csr, { seed, initial, restarts: restarts ?? undefined }),
});
