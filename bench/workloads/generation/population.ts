import { Sampler } from "./sampler.ts";

/**
 * The ids 0 to `size - 1`, of which some are picked far more often than others. Each belongs to a community. Picks
 * within a community give a graph locality, and picks among all give it hubs. An id says nothing of either.
 */
export class Population {
  readonly #byRank: Int32Array;
  readonly #rankOf: Int32Array;

  constructor(
    readonly size: number,
    private readonly skew: number,
    private readonly communities: number,
  ) {
    this.#byRank = new Sampler(size).permutation(new Int32Array(size));
    this.#rankOf = new Int32Array(size);
    for (const [rank, id] of this.#byRank.entries()) this.#rankOf[id] = rank;
  }

  /** The most popular id has rank 0. */
  atRank(rank: number): number {
    return this.#byRank[rank];
  }

  /** From 1 for the most popular id down to 0. */
  popularityOf(id: number): number {
    return 1 - this.#rankOf[id] / this.size;
  }

  communityOf(id: number): number {
    return this.#rankOf[id] % this.communities;
  }

  pick(random: Sampler, skew = this.skew): number {
    return this.#byRank[random.skewed(this.size, skew)];
  }

  /** Picks within the community with the probability `locality`, and otherwise among all. */
  pickNear(random: Sampler, community: number, locality: number, skew = this.skew): number {
    if (!random.chance(locality)) return this.pick(random, skew);
    const members = Math.floor(this.size / this.communities);
    return this.#byRank[(community % this.communities) + this.communities * random.skewed(members, skew)];
  }
}
