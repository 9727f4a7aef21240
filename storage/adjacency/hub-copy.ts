import type { Run } from "./adjacency-page.ts";
import { ENTRY, GONE, type EntryTypes } from "./entry.ts";
import type { TypeDegrees } from "./type-degrees.ts";
import { selects } from "./type-selection.ts";

/** Sorting out this many takes a few milliseconds. */
export const LONGEST_STEP = 2 ** 20 * ENTRY;

/**
 * The entries of some types in a hub's mixed run. It follows the run by reading what has been appended since it last
 * looked, so a write need not know of it. As in the run, an entry is never overwritten.
 */
export class HubCopy {
  entries: Int32Array;
  size = 0;
  #read = 0;
  readonly #compactions: number;

  constructor(
    private readonly degrees: TypeDegrees,
    private readonly types: readonly number[],
    capacity: number,
  ) {
    this.entries = new Int32Array(capacity);
    this.#compactions = degrees.compactions;
  }

  /** False once the run's entries have changed places. */
  follows(degrees: TypeDegrees): boolean {
    return degrees === this.degrees && degrees.compactions === this.#compactions;
  }

  /** The integers of the run that it has yet to read. */
  lag(run: Run): number {
    return run.end - this.#read;
  }

  step({ entries, end }: Run, relationships: EntryTypes): void {
    const stop = Math.min(end, this.#read + LONGEST_STEP);
    for (let i = this.#read; i < stop; i += ENTRY) {
      if (!selects(this.types, relationships.typeOfEntry(entries[i + 1]))) continue;
      if (this.size === this.entries.length) this.#grow();
      this.entries[this.size++] = entries[i];
      this.entries[this.size++] = entries[i + 1];
    }
    this.#read = stop;
  }

  /** Moves the `live` integers that are not gone to a new array. */
  compact(live: number, relationships: EntryTypes): void {
    const old = this.entries;
    const entries = (this.entries = new Int32Array(live));
    for (let i = 0, end = 0; i < this.size; i += ENTRY) {
      if (relationships.typeOfEntry(old[i + 1]) === GONE) continue;
      entries[end++] = old[i];
      entries[end++] = old[i + 1];
    }
    this.size = live;
  }

  #grow(): void {
    const grown = new Int32Array(this.size + ENTRY * Math.max(4, this.size >> 2));
    grown.set(this.entries);
    this.entries = grown;
  }
}
