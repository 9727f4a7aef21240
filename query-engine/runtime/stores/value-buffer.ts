import { sizeOf, SLOT_BYTES } from "../../../core/values/size.ts";
import type { Value } from "../../../core/values/value.ts";
import { Account, type Holder } from "./account.ts";

const CHUNK_BITS = 14;
const CHUNK_MASK = (1 << CHUNK_BITS) - 1;

/** An array in chunks, which never meets V8's cap on length and is never copied whole. */
export class ChunkedArray<Item> {
  length = 0;
  #chunks: Item[][] = [];

  push(item: Item): void {
    if ((this.length & CHUNK_MASK) === 0) this.#chunks.push([]);
    this.#chunks[this.length++ >>> CHUNK_BITS].push(item);
  }

  get(index: number): Item {
    return this.#chunks[index >>> CHUNK_BITS][index & CHUNK_MASK];
  }

  /** For an index that has an item. */
  set(index: number, item: Item): void {
    this.#chunks[index >>> CHUNK_BITS][index & CHUNK_MASK] = item;
  }

  clear(): void {
    if (this.length > 0) this.#chunks = [];
    this.length = 0;
  }
}

/** Values that an operator keeps for later, on its query's account. */
export class ValueBuffer extends ChunkedArray<Value> {
  readonly account: Account;

  constructor(holder: Holder) {
    super();
    this.account = new Account(holder);
  }

  override push(value: Value): void {
    this.account.hold(sizeOf(value));
    super.push(value);
  }

  /** For a value that another store keeps, and has paid for. */
  pushShared(value: Value): void {
    this.account.hold(SLOT_BYTES);
    super.push(value);
  }

  override clear(): void {
    super.clear();
    this.account.clear();
  }
}
