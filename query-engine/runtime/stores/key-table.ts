/**
 * Numbers distinct keys in order of first appearance, for DISTINCT, grouping and joins.
 *
 * Any key can be hashed, and two kinds have a shorter way. Integers that lie close together, as ids and years do, index an
 * array. Strings that recur are remembered by a `TextMemo`.
 */
import type { Task } from "../../../core/task.ts";
import { equivalent } from "../../../core/values/compare.ts";
import { hashValue } from "../../../core/values/hash.ts";
import { isMoment } from "../../../core/values/temporal.ts";
import { WholeFloat, type Value } from "../../../core/values/value.ts";
import { orderSliced } from "../sliced/compare.ts";
import { hashSliced } from "../sliced/hash.ts";
import { Pace, weigh, type Deferrable, type Pacer } from "../sliced/pace.ts";
import type { Account, Holder } from "./account.ts";
import { HashShards } from "./hash-shards.ts";
import { LONGEST_REMEMBERED, TextMemo } from "./text-memo.ts";
import { ValueBuffer } from "./value-buffer.ts";

const SLOT_WORDS = 2;
/** A slot of two 32-bit words, in a shard that is a quarter to a half full. */
const BYTES_PER_KEY = 24;
/** A table that is searched less often gains nothing from a shorter way. */
const FEWEST_SEARCHES = 128;
/** The array may always be this long, and otherwise may have so many places for each key. */
const SMALL_KEYS = 4096;
const PLACES_PER_KEY = 32;
/** Copying an array of this length fits in a slice. */
const MOST_PLACES = 1 << 22;
const NO_PLACES = new Int32Array(0);
/** `codeOf` gives any smaller integer from 0 up as it is. */
const OWN_CODES = 2 ** 31;

export class KeyTable {
  readonly account: Account;
  readonly #keys: ValueBuffer;
  readonly #shards = new HashShards(SLOT_WORDS);
  /** By integer, its number plus 1. One that was hashed before the array reached it is copied here when it is next sought. */
  #byInteger = NO_PLACES;
  #texts: TextMemo | undefined;
  #searches = 0;
  /** No two 32-bit integers share a hash, so while this holds no key has to be read. */
  #onlyInt32 = true;

  constructor(holder: Holder) {
    this.#keys = new ValueBuffer(holder);
    this.account = this.#keys.account;
  }

  get size(): number {
    return this.#keys.length;
  }

  keyOf(number: number): Value {
    return this.#keys.get(number);
  }

  /** True if the key is new. */
  add(key: Value): boolean {
    const { size } = this;
    return this.numberOf(key) === size;
  }

  /** `add` for a key that may be large. */
  addPaced(key: Value, pacer: Pacer): Deferrable<boolean> {
    return isLight(key, pacer) ? this.add(key) : pacer.defer(this.#addSliced(key));
  }

  /** Adds the key if it is new. */
  numberOf(key: Value): number {
    // Kept this short so that V8 inlines it into a query's loops.
    const known = typeof key === "number" ? this.#indexed(key) : -1;
    return known >= 0 ? known : this.#search(key, true);
  }

  /** `numberOf` for a key that may be large. */
  numberOfPaced(key: Value, pacer: Pacer): Deferrable<number> {
    return isLight(key, pacer) ? this.numberOf(key) : pacer.defer(this.#numberOfSliced(key));
  }

  /** The key's number, or -1. */
  find(key: Value): number {
    const known = typeof key === "number" ? this.#indexed(key) : -1;
    return known >= 0 ? known : this.#search(key, false);
  }

  /** A 32-bit integer that only equivalent keys share, for a `TupleTable`. Most integers need no entry here. */
  codeOf(key: Value, pacer: Pacer): Deferrable<number> {
    const plain = typeof key === "object" && key instanceof WholeFloat ? key.value : key;
    if (typeof plain === "number" && plain >>> 0 === plain && plain < OWN_CODES) return plain | 0;
    return isLight(key, pacer) ? ~this.#search(key, true) : pacer.defer(this.#codeOfSliced(key));
  }

  clear(): void {
    if (this.size === 0) return;
    this.#keys.clear();
    this.#shards.clear();
    this.#byInteger = NO_PLACES;
    this.#texts = undefined;
    this.#searches = 0;
    this.#onlyInt32 = true;
  }

  #indexed(key: number): number {
    const numbers = this.#byInteger;
    return key >>> 0 === key && key < numbers.length ? numbers[key | 0] - 1 : -1;
  }

  #search(key: Value, mayAdd: boolean): number {
    if (typeof key === "string" && key.length <= LONGEST_REMEMBERED) {
      const known = this.#texts === undefined ? undefined : this.#texts.get(key);
      if (known !== undefined && known >= 0) return known;
      return !mayAdd && known === ~this.size ? -1 : this.#searchText(key, mayAdd);
    }
    const integer = key instanceof WholeFloat ? key.value : key;
    if (typeof integer === "number" && integer >>> 0 === integer) {
      if (integer < this.#byInteger.length || (mayAdd && this.#growTo(integer)))
        return this.#searchInteger(key, integer, mayAdd);
    }
    const hash = hashValue(key);
    const number = this.#findHashed(key, hash);
    return number >= 0 || !mayAdd ? number : this.#insert(key, hash);
  }

  #searchText(text: string, mayAdd: boolean): number {
    const hash = hashValue(text);
    const number = this.#findHashed(text, hash);
    if (number < 0 && mayAdd) return this.#insert(text, hash);
    if (this.#texts === undefined && this.#isBusy()) this.#texts = new TextMemo(this.account);
    this.#texts?.remember(text, number < 0 ? ~this.size : number);
    return number;
  }

  #searchInteger(key: Value, integer: number, mayAdd: boolean): number {
    let number = this.#indexed(integer);
    if (number < 0) number = this.#findHashed(key, hashValue(integer));
    if (number < 0 && mayAdd) {
      number = this.size;
      this.#keys.push(key);
    }
    this.#byInteger[integer | 0] = number + 1;
    return number;
  }

