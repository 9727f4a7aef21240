/**
 * The build side of a hash join. It keeps only a hash of each row's keys, so whoever searches it must test them.
 *
 * A row is a record of integers: its hash, its number, and the ids that it carries. Its other values lie in `values`, by
 * that number. `finish` sorts the records by bucket, so a search reads one stretch of memory, in the order of arrival.
 */
import type { Task } from "../../../core/task.ts";
import { hashValue, mix } from "../../../core/values/hash.ts";
import type { Value } from "../../../core/values/value.ts";
import { weigh, type Pacer } from "../sliced/pace.ts";
import { Account, type Holder } from "./account.ts";
import { ValueBuffer } from "./value-buffer.ts";

export const JoinRecord = { Hash: 0, Row: 1, Ids: 2 } as const;

const FIRST_ROWS = 16;
const ROWS_PER_STEP = 1 << 14;
const NO_INTEGERS = new Int32Array(0);

export function joinHash(value: Value, pacer: Pacer): number {
  if (typeof value !== "number") pacer.charge(weigh(value));
  return hashValue(value);
}

export class JoinTable {
  isBuilt = false;
  /** False once a key has raised an error. Every row is then a candidate for every search. */
  isKeyed = true;
  records = NO_INTEGERS;
  /** Where the candidates of the latest search end. */
  end = 0;
  readonly values: ValueBuffer;
  readonly #account: Account;
  #starts = NO_INTEGERS;
  #width: number = JoinRecord.Ids;
  #count = 0;

  constructor(holder: Holder) {
    this.values = new ValueBuffer(holder);
    this.#account = new Account(holder);
  }

  /** Starts over, for rows that carry so many ids. */
  clear(ids: number): void {
    this.#account.clear();
    this.values.clear();
    this.records = this.#starts = NO_INTEGERS;
    this.#width = JoinRecord.Ids + ids;
    this.#count = 0;
    this.isBuilt = false;
    this.isKeyed = true;
  }

  /** Gives the place in `records` for the row's ids. */
  add(hash: number): number {
    const at = this.#count * this.#width;
    if (at === this.records.length) {
      const larger = this.#allocate(Math.max(2 * at, FIRST_ROWS * this.#width));
      larger.set(this.records);
      this.#replaceRecords(larger);
    }
    this.records[at + JoinRecord.Hash] = hash;
    this.records[at + JoinRecord.Row] = this.#count++;
    return at + JoinRecord.Ids;
  }

  /** A counting sort, which goes from the last row to the first so that each bucket fills from its end. */
  *finish(): Task {
    const [{ records }, count, width] = [this, this.#count, this.#width];
    const buckets = 1 << (32 - Math.clz32(count));
    const starts = (this.#starts = this.#allocate(buckets + 1));
    const sorted = this.#allocate(count * width);
    const bucketOf = (row: number): number => mix(records[row * width + JoinRecord.Hash]) & (buckets - 1);
    yield* inSteps(count, (from, to) => {
      for (let row = from; row < to; row++) starts[bucketOf(row)] += width;
    });
    yield* inSteps(buckets, (from, to) => {
      for (let bucket = from; bucket < to; bucket++) starts[bucket + 1] += starts[bucket];
    });
    yield* inSteps(count, (from, to) => {
      for (let row = count - 1 - from; row > count - 1 - to; row--) {
        const at = (starts[bucketOf(row)] -= width);
        for (let i = 0; i < width; i++) sorted[at + i] = records[row * width + i];
      }
    });
    this.#replaceRecords(sorted);
    this.isBuilt = true;
  }

  /** Gives where the candidates start. A null hash stands for a key that has raised an error. */
  search(hash: number | null): number {
    const starts = this.#starts;
    if (hash === null || !this.isKeyed) {
      this.end = this.records.length;
      return 0;
    }
    const bucket = mix(hash) & (starts.length - 2);
    this.end = starts[bucket + 1];
    return starts[bucket];
  }

  #allocate(length: number): Int32Array<ArrayBuffer> {
    this.#account.hold(length * Int32Array.BYTES_PER_ELEMENT);
    return new Int32Array(length);
  }

  #replaceRecords(records: Int32Array<ArrayBuffer>): void {
    this.#account.release(this.records.byteLength);
    this.records = records;
  }
}

function* inSteps(count: number, work: (from: number, to: number) => void): Task {
  for (let from = 0; from < count; from += ROWS_PER_STEP) {
    if (from > 0) yield;
    work(from, Math.min(from + ROWS_PER_STEP, count));
  }
}
