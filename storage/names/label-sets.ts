import type { MemoryMeter } from "../../core/memory/memory-meter.ts";
import { IdAllocator } from "./id-allocator.ts";
import type { NameTable } from "./name-table.ts";

export const NO_LABELS = 0;

/** The two lists of a set, and its entry in the map. */
const SET_BYTES = 240;
/** A label's place in both lists and in the key. */
const LABEL_BYTES = 24;
const NOTHING: readonly never[] = [];

/**
 * Numbers each sequence of labels in use, so that a node stores all of its labels in one integer. A set lives for as
 * long as a node, an undo entry or a transaction uses it, and keeps its labels alive.
 */
export class LabelSets {
  readonly #ids = new Map<string, number>();
  readonly #labels: (readonly number[])[] = [NOTHING];
  readonly #names: (readonly string[])[] = [NOTHING];
  readonly #uses: number[] = [0];
  readonly #allocator = new IdAllocator("combinations of labels");

  constructor(
    private readonly labelNames: NameTable,
    private readonly meter: MemoryMeter,
  ) {
    this.#ids.set("", this.#allocator.take());
  }

  /** Repeats count once; the order of first mention is kept. Takes a use that the caller must `release`. */
  intern(labels: readonly number[]): number {
    const distinct = labels.length < 2 ? labels : [...new Set(labels)];
    const key = distinct.join();
    const set = this.#ids.get(key) ?? this.#add(key, [...distinct]);
    this.retain(set);
    return set;
  }

  retain(set: number): void {
    if (set !== NO_LABELS) this.#uses[set]++;
  }

  release(set: number): void {
    if (set === NO_LABELS || --this.#uses[set] > 0) return;
    const labels = this.#labels[set];
    this.#ids.delete(labels.join());
    this.#labels[set] = this.#names[set] = NOTHING;
    this.#allocator.give(set);
    this.meter.addOnHeap(-SET_BYTES - LABEL_BYTES * labels.length);
    for (const label of labels) this.labelNames.release(label);
  }

  labelsOf(set: number): readonly number[] {
    return this.#labels[set];
  }

  namesOf(set: number): readonly string[] {
    return this.#names[set];
  }

  has(set: number, label: number): boolean {
    const labels = this.#labels[set];
    for (let i = 0; i < labels.length; i++) if (labels[i] === label) return true;
    return false;
  }

  /** The labels of `set` that `other` lacks. */
  difference(set: number, other: number): number[] {
    const others = new Set(this.#labels[other]);
    return this.#labels[set].filter((label) => !others.has(label));
  }

  #add(key: string, labels: readonly number[]): number {
    const set = this.#allocator.take();
    for (const label of labels) this.labelNames.retain(label);
    this.#ids.set(key, set);
    this.#labels[set] = labels;
    this.#names[set] = labels.map((label) => this.labelNames.nameOf(label));
    this.#uses[set] = 0;
    this.meter.addOnHeap(SET_BYTES + LABEL_BYTES * labels.length);
    return set;
  }
}
