import { order } from "../../../core/values/compare.ts";
import { sizeOf } from "../../../core/values/size.ts";
import type { Value } from "../../../core/values/value.ts";
import { weigh, type Pacer } from "../sliced/pace.ts";
import type { Account } from "./account.ts";
import { ChunkedArray } from "./value-buffer.ts";

/** The `count` keys that sort first among those added, in a heap with the last of them on top. */
export class LeastKeys {
  readonly #heap = new ChunkedArray<Value>();

  /** `direction` is -1 for a descending order. */
  constructor(
    private readonly count: number,
    private readonly direction: 1 | -1,
    private readonly account: Account,
    private readonly pacer: Pacer,
  ) {}

  /** Whether there are `count` keys, and all of them sort before this one. */
  precede(key: Value): boolean {
    return this.#heap.length === this.count && (this.count === 0 || this.#sortsAfter(key, this.#heap.get(0)));
  }

  add(key: Value): void {
    const heap = this.#heap;
    const isFull = heap.length === this.count;
    if (isFull && (this.count === 0 || !this.#sortsAfter(heap.get(0), key))) return;
    this.account.hold(sizeOf(key));
    if (isFull) {
      this.account.release(sizeOf(heap.get(0)));
      this.#sink(key);
    } else {
      heap.push(key);
      this.#raise(key);
    }
  }

  #raise(key: Value): void {
    const heap = this.#heap;
    let at = heap.length - 1;
    for (; at > 0 && this.#sortsAfter(key, heap.get((at - 1) >> 1)); at = (at - 1) >> 1) {
      heap.set(at, heap.get((at - 1) >> 1));
    }
    heap.set(at, key);
  }

  #sink(key: Value): void {
    const heap = this.#heap;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && this.#sortsAfter(heap.get(child + 1), heap.get(child))) child++;
      if (!this.#sortsAfter(heap.get(child), key)) break;
      heap.set(at, heap.get(child));
    }
    heap.set(at, key);
  }

  #sortsAfter(a: Value, b: Value): boolean {
    if (typeof a !== "number") this.pacer.charge(weigh(a));
    return this.direction * order(a, b) > 0;
  }
}
