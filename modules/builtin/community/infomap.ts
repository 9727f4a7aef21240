import { csrRequest, SHARED, toggle } from "./config.ts";
import { communityMethod } from "./method.ts";

export const infomap = communityMethod({
  doc:
    "Communities that hold a random walk for long, by the two-level map equation. If it is `directed`, the walk " +
    "follows the direction of the relationships, and jumps with a chance of 15%.",
  example: "CALL community.infomap() YIELD node, community_id\nRETURN community_id, collect(node.name)",
  settings: { restarts: SHARED.restarts, directed: toggle(false) },
  request: (config) => ({ ...csrRequest(config), direction: config.directed ? "out" : "both" }),
  detect: ({ graph, csr, initial, config: { seed, restarts, directed } }) =>
    graph.compute("infomap", csr, { seed, initial, directed, restarts: restarts ?? undefined }),
});
