import { stage, type KernelContext } from "../../kernel.ts";
import type { MemoryBudget } from "../../memory-budget.ts";
import { numberByEarliestNode, type Partition } from "../../partition.ts";
import { connectedParts } from "../primitives/connected-parts.ts";
import { coarserLevel, mergesTooFew, releaseLevel, type Level } from "../primitives/objective.ts";
import { refine, type RefiningOptions } from "./refinement.ts";

/** Leiden's way up through the levels. The communities stay as they are, and their nodes grow into larger clusters. */
export class LeidenLevels {
  level: Level;

  /** Takes over the array `communityOf`, which always has a label for each node of `level`. */
  constructor(
    private readonly finest: Level,
    public communityOf: Int32Array,
    private readonly options: RefiningOptions,
    private readonly memory: MemoryBudget,
  ) {
    this.level = finest;
  }

  /**
   * Returns the nodes of the new level, each a connected set of the former's. Returns undefined at the top,
   * where each node is a whole connected part of a community.
   */
  climb(context: KernelContext): Partition | undefined {
    const { level, memory } = this;
    const communities = numberByEarliestNode(this.communityOf, memory);
    const { length } = communities.groupOf;
    let clusters = refine(level, communities, this.options, stage(context, 0, 0.5));
    if (mergesTooFew(length, clusters.count, communities.count)) {
      memory.release(clusters.groupOf);
      clusters = connectedParts(level.graph, communities.groupOf, stage(context, 0.5, 0.5));
    }
    if (clusters.count === length) return void memory.release(clusters.groupOf);
    const coarser = coarserLevel(level, clusters, stage(context, 0.5, 1));
    const inherited = memory.shared<Int32Array>(Int32Array, clusters.count);
    for (let node = 0; node < length; node++) inherited[clusters.groupOf[node]] = communities.groupOf[node];
    this.release();
    [this.level, this.communityOf] = [coarser, inherited];
    return clusters;
  }

  release(): void {
    this.memory.release(this.communityOf);
    if (this.level !== this.finest) releaseLevel(this.level, this.memory);
  }
}
