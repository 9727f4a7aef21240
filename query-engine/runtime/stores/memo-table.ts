/** The rows that a look-up has found from each node. Rows are numbered in order of arrival, so a node's are consecutive. */
import type { Holder } from "./account.ts";
import { doubled } from "./growth.ts";
import { NodeMap } from "./node-map.ts";
import { ValueBuffer } from "./value-buffer.ts";

const FIRST_LENGTH = 16;

export class MemoTable {
  /** The ids that the rows carry, row after row. Their other values lie in `values` in the same way. */
  ids = new Int32Array(FIRST_LENGTH);
  readonly values: ValueBuffer;
  /** The rows of the i-th node that was looked up are those from `starts[i]` up to `starts[i + 1]`. */
  starts = new Float64Array(FIRST_LENGTH);
  /** A null node has the id -1, so the keys are one higher than the ids. */
  readonly #places: NodeMap;
  #nodeCount = 0;
  #idCount = 0;

  constructor(private readonly holder: Holder) {
    this.values = new ValueBuffer(holder);
    this.#places = new NodeMap(holder);
  }

  clear(): void {
    this.values.clear();
    this.#places.clear();
    this.#nodeCount = this.#idCount = 0;
  }

  /** The node's place in `starts`, or `NONE` if it has yet to be looked up. */
  find(node: number): number {
    return this.#places.get(node + 1);
  }

  /** Gives the place of a node that was not found. The rows that are added next are its own. */
  open(node: number): number {
    const place = this.#nodeCount++;
    if (place + 1 === this.starts.length) this.starts = doubled(this.starts, this.holder);
    this.starts[place + 1] = this.starts[place];
    this.#places.add(node + 1, place);
    return place;
  }

  addRow(): void {
    this.starts[this.#nodeCount]++;
  }

  addId(id: number): void {
    if (this.#idCount === this.ids.length) this.ids = doubled(this.ids, this.holder);
    this.ids[this.#idCount++] = id;
  }
}
