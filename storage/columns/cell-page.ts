/**
 * The layout of a column: up to `PAGE_SIZE` cells, each a tag byte and a double, outside the JavaScript heap.
 *
 * A page starts sparse, with its used slots in a sorted list, so a rare key costs in proportion
 * to its use. Once it fills up it turns dense, and a slot is its own position.
 */
import { LARGE_VALUE_BYTES } from "../../core/bytes/encoded-value.ts";
import type { MemoryMeter } from "../../core/memory/memory-meter.ts";
import { PAGE_SIZE } from "./page.ts";
import { searchSlots } from "./slot-map.ts";

/** What a cell holds. The tags exist only in memory, and code relies on their order. */
export const Tag = {
  Absent: 0,
  // The payload is the value.
  Number: 1,
  WholeFloat: 2,
  Boolean: 3,
  // See temporal-cells.ts.
  Date: 4,
  LocalTime: 5,
  ZonedTime: 6,
  LocalDateTime: 7,
  ZonedDateTime: 8,
  Duration: 9,
  /** The payload is a code in the dictionary. */
  DictionaryString: 10,
  // The value has a buffer of its own, and the payload is the size of that.
  Large: 11,
  LargeFloats: 12,
  // The value lies in the page's arena, and the payload says where.
  Ascii: 13,
  Utf8: 14,
  Floats: 15,
  Encoded: 16,
} as const;

export const FIRST_ARENA_TAG = Tag.Ascii;
/** Longer values get a buffer of their own, which keeps an arena small enough to compact within a slice. */
export const ARENA_VALUE_LIMIT = LARGE_VALUE_BYTES;
export const CELL_BYTES = 1 + Float64Array.BYTES_PER_ELEMENT;

const FIRST_CAPACITY = 4;
const LARGEST_SPARSE_CAPACITY = 128;
export const NO_BYTES = Buffer.alloc(0);

/** Only the files of this folder may use the arrays, which are by position. */
export class CellPage {
  /** How many slots hold a value. */
  count = 0;
  /** The tag of every cell, while the page is full and has only one. A random read then misses the cache once, not twice. */
  #onlyTag = 0;
  tags = new Uint8Array(FIRST_CAPACITY);
  payloads = new Float64Array(FIRST_CAPACITY);
  /** Two more words for each cell, while the page has a temporal value that needs them. */
  extras: Int32Array | null = null;
  arena: Buffer = NO_BYTES;
  #sparseSlots: Uint16Array | null = new Uint16Array(FIRST_CAPACITY);
  #arenaEnd = 0;
  #arenaLive = 0;
  #metered = 0;

  constructor(protected readonly meter: MemoryMeter) {}

  /** Negative if a sparse page has no cell for the slot. */
  positionOf(slot: number): number {
    return this.#sparseSlots === null ? slot : searchSlots(this.#sparseSlots, this.count, slot);
  }

  tagAt(position: number): number {
    return this.#onlyTag || (position < 0 ? Tag.Absent : this.tags[position]);
  }

  has(slot: number): boolean {
    return this.tagAt(this.positionOf(slot)) !== Tag.Absent;
  }

