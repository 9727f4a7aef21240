import type { Holder } from "./account.ts";
import { NONE } from "./growth.ts";
import { IdMap } from "./id-map.ts";

/** A search that has reached one node in so many has paid for an array over all of them. */
const DENSE_SHARE = 32;
/** So has one that has looked a few nodes up again and again. */
const SEARCHED_SHARE = 16;
const FEWEST_SEARCHES = 1024;

/**
 * An integer for each of some nodes, such as those that a search has reached. It starts as a hash table, so that a
 * small map costs nothing in a large graph, and becomes an array by id, which is faster to read.
 */
export class NodeMap {
  readonly #sparse: IdMap;
  #dense = new Int32Array(0);
  /** Ids below this are in the array. Any others are in the hash table, as are nodes created since. */
  #denseEnd = 0;
  #searches = 0;

  constructor(private readonly context: Pick<Holder, "hold" | "graph">) {
    this.#sparse = new IdMap(context);
  }

  clear(): void {
    this.#sparse.clear();
    this.#denseEnd = this.#searches = 0;
  }

  /** `NONE` if the node is absent. */
  get(node: number): number {
    return node < this.#denseEnd ? this.#dense[node] : this.#getSparse(node);
  }

  has(node: number): boolean {
    return this.get(node) !== NONE;
  }

  set(node: number, value: number): void {
    if (node < this.#denseEnd) this.#dense[node] = value;
    else if (!this.#sparse.replace(node, value)) this.add(node, value);
  }

  /** The node must be absent. */
  add(node: number, value: number): void {
    if (node < this.#denseEnd) {
      this.#dense[node] = value;
      return;
    }
    this.#sparse.add(node, value);
    const nodeCount = this.context.graph.nodes.nextId;
    if (this.#denseEnd === 0 && this.#sparse.size * DENSE_SHARE > nodeCount) this.#spread(nodeCount);
  }

  #getSparse(node: number): number {
    const value = this.#sparse.get(node);
    const nodeCount = this.context.graph.nodes.nextId;
    if (++this.#searches * SEARCHED_SHARE > nodeCount && this.#searches > FEWEST_SEARCHES && this.#denseEnd === 0)
      this.#spread(nodeCount);
    return value;
  }

  #spread(nodeCount: number): void {
    if (nodeCount > this.#dense.length) {
      this.context.hold((nodeCount - this.#dense.length) * Int32Array.BYTES_PER_ELEMENT);
      this.#dense = new Int32Array(nodeCount);
    }
    this.#dense.fill(NONE);
    this.#denseEnd = nodeCount;
    for (let i = 0; i < this.#sparse.size; i++) this.#dense[this.#sparse.keyAt(i)] = this.#sparse.valueAt(i);
  }
}
