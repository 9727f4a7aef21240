/**
 * Counts the relationships of each type by the labels of their start nodes, and by those of their end nodes.
 *
 * A node with a thousand labels and relationships of a thousand types would need a million counts. So a set of many
 * labels is counted as a whole, which bounds the time and memory that one relationship can cost.
 */
import type { MemoryMeter } from "../../core/memory/memory-meter.ts";
import { NO_LABELS, type LabelSets } from "../names/label-sets.ts";
import type { Side } from "./node-table.ts";

const MOST_LABELS_COUNTED_SINGLY = 8;
/** With more large sets than this, a count no longer takes constant time. */
const FEW_LARGE_SETS = 8;
const TALLY_BYTES = 300;
const COUNT_BYTES = 48;

/** The counts of one type and side. */
class Tally {
  readonly byLabel = new Map<number, number>();
  byLargeSet: Map<number, number> | undefined;
  /** Additions that are not in the maps yet. Most relationships are like the one before, and only raise this count. */
  pendingSet = NO_LABELS;
  pendingCount = 0;

  get size(): number {
    return this.byLabel.size + (this.byLargeSet?.size ?? 0);
  }
}

export class EndCounts {
  /** By type and side. */
  #tallies: (Tally | undefined)[] = [];
  #metered = 0;

  constructor(
    private readonly meter: MemoryMeter,
    private readonly labelSets: LabelSets,
  ) {}

  add(type: number, side: Side, labelSet: number, count: number): void {
    if (labelSet === NO_LABELS) return;
    const tally = this.#tallies[2 * type + side] ?? this.#addTally(2 * type + side);
    if (tally.pendingSet === labelSet) return void (tally.pendingCount += count);
    this.#flush(tally);
    this.#apply(tally, labelSet, count);
    tally.pendingSet = labelSet;
  }

  subtract(type: number, side: Side, labelSet: number, count: number): void {
    if (labelSet === NO_LABELS) return;
    const tally = this.#current(type, side)!;
    this.#apply(tally, labelSet, -count);
    // The set's number may be freed next.
    tally.pendingSet = NO_LABELS;
    if (tally.size > 0) return;
    this.#tallies[2 * type + side] = undefined;
    this.#account(-TALLY_BYTES);
  }

  countAt(type: number, side: Side, label: number): number {
    const tally = this.#current(type, side);
    let count = tally?.byLabel.get(label) ?? 0;
    for (const [set, ofSet] of tally?.byLargeSet ?? []) if (this.labelSets.has(set, label)) count += ofSet;
    return count;
  }

  /** Whether `countAt` takes constant time. */
  isQuick(type: number, side: Side): boolean {
    return (this.#current(type, side)?.byLargeSet?.size ?? 0) <= FEW_LARGE_SETS;
  }

  labelsAt(type: number, side: Side): Iterable<number> {
    const tally = this.#current(type, side);
    const labels = new Set(tally?.byLabel.keys());
    for (const set of tally?.byLargeSet?.keys() ?? [])
      for (const label of this.labelSets.labelsOf(set)) labels.add(label);
    return labels;
  }

  clear(): void {
    this.#tallies = [];
    this.#account(-this.#metered);
  }

  /** Moves in the counts of `other`, which shares its meter. */
  takeOver(other: EndCounts): void {
    this.clear();
    [this.#tallies, other.#tallies] = [other.#tallies, this.#tallies];
    [this.#metered, other.#metered] = [other.#metered, 0];
  }

  #current(type: number, side: Side): Tally | undefined {
    const tally = this.#tallies[2 * type + side];
    if (tally !== undefined) this.#flush(tally);
    return tally;
  }

  #addTally(index: number): Tally {
    this.#account(TALLY_BYTES);
    return (this.#tallies[index] = new Tally());
  }

  #flush(tally: Tally): void {
    if (tally.pendingCount === 0) return;
    this.#apply(tally, tally.pendingSet, tally.pendingCount);
    tally.pendingCount = 0;
  }

  #apply(tally: Tally, labelSet: number, change: number): void {
    const labels = this.labelSets.labelsOf(labelSet);
    if (labels.length > MOST_LABELS_COUNTED_SINGLY)
      return this.#change((tally.byLargeSet ??= new Map<number, number>()), labelSet, change);
    for (let i = 0; i < labels.length; i++) this.#change(tally.byLabel, labels[i], change);
  }

  #change(counts: Map<number, number>, key: number, change: number): void {
    const former = counts.get(key) ?? 0;
    if (former === 0) this.#account(COUNT_BYTES);
    if (former + change !== 0) return void counts.set(key, former + change);
    counts.delete(key);
    this.#account(-COUNT_BYTES);
  }

  #account(bytes: number): void {
    this.#metered += bytes;
    this.meter.addOnHeap(bytes);
  }
}
