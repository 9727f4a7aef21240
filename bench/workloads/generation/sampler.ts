import { Random } from "../../../modules/algorithms/random.ts";

/** The distributions that the generators and the parameters are drawn from. */
export class Sampler extends Random {
  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** An integer in [least, bound). */
  between(least: number, bound: number): number {
    return least + this.below(bound - least);
  }

  /** An integer in [0, bound), by a power law: 0 has the share `bound ** (-1 / skew)`. A skew of 1 is uniform. */
  skewed(bound: number, skew: number): number {
    return Math.floor(bound * this.fraction() ** skew);
  }

  /** A skew above 1 favours the first items. */
  oneOf<Item>(items: readonly Item[], skew = 1): Item {
    return items[this.skewed(items.length, skew)];
  }

  /** By the Box-Muller transform. */
  logNormal(median: number, sigma: number): number {
    const normal = Math.sqrt(-2 * Math.log(1 - this.fraction())) * Math.cos(2 * Math.PI * this.fraction());
    return median * Math.exp(sigma * normal);
  }

  /** A whole number with the given mean. A larger `sigma` gives it a longer tail. */
  count(mean: number, sigma: number): number {
    return Math.floor(this.logNormal(mean * Math.exp(-(sigma ** 2) / 2), sigma) + this.fraction());
  }

  /** The different results of calling `pick` so many times. */
  distinct<Item>(draws: number, pick: () => Item): Item[] {
    return [...new Set(Array.from({ length: draws }, pick))];
  }
}

export function toHundredths(value: number): number {
  return Math.round(100 * value) / 100;
}
