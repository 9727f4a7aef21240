/**
 * What changes replaced, in the order in which they were made, shared by all transactions and
 * held outside the JavaScript heap. An entry is named by its position, which is never reused.
 * A chunk is dropped when all of its entries are retired, so a missing entry is one that
 * every transaction sees, and no chain ever has to be unlinked.
 */
import type { Stored } from "../../core/bytes/encoded-value.ts";
import type { MemoryMeter } from "../../core/memory/memory-meter.ts";
import { PAGE_SIZE, SLOT_MASK } from "../columns/page.ts";
import { ValuePage } from "../columns/value-page.ts";
import type { Names } from "../names/name-pins.ts";
import type { EntityKind } from "../tables/entity-table.ts";

export const Change = {
  /** `detail` entities with consecutive ids share the entry, so a bulk load needs one. */
  Created: 0,
  Deleted: 1,
  /** `detail` is the key, and the value what it held. */
  Property: 2,
  /** `detail` is the former label set. */
  Labels: 3,
  /** In no chain. Keeps the former key (the value) in index `detail` for those who still read it. */
  IndexKey: 4,
} as const;

export type Change = (typeof Change)[keyof typeof Change];

/** A transaction as its undo entries know it. */
export class Writer {
  commitTime = Infinity;
  /** Its place among those that have begun to commit, by which constraints settle a clash. */
  turn = Infinity;
  /** Set once nobody reads past its entries: it was rolled back, or every read view includes it. */
  retired = false;
  /** Its entries, as pairs of a first position and the position after the last. */
  readonly runs: number[] = [];
  /** About what dropping its entries will give back: those, the values that they keep, and what it deleted. */
  supersededBytes = 0;
  /** Bit `label % 32` is set for each label that it has added to a node which others can see. */
  addedLabels = 0;
}

export const ENTRY_BYTES = 26;
const CHUNK_BYTES = ENTRY_BYTES * PAGE_SIZE;

/** Entry `position` is at index `position & SLOT_MASK` of each array. */
export class UndoChunk {
  readonly changes = new Uint8Array(PAGE_SIZE);
  readonly onRelationship = new Uint8Array(PAGE_SIZE);
  readonly entities = new Int32Array(PAGE_SIZE);
  readonly details = new Int32Array(PAGE_SIZE);
  readonly previous = new Float64Array(PAGE_SIZE);
  readonly writers: Writer[] = [];
  readonly values: ValuePage;
  retired = 0;

  constructor(meter: MemoryMeter) {
    this.values = new ValuePage(meter);
  }
}

export class UndoLog {
  readonly #chunks = new Map<number, UndoChunk>();
  /** The first chunk stays unused, which leaves position 0 to mean no entry. */
  #end = PAGE_SIZE;
  #recentIndex = -1;
  #recent: UndoChunk | undefined;
  /** The entries that are not retired, by change and then by whether they are on a relationship. */
  readonly #held = new Float64Array(2 * Object.keys(Change).length);
  /** For each bit of `addedLabels`, the writers that have it and are not retired. */
  readonly #labelAdders = new Int32Array(32);

  constructor(
    private readonly meter: MemoryMeter,
    private readonly names: Names,
  ) {}

  chunkOf(position: number): UndoChunk | undefined {
    const index = Math.floor(position / PAGE_SIZE);
    if (index !== this.#recentIndex) {
      this.#recentIndex = index;
      this.#recent = this.#chunks.get(index);
    }
    return this.#recent;
  }

  /** Whether some transaction may not see a change of this sort. */
  holds(change: Change, kind: EntityKind): boolean {
    return this.#held[2 * change + Number(kind === "relationship")] > 0;
  }

  /** False if each node that has the label has it for every transaction that sees the node. */
  mayHaveAdded(label: number): boolean {
    return this.#labelAdders[label & 31] > 0;
  }

  noteAddedLabel(writer: Writer, label: number): void {
    if (writer.addedLabels & (1 << label)) return;
    writer.addedLabels |= 1 << label;
    this.#labelAdders[label & 31]++;
  }

  retireWriter(writer: Writer): void {
    writer.retired = true;
    for (let bit = 0; writer.addedLabels !== 0; bit++, writer.addedLabels >>>= 1)
      this.#labelAdders[bit] -= writer.addedLabels & 1;
  }

  append(
    writer: Writer,
    change: Change,
    onRelationship: boolean,
    entity: number,
    detail: number,
    previous: number,
    value: Stored,
  ): number {
    const position = this.#end;
    const slot = position & SLOT_MASK;
    const chunk = this.chunkOf(position) ?? this.#addChunk(position);
    writer.supersededBytes += ENTRY_BYTES;
    if (value !== null) {
      chunk.values.set(slot, value);
      writer.supersededBytes += chunk.values.bytesAt(slot);
    }
    if (change === Change.Property) this.names.keys.retain(detail);
    else if (change === Change.Labels) this.names.labelSets.retain(detail);
    this.#held[2 * change + Number(onRelationship)]++;
    chunk.changes[slot] = change;
    chunk.onRelationship[slot] = Number(onRelationship);
    chunk.entities[slot] = entity;
    chunk.details[slot] = detail;
    chunk.previous[slot] = previous;
    chunk.writers[slot] = writer;
    const { runs } = writer;
    if (runs.at(-1) === position) runs[runs.length - 1]++;
    else runs.push(position, position + 1);
    return this.#end++;
  }

  retire(position: number): void {
    const chunk = this.chunkOf(position)!;
    const slot = position & SLOT_MASK;
    this.#held[2 * chunk.changes[slot] + chunk.onRelationship[slot]]--;
    // A large value should not wait for the rest of its chunk.
    chunk.values.set(slot, null);
    if (chunk.changes[slot] === Change.Property) this.names.keys.release(chunk.details[slot]);
    else if (chunk.changes[slot] === Change.Labels) this.names.labelSets.release(chunk.details[slot]);
    if (++chunk.retired < PAGE_SIZE) return;
    chunk.values.release();
    this.meter.bytes -= CHUNK_BYTES;
    this.#chunks.delete(this.#recentIndex);
    this.#recent = undefined;
  }

  #addChunk(position: number): UndoChunk {
    this.#recent = new UndoChunk(this.meter);
    this.#chunks.set(position / PAGE_SIZE, this.#recent);
    this.meter.bytes += CHUNK_BYTES;
    return this.#recent;
  }
}
