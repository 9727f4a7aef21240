/** A seeded generator: a Weyl sequence passed through the 32-bit finaliser of MurmurHash3. Its period is 2^32. */
export class Random {
  #state: number;

  /** `seed` is any safe integer. */
  constructor(seed: number) {
    this.#state = mix(mix(seed | 0) ^ Math.floor(seed / 2 ** 32));
  }

  /** In [0, 1). */
  fraction(): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return (mix(this.#state) >>> 0) / 2 ** 32;
  }

  /** An integer in [0, bound). */
  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  /** Fills `order` with 0..length-1 in a random order. */
  permutation(order: Int32Array): Int32Array {
    for (let i = 0; i < order.length; i++) {
      const j = this.below(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  /** Puts the items from `from` up to `to` in a random order. */
  shuffle(items: Int32Array, from: number, to: number): void {
    for (let i = from + 1; i < to; i++) {
      const j = from + this.below(i + 1 - from);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
  }
}

function mix(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
