import type { Holder } from "../../../query-engine/runtime/stores/account.ts";

const BLOCK_BITS = 12;
const BLOCK_SIZE = 1 << BLOCK_BITS;
const BLOCK_MASK = BLOCK_SIZE - 1;
/** Blocks are cut from ever larger slabs: malloc gives those back to the system, and keeps small ones when freed. */
const LARGEST_SLAB = 2 ** 24;

/** 32-bit integers outside the heap, in blocks, so that growing copies nothing. */
export class IntegerList {
  length = 0;
  readonly #blocks: Int32Array[] = [];
  #last = new Int32Array(0);
  #spare = this.#last;

  constructor(private readonly memory: Holder) {}

  /** The integers in order, as views that can be written. */
  get filledBlocks(): Int32Array[] {
    return this.#blocks.map((block, index) => block.subarray(0, this.length - (index << BLOCK_BITS)));
  }

  push(value: number): void {
    if ((this.length & BLOCK_MASK) === 0) {
      this.memory.hold(Int32Array.BYTES_PER_ELEMENT << BLOCK_BITS);
      if (this.#spare.length === 0) this.#spare = new Int32Array(Math.min(this.length || BLOCK_SIZE, LARGEST_SLAB));
      this.#blocks.push((this.#last = this.#spare.subarray(0, BLOCK_SIZE)));
      this.#spare = this.#spare.subarray(BLOCK_SIZE);
    }
    this.#last[this.length++ & BLOCK_MASK] = value;
  }

  get(index: number): number {
    return this.#blocks[index >> BLOCK_BITS][index & BLOCK_MASK];
  }

  set(index: number, value: number): void {
    this.#blocks[index >> BLOCK_BITS][index & BLOCK_MASK] = value;
  }
}
