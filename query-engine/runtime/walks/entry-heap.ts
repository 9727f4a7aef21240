import { doubled } from "../stores/growth.ts";
import type { WalkContext } from "./walker.ts";

const KEY = 0;
const HOPS = 1;
const ENTRY = 2;
const RECORD = 3;

/** A binary heap of a tree's entries: by key, then by hops, then the earliest. */
export class EntryHeap {
  size = 0;
  /** Compares two entries whose keys are equal only by rounding. */
  refine: ((a: number, b: number) => number) | undefined;
  #records = new Float64Array(2 * RECORD);

  constructor(private readonly context: WalkContext) {}

  get least(): number {
    return this.#records[ENTRY] | 0;
  }

  clear(): void {
    this.size = 0;
    this.refine = undefined;
  }

  push(entry: number, key: number, hops: number): void {
    // The record after the last holds the item that is being placed.
    const spare = (this.size + 1) * RECORD;
    if (spare === this.#records.length) this.#records = doubled(this.#records, this.context);
    this.#records[spare + KEY] = key;
    this.#records[spare + HOPS] = hops;
    this.#records[spare + ENTRY] = entry;
    this.#raise(this.size++, this.size);
  }

  /** The hole sinks to a leaf before the last item fills it, which halves the comparisons. */
  pop(): number {
    const { least } = this;
    const last = --this.size;
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last && this.#precedes(child + 1, child)) child++;
      this.#copy(child, hole);
      hole = child;
    }
    this.#raise(hole, last);
    return least;
  }

  #raise(hole: number, item: number): void {
    for (let parent; hole > 0 && this.#precedes(item, (parent = (hole - 1) >> 1)); hole = parent) {
      this.#copy(parent, hole);
    }
    this.#copy(item, hole);
  }

  #copy(from: number, to: number): void {
    const records = this.#records;
    records[to * RECORD + KEY] = records[from * RECORD + KEY];
    records[to * RECORD + HOPS] = records[from * RECORD + HOPS];
    records[to * RECORD + ENTRY] = records[from * RECORD + ENTRY];
  }

  #precedes(first: number, second: number): boolean {
    const records = this.#records;
    const a = first * RECORD;
    const b = second * RECORD;
    if (records[a + KEY] !== records[b + KEY]) return records[a + KEY] < records[b + KEY];
    const finely = this.refine === undefined ? 0 : this.refine(records[a + ENTRY], records[b + ENTRY]);
    return (finely || records[a + HOPS] - records[b + HOPS] || records[a + ENTRY] - records[b + ENTRY]) < 0;
  }
}
