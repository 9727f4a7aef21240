import { Random } from "../../../../../modules/algorithms/random.ts";

/** Seeded choices. */
export class Draw extends Random {
  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** Both bounds are included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  /** Gives nothing if there are no items. */
  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  some<Item>(items: readonly Item[], probability: number): Item[] {
    return items.filter(() => this.chance(probability));
  }

  several<Item>(least: number, most: number, make: () => Item): Item[] {
    return Array.from({ length: this.between(least, most) }, make);
  }

  /** Calls one of the makers, in proportion to their weights. One that cannot apply has a weight of 0 or nothing. */
  oneOf<Result>(...makers: [weight: number | false | undefined, make: () => Result][]): Result {
    let point = this.fraction() * makers.reduce((sum, [weight]) => sum + (weight || 0), 0);
    return makers.find(([weight]) => (point -= weight || 0) < 0)![1]();
  }
}
