import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";

const PAGE_BITS = 6;
const PAGE_SIZE = 1 << PAGE_BITS;
/** The last element of a page counts its other elements that are not 0. */
const PAGE_BYTES = (PAGE_SIZE + 1) * Float64Array.BYTES_PER_ELEMENT;
const PAGE_OVERHEAD_BYTES = 220;

/** A number for each of some ids, in small pages outside the heap. 0 stands for none. */
export class IdTable {
  size = 0;
  readonly #pages = new Map<number, Float64Array>();

  constructor(private readonly meter: MemoryMeter) {}

  get(id: number): number {
    return this.#pages.get(id >> PAGE_BITS)?.[id & (PAGE_SIZE - 1)] ?? 0;
  }

  set(id: number, value: number): void {
    let page = this.#pages.get(id >> PAGE_BITS);
    if (page === undefined) {
      if (value === 0) return;
      this.#pages.set(id >> PAGE_BITS, (page = new Float64Array(PAGE_SIZE + 1)));
      this.#count(1);
    }
    const growth = +(value !== 0) - +(page[id & (PAGE_SIZE - 1)] !== 0);
    page[id & (PAGE_SIZE - 1)] = value;
    this.size += growth;
    if ((page[PAGE_SIZE] += growth) > 0) return;
    this.#pages.delete(id >> PAGE_BITS);
    this.#count(-1);
  }

  /** The oldest page first. The table may change meanwhile: every id that stays in it is given. */
  *ids(): Generator<number, void, void> {
    for (const [index, page] of this.#pages)
      for (let slot = 0; slot < PAGE_SIZE; slot++) if (page[slot] !== 0) yield (index << PAGE_BITS) + slot;
  }

  clear(): void {
    this.#count(-this.#pages.size);
    this.#pages.clear();
    this.size = 0;
  }

  #count(pages: number): void {
    this.meter.bytes += pages * PAGE_BYTES;
    this.meter.addOnHeap(pages * PAGE_OVERHEAD_BYTES);
  }
}
