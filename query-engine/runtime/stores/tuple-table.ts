/**
 * Numbers distinct triples of 32-bit integers in order of first appearance. A key of several parts is found here by the id
 * or the `KeyTable.codeOf` of each, so no array is made for it.
 */
import { mix } from "../../../core/values/hash.ts";
import { Account, type Holder } from "./account.ts";
import { HashShards } from "./hash-shards.ts";

/** The hash, the number plus 1, and the last two parts. Given those parts, the hash tells the first. */
const SLOT_WORDS = 4;
/** A slot in a shard that is a quarter to a half full. */
const BYTES_PER_TUPLE = 48;

export class TupleTable {
  size = 0;
  readonly account: Account;
  readonly #shards = new HashShards(SLOT_WORDS);

  constructor(holder: Holder) {
    this.account = new Account(holder);
  }

  /** Adds the triple if it is new. */
  numberOf(a: number, b: number, c: number): number {
    const hash = mix((a + Math.imul(b, 0x9e3779b1) + Math.imul(c, 0x2c1b3c6d)) | 0);
    const shard = this.#shards.shardOf(hash);
    const { words, mask } = shard;
    let at = shard.firstSlot(hash);
    for (; words[at + 1] !== 0; at = (at + SLOT_WORDS) & mask) {
      if (words[at] === hash && words[at + 2] === b && words[at + 3] === c) return words[at + 1] - 1;
    }
    this.account.hold(BYTES_PER_TUPLE);
    words[at] = hash;
    words[at + 1] = ++this.size;
    words[at + 2] = b;
    words[at + 3] = c;
    this.#shards.noteAdded(shard, hash);
    return this.size - 1;
  }

  /** True if the triple is new. */
  add(a: number, b: number, c: number): boolean {
    const { size } = this;
    return this.numberOf(a, b, c) === size;
  }

  clear(): void {
    if (this.size === 0) return;
    this.size = 0;
    this.#shards.clear();
    this.account.clear();
  }
}
