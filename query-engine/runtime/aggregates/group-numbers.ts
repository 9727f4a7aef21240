import type { Account } from "../stores/account.ts";

const PAGE_BITS = 12;
const PAGE_GROUPS = 1 << PAGE_BITS;
const FIRST_GROUPS = 8;
/** The first page grows by this factor until it is full, as most queries have few groups. */
const GROWTH = 8;

/** `width` doubles for each group, which start at 0. They lie in pages, so that growing never copies much. */
export class GroupNumbers {
  #pages: Float64Array[] = [];
  #size = 0;
  #capacity = 0;

  constructor(
    private readonly width: number,
    private readonly account: Account,
  ) {}

  addGroup(): void {
    if (this.#size++ === this.#capacity) this.#grow();
  }

  pageOf(group: number): Float64Array {
    return this.#pages[group >>> PAGE_BITS];
  }

  /** The memory goes back with the account. The smallest page stays, as a subquery starts over for each row. */
  clear(): void {
    if (this.#capacity > FIRST_GROUPS) {
      this.#pages = [];
      this.#capacity = 0;
    } else {
      for (let i = 0; i < this.#size * this.width; i++) this.#pages[0][i] = 0;
    }
    this.#size = 0;
  }

  #grow(): void {
    const isFirst = this.#capacity < PAGE_GROUPS;
    const capacity = isFirst ? this.#capacity * GROWTH || FIRST_GROUPS : this.#capacity + PAGE_GROUPS;
    this.account.hold((capacity - this.#capacity) * this.width * Float64Array.BYTES_PER_ELEMENT);
    const page = new Float64Array(Math.min(capacity, PAGE_GROUPS) * this.width);
    if (isFirst && this.#capacity > 0) page.set(this.#pages.pop()!);
    this.#pages.push(page);
    this.#capacity = capacity;
  }
}

/** A group's numbers start at `width` times this in its page. */
export function placeOf(group: number): number {
  return group & (PAGE_GROUPS - 1);
}