  /** Gives back the room left for growth. */
  trim(): void {
    const capacity = Math.max(this.count, FIRST_CAPACITY);
    if (capacity <= LARGEST_SPARSE_CAPACITY && capacity < this.tags.length) this.#reshape(capacity);
    if (this.arena.length > 2 * this.#arenaLive + this.tags.length) this.#compactArena(0);
  }

  /** Takes the page off the meter. */
  release(): void {
    this.account(-this.#metered);
  }

  /** The position for `slot`, opened if need be. The caller must then `fill` it. */
  protected claim(slot: number): number {
    const found = this.positionOf(slot);
    if (found >= 0) return found;
    if (this.count === this.tags.length) {
      this.#reshape(
        this.count >= LARGEST_SPARSE_CAPACITY ? PAGE_SIZE : Math.min(this.count * 4, LARGEST_SPARSE_CAPACITY),
      );
      if (this.#sparseSlots === null) return slot;
    }
    const position = ~found;
    if (position < this.count) this.#shift(position, this.count, position + 1);
    this.#sparseSlots![position] = slot;
    this.tags[position] = Tag.Absent;
    return position;
  }

  protected fill(position: number, tag: number, payload: number): void {
    const former = this.tags[position];
    if (former === Tag.Absent) this.count++;
    else if (former >= FIRST_ARENA_TAG) this.#arenaLive -= sizeOf(this.payloads[position]);
    this.tags[position] = tag;
    this.payloads[position] = payload;
    if (tag !== this.#onlyTag)
      this.#onlyTag = former === Tag.Absent && this.count === PAGE_SIZE ? this.#sharedTag() : 0;
    if (tag >= FIRST_ARENA_TAG) this.#arenaLive += sizeOf(payload);
  }

  /** For a cell that holds a value. */
  protected empty(position: number): void {
    this.fill(position, Tag.Absent, 0);
    this.count--;
    if (this.#sparseSlots !== null) {
      this.#shift(position + 1, this.count + 1, position);
      this.tags[this.count] = Tag.Absent;
    } else if (this.count < LARGEST_SPARSE_CAPACITY / 4) {
      this.#reshape(LARGEST_SPARSE_CAPACITY / 2);
    }
  }

  protected setExtras(extras: Int32Array | null): void {
    this.account((extras?.byteLength ?? 0) - (this.extras?.byteLength ?? 0));
    this.extras = extras;
  }

  /** The offset of `size` new bytes in the arena, which may be another buffer afterwards. */
  protected allocate(size: number): number {
    if (this.#arenaEnd + size > this.arena.length) this.#compactArena(size);
    return (this.#arenaEnd += size) - size;
  }

  /** Compacts the arena if most of it is no longer in use. */
  protected reclaimArena(): void {
    if (this.#arenaEnd > 4 * this.#arenaLive + this.tags.length + ARENA_VALUE_LIMIT) this.#compactArena(0);
  }

  protected account(bytes: number): void {
    this.#metered += bytes;
    this.meter.bytes += bytes;
  }

  #sharedTag(): number {
    const [first] = this.tags;
    return this.tags.every((tag) => tag === first) ? first : 0;
  }

  #shift(start: number, end: number, target: number): void {
    this.#sparseSlots!.copyWithin(target, start, end);
    this.tags.copyWithin(target, start, end);
    this.payloads.copyWithin(target, start, end);
    this.extras?.copyWithin(2 * target, 2 * start, 2 * end);
  }

  /** Moves to arrays of another capacity; `PAGE_SIZE` means dense. */
  #reshape(capacity: number): void {
    const slots = capacity === PAGE_SIZE ? null : new Uint16Array(capacity);
    const tags = new Uint8Array(capacity);
    const payloads = new Float64Array(capacity);
    const extras = this.extras && new Int32Array(2 * capacity);
    for (let from = 0, kept = 0; from < this.tags.length; from++) {
      if (this.tags[from] === Tag.Absent) continue;
      const slot = this.#sparseSlots === null ? from : this.#sparseSlots[from];
      const to = slots === null ? slot : kept++;
      if (slots !== null) slots[to] = slot;
      tags[to] = this.tags[from];
      payloads[to] = this.payloads[from];
      if (extras === null) continue;
      extras[2 * to] = this.extras![2 * from];
      extras[2 * to + 1] = this.extras![2 * from + 1];
    }
    this.account((capacity - this.tags.length) * CELL_BYTES);
    this.setExtras(extras);
    this.#sparseSlots = slots;
    this.tags = tags;
    this.payloads = payloads;
  }

  /** Copies the live values to a new arena, with room for `extra` bytes and then for half as much again. */
  #compactArena(extra: number): void {
    const needed = this.#arenaLive + extra;
    const old = this.arena;
    const arena = Buffer.allocUnsafeSlow(needed + Math.max(needed >> 1, this.tags.length));
    if (this.#arenaLive === this.#arenaEnd) {
      old.copy(arena, 0, 0, this.#arenaEnd);
    } else {
      let end = 0;
      for (let position = 0; position < this.tags.length; position++) {
        if (this.tags[position] < FIRST_ARENA_TAG) continue;
        const start = offsetOf(this.payloads[position]);
        const size = sizeOf(this.payloads[position]);
        this.payloads[position] = locate(end, size);
        for (let i = 0; i < size; i++) arena[end++] = old[start + i];
      }
      this.#arenaEnd = end;
    }
    this.account(arena.length - old.length);
    this.arena = arena;
  }
}

/** The payload of a value in the arena. */
export function locate(offset: number, size: number): number {
  return offset * ARENA_VALUE_LIMIT + size;
}

export function offsetOf(payload: number): number {
  return (payload / ARENA_VALUE_LIMIT) | 0;
}

export function sizeOf(payload: number): number {
  return payload & (ARENA_VALUE_LIMIT - 1);
}
