import type { EntityTable } from "../../../storage/tables/entity-table.ts";
import type { Holder } from "./account.ts";
import { IdMap } from "./id-map.ts";

/** A set that holds one id in so many has paid for a bit for each. */
const DENSE_SHARE = 2048;
const NO_BITS = new Int32Array(0);

/** Ids of one table. It starts as a hash table, so that a small set costs nothing in a large graph, and becomes a bitmap. */
export class IdSet {
  readonly #sparse: IdMap;
  #bits = NO_BITS;
  /** Ids below this are in the bitmap. Any others are in the hash table, as are entities created since. */
  #denseEnd = 0;

  constructor(
    private readonly context: Pick<Holder, "hold">,
    private readonly table: EntityTable,
  ) {
    this.#sparse = new IdMap(context);
  }

  clear(): void {
    this.#sparse.clear();
    this.#denseEnd = 0;
  }

  has(id: number): boolean {
    return id >>> 0 < this.#denseEnd ? (this.#bits[id >> 5] & (1 << id)) !== 0 : this.#sparse.has(id);
  }

  /** True if it is new. It may be `NO_ENTITY`. */
  add(id: number): boolean {
    if (id >>> 0 >= this.#denseEnd) return this.#addSparse(id);
    const word = this.#bits[id >> 5];
    if ((word & (1 << id)) !== 0) return false;
    this.#bits[id >> 5] = word | (1 << id);
    return true;
  }

  #addSparse(id: number): boolean {
    const sparse = this.#sparse;
    if (sparse.has(id)) return false;
    sparse.add(id, 0);
    const { nextId } = this.table;
    if (this.#denseEnd > 0 || sparse.size * DENSE_SHARE <= nextId || nextId === 0) return true;
    const words = Math.ceil(nextId / 32);
    if (words > this.#bits.length) {
      this.context.hold((words - this.#bits.length) * Int32Array.BYTES_PER_ELEMENT);
      this.#bits = new Int32Array(words);
    } else this.#bits.fill(0);
    this.#denseEnd = nextId;
    for (let i = 0; i < sparse.size; i++) this.add(sparse.keyAt(i));
    return true;
  }
}
