import { Sampler } from "./sampler.ts";

const CHILD_SKEW = 1.5;

/** A forest with so many nodes on each level, numbered from the roots down. Some nodes have many children, some none. */
export class Hierarchy {
  readonly size: number;
  readonly #starts = [0];
  readonly #parents: (number | null)[] = [];

  constructor(private readonly levelSizes: readonly number[]) {
    const random = new Sampler(levelSizes.length);
    for (const [level, size] of levelSizes.entries()) {
      for (let i = 0; i < size; i++)
        this.#parents.push(level === 0 ? null : this.pickOn(random, level - 1, CHILD_SKEW));
      this.#starts.push(this.#parents.length);
    }
    this.size = this.#parents.length;
  }

  parentOf(id: number): number | null {
    return this.#parents[id];
  }

  /** The roots are on level 0. */
  levelOf(id: number): number {
    return this.#starts.findLastIndex((start) => start <= id);
  }

  pickOn(random: Sampler, level: number, skew = 1): number {
    return this.#starts[level] + random.skewed(this.levelSizes[level], skew);
  }
}
