import { WholeFloat, type Value } from "../../../core/values/value.ts";
import type { Deferrable, Pacer } from "../sliced/pace.ts";
import { IdMap } from "./id-map.ts";
import { Account, type Holder } from "./account.ts";
import { KeyTable } from "./key-table.ts";
import { int32Array } from "./slab.ts";

/** The bitmap takes no more than this for each integer in the set, which is about what hashing it would take. */
const BITS_PER_KEY = 256;
/** A smaller set gains nothing from a bitmap. */
const FEWEST_KEYS = 64;
/** Copying a bitmap of this size fits in a slice. */
const MOST_BITS = 1 << 26;
const NO_BITS = new Int32Array(0);

/**
 * The values that DISTINCT has seen. Integers that lie close together, as ids do, take a bit each. Those that the bitmap
 * may yet reach wait in a table of their own, and any other value is hashed.
 */
export class DistinctSet {
  readonly #hashed: KeyTable;
  readonly #account: Account;
  #waiting: IdMap | undefined;
  #bits = NO_BITS;
  /** The bitmap covers the integers from 0 up to this. */
  #end = 0;
  /** The integers in the bitmap, and those that wait. */
  #count = 0;

  constructor(holder: Holder) {
    this.#hashed = new KeyTable(holder);
    this.#account = new Account(holder);
  }

  /** True if the key is new. */
  add(key: Value): boolean {
    const number = key instanceof WholeFloat ? key.value : key;
    if (typeof number !== "number" || (number & (MOST_BITS - 1)) !== number) return this.#hashed.add(key);
    if (number >= this.#end) return this.#addBeyondBitmap(number | 0);
    const word = this.#bits[number >> 5];
    if ((word & (1 << number)) !== 0) return false;
    this.#bits[number >> 5] = word | (1 << number);
    this.#count++;
    return true;
  }

  /** `add` for a key that may be large. */
  addPaced(key: Value, pacer: Pacer): Deferrable<boolean> {
    return typeof key === "number" || key instanceof WholeFloat ? this.add(key) : this.#hashed.addPaced(key, pacer);
  }

  clear(): void {
    this.#hashed.clear();
    this.#account.clear();
    this.#waiting = undefined;
    this.#bits = NO_BITS;
    this.#end = this.#count = 0;
  }

  #addBeyondBitmap(number: number): boolean {
    const waiting = (this.#waiting ??= new IdMap(this.#account));
    if (waiting.has(number)) return false;
    waiting.add(number, 0);
    const end = 1 << (32 - Math.clz32(number | (FEWEST_KEYS * BITS_PER_KEY - 1)));
    if (end <= ++this.#count * BITS_PER_KEY) this.#growTo(end, waiting);
    return true;
  }

  #growTo(end: number, waiting: IdMap): void {
    this.#account.hold((end - this.#end) / 8);
    const bits = int32Array(end / 32);
    bits.set(this.#bits);
    for (let i = 0; i < waiting.size; i++) {
      const number = waiting.keyAt(i);
      if (number < end) bits[number >> 5] |= 1 << number;
    }
    this.#bits = bits;
    this.#end = end;
  }
}
