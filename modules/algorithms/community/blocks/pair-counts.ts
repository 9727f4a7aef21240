import type { MemoryBudget } from "../../memory-budget.ts";

/** A matrix of up to so many cells is kept whole, which is quicker than hashing them. */
const MOST_DENSE_CELLS = 1 << 20;
const ROW = 0;
const COLUMN = 1;
const COUNT = 2;
const ENTRY = 3;

/** A matrix of counts that are mostly 0. A large one is a hash table with linear probing, in which a count of 0 frees its entry. */
export class PairCounts {
  readonly #cells: Int32Array;
  /** One less than the number of entries, or -1 for a whole matrix. */
  readonly #mask: number;

  /** No more than `mostFilled` counts are ever above 0 at once. */
  constructor(
    rows: number,
    private readonly columns: number,
    mostFilled: number,
    memory: MemoryBudget,
  ) {
    const entries = 2 ** Math.ceil(Math.log2(1.5 * mostFilled + 2));
    const isDense = rows * columns <= Math.max(ENTRY * entries, Math.min(MOST_DENSE_CELLS, 64 * entries));
    this.#mask = isDense ? -1 : entries - 1;
    this.#cells = memory.int32(isDense ? rows * columns : ENTRY * entries);
  }

  get(row: number, column: number): number {
    return this.#cells[this.#mask < 0 ? row * this.columns + column : this.#find(row, column) + COUNT];
  }

  add(row: number, column: number, amount: number): void {
    const cells = this.#cells;
    if (this.#mask < 0) return void (cells[row * this.columns + column] += amount);
    const at = this.#find(row, column);
    cells[at + ROW] = row;
    cells[at + COLUMN] = column;
    if ((cells[at + COUNT] += amount) === 0) this.#closeGap(at / ENTRY);
  }

  #home(row: number, column: number): number {
    const hash = Math.imul(Math.imul(row, 0x9e3779b1) ^ column, 0x85ebca6b);
    return (hash ^ (hash >>> 15)) & this.#mask;
  }

  /** Where the pair is, or else where it would go. */
  #find(row: number, column: number): number {
    const cells = this.#cells;
    for (let entry = this.#home(row, column); ; entry = (entry + 1) & this.#mask) {
      const at = entry * ENTRY;
      if (cells[at + COUNT] === 0 || (cells[at + ROW] === row && cells[at + COLUMN] === column)) return at;
    }
  }

  /** Moves back the later entries that a search would no longer reach. */
  #closeGap(gap: number): void {
    const [cells, mask] = [this.#cells, this.#mask];
    for (let entry = (gap + 1) & mask; cells[entry * ENTRY + COUNT] !== 0; entry = (entry + 1) & mask) {
      const home = this.#home(cells[entry * ENTRY + ROW], cells[entry * ENTRY + COLUMN]);
      if (((entry - home) & mask) < ((entry - gap) & mask)) continue;
      for (let field = 0; field < ENTRY; field++) cells[gap * ENTRY + field] = cells[entry * ENTRY + field];
      cells[entry * ENTRY + COUNT] = 0;
      gap = entry;
    }
  }
}