  /** False if the table has too few keys for an array that reaches `integer`. */
  #growTo(integer: number): boolean {
    if (integer >= MOST_PLACES || !this.#isBusy()) return false;
    const length = 1 << (32 - Math.clz32(integer | 255));
    if (length > SMALL_KEYS && length > this.size * PLACES_PER_KEY) return false;
    this.account.hold((length - this.#byInteger.length) * Int32Array.BYTES_PER_ELEMENT);
    const numbers = new Int32Array(length);
    numbers.set(this.#byInteger);
    this.#byInteger = numbers;
    return true;
  }

  /** Counts a search. An empty table takes no memory, since `clear` would not give it back. */
  #isBusy(): boolean {
    return this.#searches === FEWEST_SEARCHES || (this.size > 0 && ++this.#searches === FEWEST_SEARCHES);
  }

  #findHashed(key: Value, hash: number): number {
    const shard = this.#shards.shardOf(hash);
    const { words, mask } = shard;
    if (typeof key !== "number" || (key | 0) !== key) this.#onlyInt32 = false;
    for (let at = shard.firstSlot(hash); words[at + 1] !== 0; at = (at + SLOT_WORDS) & mask) {
      const number = words[at + 1] - 1;
      if (words[at] === hash && (this.#onlyInt32 || equivalent(this.#keys.get(number), key))) return number;
    }
    return -1;
  }

  #insert(key: Value, hash: number): number {
    this.account.hold(BYTES_PER_KEY);
    this.#keys.push(key);
    const shard = this.#shards.shardOf(hash);
    const at = shard.freeSlot(hash);
    shard.words[at] = hash;
    shard.words[at + 1] = this.size;
    this.#shards.noteAdded(shard, hash);
    return this.size - 1;
  }

  /** A small key comes here too when the slice is over. */
  *#numberOfSliced(key: Value): Task<number> {
    const pace = new Pace();
    if (pace.affords(weigh(key))) return this.numberOf(key);
    const hash = yield* hashSliced(key, pace);
    const shard = this.#shards.shardOf(hash);
    const { words, mask } = shard;
    this.#onlyInt32 = false;
    for (let at = shard.firstSlot(hash); words[at + 1] !== 0; at = (at + SLOT_WORDS) & mask) {
      const number = words[at + 1] - 1;
      if (words[at] === hash && (yield* orderSliced(this.#keys.get(number), key, pace)) === 0) return number;
    }
    return this.#insert(key, hash);
  }

  *#addSliced(key: Value): Task<boolean> {
    const { size } = this;
    return (yield* this.#numberOfSliced(key)) === size;
  }

  *#codeOfSliced(key: Value): Task<number> {
    return ~(yield* this.#numberOfSliced(key));
  }
}

function isLight(key: Value, pacer: Pacer): boolean {
  return (
    typeof key === "number" ||
    (typeof key === "string" && key.length <= LONGEST_REMEMBERED) ||
    isMoment(key) ||
    pacer.affords(weigh(key))
  );
}
