/**
 * Finds where a single node raises the objective most: in a neighbouring community or a new one.
 * With node v taken out of its community, putting it into c is worth
 *
 *     weight(v, c)  -  price * mass(v) * mass(c)
 *
 * Staying is scored the same way, so a move counts what leaving costs or saves.
 */
import type { MemoryBudget } from "../../memory-budget.ts";
import type { Level, Objective } from "../primitives/objective.ts";
import { Tally } from "../primitives/tally.ts";

/** A level's communities while its nodes move. A chooser only reads them. */
export type Standing = Level &
  Readonly<{
    objective: Objective;
    communityOf: Int32Array;
    communityMasses: Float64Array;
    sizes: Int32Array;
    /** 1 for a node that chose its community after the last move that could change its mind. */
    settled: Uint8Array;
  }>;

export const NEW_COMMUNITY = -1;

/** A gain below this share of the terms that it comes from may be a rounding error. */
const NOISE = 1e-12;

export class MoveChooser {
  readonly tally: Tally;
  /** Of the last move chosen, in units of weight. */
  gain = 0;
  /** From the node to the community chosen. */
  weight = 0;

  constructor(
    private readonly standing: Standing,
    memory: MemoryBudget,
  ) {
    this.tally = new Tally(standing.graph, standing.communityOf, memory);
  }

  /** The best community, which may be the node's own, or NEW_COMMUNITY. It leaves the node gathered in `tally`. */
  choose(node: number): number {
    const { tally } = this;
    const { communityOf, communityMasses, sizes, masses, objective } = this.standing;
    const home = communityOf[node];
    const mass = masses[node];
    const pricePerMass = objective.price * mass;
    tally.gather(node);
    const cost = sizes[home] === 1 ? 0 : pricePerMass * communityMasses[home];
    const staying = tally.inside - (cost && cost - pricePerMass * mass);
    let bestScore = staying + objective.leastGain + NOISE * (tally.inside + tally.outside + cost);
    // A score is at most the weight, which spares most sums and most reads of a mass.
    if (tally.outside <= bestScore) return home;
    let best = bestScore < 0 ? NEW_COMMUNITY : home;
    if (bestScore < 0) bestScore = 0;
    let gain = -staying;
    let bestWeight = 0;
    tally.sum(node);
    for (let i = 0, { count, labels, weightTo } = tally; i < count; i++) {
      const community = labels[i];
      const weight = weightTo[community];
      weightTo[community] = 0;
      if (weight <= bestScore) continue;
      const score = weight - pricePerMass * communityMasses[community];
      if (score <= bestScore) continue;
      best = community;
      bestWeight = weight;
      gain = score - staying;
      bestScore = score;
    }
    this.gain = gain;
    this.weight = bestWeight;
    return best;
  }

  /** What a move gains now, or 0 if too little, given the node's weights to `target`, to its own community and to all others. */
  gainOf(node: number, target: number, weight: number, inside: number, outside: number): number {
    const { communityOf, communityMasses, sizes, masses, objective } = this.standing;
    const home = communityOf[node];
    const pricePerMass = objective.price * masses[node];
    const cost = sizes[home] === 1 ? 0 : pricePerMass * communityMasses[home];
    const staying = inside - (cost && cost - pricePerMass * masses[node]);
    const score = weight - pricePerMass * communityMasses[target];
    return score > 0 && score > staying + objective.leastGain + NOISE * (inside + outside + cost) ? score - staying : 0;
  }
}
