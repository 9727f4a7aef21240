/**
 * The slots of a hash table that never stops the thread for long to grow, however many keys there are.
 *
 * Extendible hashing: the low bits of a hash choose a shard, and the high bits a slot in it. A full shard splits alone.
 * A slot is a hash, then an entry that is not 0, then any further words. The owner of the table searches the slots itself.
 */
import { int32Array } from "./slab.ts";

const FIRST_SLOTS = 8;
/** A smaller shard grows fourfold, which halves the work of moving its keys and wastes little. */
const QUICK_GROWTH_SLOTS = 2048;
const SPLIT_SLOTS = 1 << 16;
const DEEPEST_SPLIT = 16;

export class Shard {
  count = 0;
  readonly words: Int32Array;
  readonly mask: number;

  /** All of its hashes agree in their lowest `depth` bits. `width` is the words in a slot, a power of two. */
  constructor(
    slots: number,
    readonly depth: number,
    readonly width: number,
  ) {
    this.words = int32Array(width * slots);
    this.mask = width * (slots - 1);
  }

  /** The next slot to try is at `(at + width) & mask`. */
  firstSlot(hash: number): number {
    return ((hash >>> 14) | (hash << 18)) & this.mask;
  }

  freeSlot(hash: number): number {
    let at = this.firstSlot(hash);
    while (this.words[at + 1] !== 0) at = (at + this.width) & this.mask;
    return at;
  }
}

export class HashShards {
  #shards: Shard[];

  constructor(private readonly width: number) {
    this.#shards = [new Shard(FIRST_SLOTS, 0, width)];
  }

  shardOf(hash: number): Shard {
    return this.#shards[hash & (this.#shards.length - 1)];
  }

  /** Call after filling a slot of the shard. */
  noteAdded(shard: Shard, hash: number): void {
    if (2 * ++shard.count * this.width > shard.words.length) this.#grow(shard, hash);
  }

  clear(): void {
    const [first] = this.#shards;
    if (first.words.length > FIRST_SLOTS * this.width) {
      this.#shards = [new Shard(FIRST_SLOTS, 0, this.width)];
    } else {
      first.words.fill(0);
      first.count = 0;
    }
  }

  #grow({ words, depth, width }: Shard, hash: number): void {
    const slots = words.length / width;
    const splits = slots >= SPLIT_SLOTS && depth < DEEPEST_SPLIT;
    const parts = splits
      ? [0, 1].map(() => new Shard(slots, depth + 1, width))
      : [new Shard((slots < QUICK_GROWTH_SLOTS ? 4 : 2) * slots, depth, width)];
    const lastPart = parts.length - 1;
    for (let from = 0; from < words.length; from += width) {
      if (words[from + 1] === 0) continue;
      const part = parts[(words[from] >>> depth) & lastPart];
      const to = part.freeSlot(words[from]);
      for (let i = 0; i < width; i++) part.words[to + i] = words[from + i];
      part.count++;
    }
    if (splits && this.#shards.length === 1 << depth) this.#shards = this.#shards.concat(this.#shards);
    for (let i = hash & ((1 << depth) - 1); i < this.#shards.length; i += 1 << depth) {
      this.#shards[i] = parts[(i >>> depth) & lastPart];
    }
  }
}
