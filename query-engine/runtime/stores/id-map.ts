/**
 * A map from ids to integers that is also a stack: it remembers the order of its keys.
 *
 * It uses linear hashing, in which each addition splits one bucket. So the table is never rehashed
 * in one long pause, and clearing it takes constant time.
 *
 * @see W. Litwin, "Linear hashing: a new tool for file and table addressing", 1980.
 */
import type { Holder } from "./account.ts";
import { doubled, NONE } from "./growth.ts";

const KEY = 0;
const VALUE = 1;
const NEXT = 2;
const RECORD = 3;
const FIRST_BUCKETS = 16;
/** Up to this many keys are compared one by one, and the buckets are not kept. Most walks are that short. */
const SCANNED_KEYS = 8;

export class IdMap {
  size = 0;
  #records = new Int32Array(5 * RECORD);
  /** For each bucket, where its first record starts. */
  #heads = new Int32Array(FIRST_BUCKETS).fill(NONE);
  #buckets = FIRST_BUCKETS;
  /** One less than the least power of two above `#buckets`. */
  #mask = 2 * FIRST_BUCKETS - 1;

  constructor(private readonly context: Pick<Holder, "hold">) {}

  clear(): void {
    this.size = 0;
  }

  /** `NONE` if the key is absent. */
  get(key: number): number {
    const at = this.#find(key);
    return at === NONE ? NONE : this.#records[at + VALUE];
  }

  has(key: number): boolean {
    return this.#find(key) !== NONE;
  }

  /** The key that was added after `position` others. */
  keyAt(position: number): number {
    return this.#records[position * RECORD + KEY];
  }

  valueAt(position: number): number {
    return this.#records[position * RECORD + VALUE];
  }

  /** The key must be absent. */
  add(key: number, value: number): void {
    if (this.size === SCANNED_KEYS) this.#startHashing();
    else if (this.size === this.#buckets) this.#split();
    const at = this.size * RECORD;
    if (at === this.#records.length) this.#records = doubled(this.#records, this.context);
    this.size++;
    this.#records[at + KEY] = key;
    this.#records[at + VALUE] = value;
    if (this.size > SCANNED_KEYS) this.#link(at);
  }

  set(key: number, value: number): void {
    if (!this.replace(key, value)) this.add(key, value);
  }

  /** False if the key is absent. */
  replace(key: number, value: number): boolean {
    const at = this.#find(key);
    if (at !== NONE) this.#records[at + VALUE] = value;
    return at !== NONE;
  }

  /** Gives the value that it removes. */
  removeLast(): number {
    const records = this.#records;
    const last = --this.size * RECORD;
    if (this.size <= SCANNED_KEYS) return records[last + VALUE];
    const bucket = this.#bucketOf(records[last + KEY]);
    let at = this.#heads[bucket];
    if (at === last) {
      this.#heads[bucket] = records[last + NEXT];
    } else {
      while (records[at + NEXT] !== last) at = records[at + NEXT];
      records[at + NEXT] = records[last + NEXT];
    }
    return records[last + VALUE];
  }

  #startHashing(): void {
    this.#buckets = FIRST_BUCKETS;
    this.#mask = 2 * FIRST_BUCKETS - 1;
    for (let bucket = 0; bucket < FIRST_BUCKETS; bucket++) this.#heads[bucket] = NONE;
    for (let at = 0; at < SCANNED_KEYS * RECORD; at += RECORD) this.#link(at);
  }

  #find(key: number): number {
    if (this.size > SCANNED_KEYS) return this.#findInBucket(key);
    for (let at = (this.size - 1) * RECORD; at >= 0; at -= RECORD) if (this.#records[at + KEY] === key) return at;
    return NONE;
  }

  #findInBucket(key: number): number {
    const records = this.#records;
    let at = this.#heads[this.#bucketOf(key)];
    while (at !== NONE && records[at + KEY] !== key) at = records[at + NEXT];
    return at;
  }

  #bucketOf(key: number): number {
    const product = Math.imul(key, 0x9e3779b1);
    const bucket = (product ^ (product >>> 15)) & this.#mask;
    return bucket < this.#buckets ? bucket : bucket & (this.#mask >> 1);
  }

  #link(at: number): void {
    const bucket = this.#bucketOf(this.#records[at + KEY]);
    this.#records[at + NEXT] = this.#heads[bucket];
    this.#heads[bucket] = at;
  }

  #split(): void {
    if (this.#buckets === this.#heads.length) this.#heads = doubled(this.#heads, this.context);
    const added = this.#buckets++;
    const split = added & (this.#mask >> 1);
    if (added === this.#mask) this.#mask = 2 * added + 1;
    let at = this.#heads[split];
    this.#heads[split] = this.#heads[added] = NONE;
    while (at !== NONE) {
      const next = this.#records[at + NEXT];
      this.#link(at);
      at = next;
    }
  }
}
