import { ENTRY, GONE, type EntryTypes } from "./entry.ts";

/** How far each removal takes the copy. It is done long before the run's last entry could be removed. */
const INTEGERS_PER_STEP = 256 * ENTRY;

/**
 * A copy of a long run without its gone entries, made a little at a time so that no one removal
 * stalls the engine. The run stays in use, and may grow, until the copy has caught up with it.
 */
export class HubCompaction {
  entries: Int32Array;
  size = 0;
  #read = 0;

  constructor(capacity: number) {
    this.entries = new Int32Array(capacity);
  }

  /** True once all `size` integers of `run` have been read. */
  step(run: Int32Array, size: number, types: EntryTypes): boolean {
    for (const end = Math.min(size, this.#read + INTEGERS_PER_STEP); this.#read < end; this.#read += ENTRY) {
      if (types.typeOfEntry(run[this.#read + 1]) === GONE) continue;
      if (this.size === this.entries.length) this.#grow(size - this.#read);
      this.entries[this.size++] = run[this.#read];
      this.entries[this.size++] = run[this.#read + 1];
    }
    return this.#read === size;
  }

  #grow(extra: number): void {
    const grown = new Int32Array(this.size + Math.max(extra, ENTRY * (this.size >> 4)));
    grown.set(this.entries);
    this.entries = grown;
  }
}
