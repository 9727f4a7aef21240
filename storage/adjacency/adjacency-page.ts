/**
 * The relationships on one side (outgoing or incoming) of one page of nodes. Each node has a
 * contiguous run of (neighbour, relationship id) pairs, in the order in which they were added:
 *
 *     arena   | n0: 7,e1  9,e4  _,_ | garbage | n2: 0,e2 | n1: 2,e0  2,e3  5,e6  _,_ | free   |
 *
 * A full run moves to the free end of the arena, half as large again. A full arena is rebuilt in
 * node order. A hub's run has an array of its own. Removal only counts the entry as gone, and a run
 * is copied without such entries once they make up an eighth. So adding and removing take amortised
 * constant time, whatever the degree.
 *
 * A load goes from node to node at random, missing the cache and moving runs. So a page that takes many entries
 * while nobody reads it keeps them in a backlog, and places them together. Readers call `catchUp` first.
 *
 * Invariant: an entry, once written, is never overwritten; every move is a copy. A query that is
 * paused in the middle of a run can therefore read on from the array that it holds, with no lock.
 */
import { MemoryMeter } from "../../core/memory/memory-meter.ts";
import { PAGE_BITS, PAGE_SIZE, SLOT_MASK } from "../columns/page.ts";
import { NO_POSITION, positionCount, repack, type SlotMap } from "../columns/slot-map.ts";
import { Backlog, BACKLOG_ITEM, LARGEST_BACKLOG } from "./backlog.ts";
import { ENTRY, GONE, MIXED_TYPES, NO_RELATIONSHIPS, type EntryTypes } from "./entry.ts";
import { HubCompaction } from "./hub-compaction.ts";
import { TypeDegrees } from "./type-degrees.ts";

export { ENTRY, MIXED_TYPES };

const Header = { Start: 0, Size: 1, Capacity: 2, Gone: 3, Type: 4 } as const;
const HEADER = 5;
/** Bounds the arena, so that a rebuild fits in a slice. */
const LARGEST_SHARED_RUN = 256 * ENTRY;
/** A longer run is compacted in steps. Seven eighths of it must still be a hub. */
const LARGEST_COMPACTED_AT_ONCE = 2048 * ENTRY;
const SMALLEST_ARENA = 64;
const APPENDS_BEFORE_BACKLOG = 64;
/** The objects around the arrays. */
const OVERHEAD_BYTES = 500;
export const NO_ENTRIES = new Int32Array(0);

export type Run = { entries: Int32Array; start: number; end: number; exact: boolean };

export class AdjacencyPage {
  /** The integers read from mixed runs that count towards the page's next typed copy. */
  mixedReads = 0;
  /** By position: that of the nodes' page. */
  #headers: Int32Array;
  #slotMap: SlotMap | null;
  #hubs: Map<number, Int32Array> | undefined;
  #compactions: Map<number, HubCompaction> | undefined;
  /** For each hub whose run is mixed. */
  #typeDegrees: Map<number, TypeDegrees> | undefined;
  #arena = NO_ENTRIES;
  #arenaEnd = 0;
  /** The capacity of all the runs in the arena. */
  #arenaHeld = 0;
  #addedSinceTrim = 0;
  #metered = 0;
  #backlog: Backlog | undefined;
  #appendsSinceRead = 0;

  constructor(
    private readonly meter: MemoryMeter,
    public types: EntryTypes,
    slotMap: SlotMap | null = null,
  ) {
    this.#slotMap = slotMap;
    this.#headers = new Int32Array(positionCount(slotMap) * HEADER);
    meter.addOnHeap(OVERHEAD_BYTES);
    this.#account(this.#headers.length);
  }

  get bytes(): number {
    return this.#metered * Int32Array.BYTES_PER_ELEMENT;
  }

  /** At least the size of all the runs that are not hubs. */
  get sharedSize(): number {
    return this.#arenaHeld;
  }

  entriesOf(slot: number): Int32Array {
    return this.#headers[this.#headerOf(slot) + Header.Capacity] > LARGEST_SHARED_RUN
      ? this.#hubs!.get(slot)!
      : this.#arena;
  }

  /** Points `run` at the slot's entries, with one look at its header. `exact` says that none of them is gone. Gives `typeOf(slot)`. */
  openRun(slot: number, run: Run): number {
    const headers = this.#headers;
    const at = this.#headerOf(slot);
    run.entries = headers[at + Header.Capacity] > LARGEST_SHARED_RUN ? this.#hubs!.get(slot)! : this.#arena;
    run.end = (run.start = headers[at + Header.Start]) + headers[at + Header.Size];
    run.exact = headers[at + Header.Gone] === 0;
    return headers[at + Header.Type];
  }

  startOf(slot: number): number {
    return this.#headers[this.#headerOf(slot) + Header.Start];
  }

  sizeOf(slot: number): number {
    return this.#headers[this.#headerOf(slot) + Header.Size];
  }

  /** The size without the entries that are gone. */
  liveSizeOf(slot: number): number {
    return this.sizeOf(slot) - this.#headers[this.#headerOf(slot) + Header.Gone];
  }

  /** Defined for a hub whose run is mixed. */
  typeDegreesOf(slot: number): TypeDegrees | undefined {
    return this.#typeDegrees?.get(slot);
  }

  /** The type that all entries of the run share, or `MIXED_TYPES`. */
  typeOf(slot: number): number {
    return this.#headers[this.#headerOf(slot) + Header.Type];
  }

  /** Tells how many relationships of each type the run has. A type may come up more than once. */
  forEachType(slot: number, visit: (type: number, count: number) => void): void {
    const live = this.liveSizeOf(slot);
    if (live === 0) return;
    if (this.typeOf(slot) !== MIXED_TYPES) return visit(this.typeOf(slot), live / ENTRY);
    const degrees = this.#typeDegrees?.get(slot);
    if (degrees !== undefined) return degrees.counts.forEach((count, type) => visit(type, count));
    const entries = this.entriesOf(slot);
    for (let i = this.startOf(slot), end = i + this.sizeOf(slot); i < end; i += ENTRY) {
      const type = this.types.typeOfEntry(entries[i + 1]);
      if (type !== GONE) visit(type, 1);
    }
  }

  append(slot: number, neighbour: number, relationship: number, type: number): void {
    if (this.#backlog === undefined && ++this.#appendsSinceRead < APPENDS_BEFORE_BACKLOG)
      return this.#place(slot, neighbour, relationship, type);
    if (this.#backlog === undefined || this.#backlog.isFull) this.#extendBacklog();
    this.#backlog!.push(slot, neighbour, relationship, type);
  }

  catchUp(): this {
    if (this.#appendsSinceRead === 0) return this;
    this.#appendsSinceRead = 0;
    if (this.#backlog === undefined) return this;
    this.#placeBacklog(this.#backlog);
    this.#account(-this.#backlog.items.length);
    this.#backlog = undefined;
    return this;
  }

  #extendBacklog(): void {
    const old = this.#backlog;
    if (old?.length === LARGEST_BACKLOG) return this.#placeBacklog(old);
    const backlog = (this.#backlog = new Backlog(new Int32Array(old ? 4 * old.length : LARGEST_BACKLOG >> 6)));
    if (old) backlog.items.set(old.items);
    backlog.length = old?.length ?? 0;
    this.#account(backlog.items.length - backlog.length);
  }

  #placeBacklog(backlog: Backlog): void {
    const { items, length } = backlog;
    if (length >= PAGE_SIZE) this.#makeRoom(backlog.growth());
    for (let i = 0; i < length; i += BACKLOG_ITEM)
      this.#place(items[i] & SLOT_MASK, items[i + 1], items[i + 2], items[i] >> PAGE_BITS);
    backlog.length = 0;
  }

  /** Makes room for runs that are about to grow by just so much. A hub outgrows it, and moves as ever. */
  reserve(growth: Int32Array): void {
    const grown = this.#growTogether(growth, (size) => Math.min(size, LARGEST_SHARED_RUN));
    if (grown === 0) return;
    this.#addedSinceTrim += grown;
    this.#rebuild(this.#arenaHeld >> 5);
  }

  #makeRoom(growth: Int32Array): void {
    const grown = this.#growTogether(growth, (size) => size + ENTRY * (size >> 3));
    if (grown > 0) this.#rebuild(Math.max(this.#arenaHeld >> 4, (this.#arenaHeld >> 1) - grown));
  }

  /**
   * Raises the capacity of all the shared runs that will overflow, if moving them singly would cause a rebuild anyway.
   * Gives the sum of the new capacities. Unless that is 0, the caller must rebuild.
   */
  #growTogether(growth: Int32Array, capacityFor: (size: number) => number): number {
    const headers = this.#headers;
    const wanted = (slot: number): number => {
      const size = headers[this.#headerOf(slot) + Header.Size] + growth[slot];
      const [present, capacity] = [headers[this.#headerOf(slot) + Header.Capacity], capacityFor(size)];
      return size > present && capacity > present && capacity <= LARGEST_SHARED_RUN ? capacity : 0;
    };
    let grown = 0;
    for (let slot = 0; slot < growth.length; slot++) grown += wanted(slot);
    if (this.#arenaEnd + grown <= this.#arena.length) return 0;
    for (let slot = 0; slot < growth.length; slot++) {
      const capacity = wanted(slot);
      if (capacity === 0) continue;
      this.#arenaHeld += capacity - headers[this.#headerOf(slot) + Header.Capacity];
      headers[this.#headerOf(slot) + Header.Capacity] = capacity;
    }
    return grown;
  }

  #place(slot: number, neighbour: number, relationship: number, type: number): void {
    const headers = this.#headers;
    const at = this.#headerOf(slot);
    const size = headers[at + Header.Size];
    if (size === headers[at + Header.Capacity]) this.#move(slot, size + ENTRY * Math.max(2, size >> 2));
    if (headers[at + Header.Type] !== type) {
      if (size > 0 && headers[at + Header.Capacity] > LARGEST_SHARED_RUN) this.#degreesOf(slot).change(type, 1);
      headers[at + Header.Type] = size === 0 ? type : MIXED_TYPES;
    }
    const entries = this.entriesOf(slot);
    const end = headers[at + Header.Start] + size;
    entries[end] = neighbour;
    entries[end + 1] = relationship;
    headers[at + Header.Size] = size + ENTRY;
    this.#addedSinceTrim += ENTRY;
  }

  /** The first call comes when a mixed run becomes a hub or a hub becomes mixed, so it has little to read. */
  #degreesOf(slot: number): TypeDegrees {
    const known = this.#typeDegrees?.get(slot);
    if (known !== undefined) return known;
    const degrees = new TypeDegrees(this.meter);
    this.forEachType(slot, (type, count) => degrees.change(type, count));
    (this.#typeDegrees ??= new Map()).set(slot, degrees);
    return degrees;
  }

  #noteCompaction(slot: number): void {
    const degrees = this.#typeDegrees?.get(slot);
    if (degrees !== undefined) degrees.compactions++;
  }

  #dropDegrees(slot: number): void {
    this.#typeDegrees?.get(slot)?.release();
    this.#typeDegrees?.delete(slot);
  }

  /** Whoever fills a hub's run after `layOut` must report the type of each entry. */
  noteFilled(slot: number, type: number): void {
    this.#typeDegrees?.get(slot)?.change(type, 1);
  }

  /** Gives a page without entries its runs. The caller must fill them before anyone reads. */
  layOut(sizes: Int32Array, types: Int32Array): void {
    const headers = this.#headers;
    for (let slot = 0; slot < PAGE_SIZE; slot++) {
      const at = this.#headerOf(slot);
      const size = sizes[slot];
      if (size === 0) continue;
      headers[at + Header.Size] = headers[at + Header.Capacity] = size;
      headers[at + Header.Type] = types[slot];
      if (size > LARGEST_SHARED_RUN) {
        (this.#hubs ??= new Map()).set(slot, new Int32Array(size));
        this.#account(size);
        if (types[slot] === MIXED_TYPES) (this.#typeDegrees ??= new Map()).set(slot, new TypeDegrees(this.meter));
      } else {
        headers[at + Header.Start] = this.#arenaHeld;
        this.#arenaHeld += size;
      }
    }
    this.#arenaEnd = this.#arenaHeld;
    this.#arena = new Int32Array(this.#arenaHeld + Math.max(this.#arenaHeld >> 4, SMALLEST_ARENA));
    this.#account(this.#arena.length);
  }

  isHub(slot: number): boolean {
    return this.#headers[this.#headerOf(slot) + Header.Capacity] > LARGEST_SHARED_RUN;
  }

  /** Records that one relationship of the run no longer exists for anyone. */
  noteGone(slot: number, type: number): void {
    const at = this.#headerOf(slot);
    const size = this.sizeOf(slot);
    // The node was erased first, and its run went when the page was packed.
    if (size === 0) return;
    this.#typeDegrees?.get(slot)?.change(type, -1);
    const gone = (this.#headers[at + Header.Gone] += ENTRY);
    if (gone * 8 >= size || this.#compactions?.has(slot)) this.#compact(slot);
  }

  /** Takes all the gone entries out of a run now. */
  purge(slot: number): void {
    while (this.liveSizeOf(slot) < this.sizeOf(slot)) this.#compact(slot);
  }

  /** For a long run, this is one step. */
  #compact(slot: number): void {
    const at = this.#headerOf(slot);
    const [size, gone] = [this.#headers[at + Header.Size], this.#headers[at + Header.Gone]];
    if (size > LARGEST_COMPACTED_AT_ONCE) return this.#stepCompaction(slot, size, gone);
    const old = this.entriesOf(slot);
    const start = this.startOf(slot);
    this.#headers[at + Header.Size] = 0;
    this.#headers[at + Header.Gone] = 0;
    this.#move(slot, size - gone);
    if (this.isHub(slot)) this.#noteCompaction(slot);
    else this.#dropDegrees(slot);
    const entries = this.entriesOf(slot);
    let end = this.startOf(slot);
    for (let i = start; i < start + size; i += ENTRY) {
      if (this.types.typeOfEntry(old[i + 1]) === GONE) continue;
      entries[end++] = old[i];
      entries[end++] = old[i + 1];
    }
    this.#headers[at + Header.Size] = size - gone;
    if (this.#arena.length > 4 * this.#arenaHeld + Math.max(this.#headers.length >> 1, 2 * SMALLEST_ARENA))
      this.#rebuild(this.#arenaHeld >> 1);
  }

  /** Gives back the room left for growth, if enough was added since the last time to pay for the copy. */
  trimAfterLoad(): void {
    if (this.#addedSinceTrim < Math.max(2 * PAGE_SIZE, this.#arenaHeld >> 2)) return;
    this.#addedSinceTrim = 0;
    for (let at = 0; at < this.#headers.length; at += HEADER) {
      const capacity = this.#headers[at + Header.Capacity];
      if (capacity > LARGEST_SHARED_RUN) continue;
      this.#arenaHeld -= capacity - this.#headers[at + Header.Size];
      this.#headers[at + Header.Capacity] = this.#headers[at + Header.Size];
    }
    if (this.#arena.length - this.#arenaHeld > this.#arenaHeld >> 3) this.#rebuild(this.#arenaHeld >> 4);
  }

  /** Takes the page off the meter. */
  release(): void {
    for (const degrees of this.#typeDegrees?.values() ?? []) degrees.release();
    this.#account(-this.#metered);
    this.meter.addOnHeap(-OVERHEAD_BYTES);
  }

  /** Follows the nodes' page to another map, and drops the runs of the nodes that this leaves out. */
  repack(slotMap: SlotMap | null): void {
    const headers = repack(this.#headers, this.#slotMap, slotMap, HEADER);
    this.#account(headers.length - this.#headers.length);
    this.#headers = headers;
    this.#slotMap = slotMap;
    for (const [slot, entries] of this.#hubs ?? []) {
      if (slotMap?.positionOf(slot) !== NO_POSITION) continue;
      this.#account(-entries.length - (this.#compactions?.get(slot)?.entries.length ?? 0));
      this.#hubs!.delete(slot);
      this.#compactions?.delete(slot);
      this.#dropDegrees(slot);
    }
    this.#arenaHeld = 0;
    for (let at = Header.Capacity; at < headers.length; at += HEADER)
      if (headers[at] <= LARGEST_SHARED_RUN) this.#arenaHeld += headers[at];
    this.#rebuild(this.#arenaHeld >> 4);
  }

  #headerOf(slot: number): number {
    return (this.#slotMap === null ? slot : this.#slotMap.positionOf(slot)) * HEADER;
  }

  #stepCompaction(slot: number, size: number, gone: number): void {
    const compactions = (this.#compactions ??= new Map<number, HubCompaction>());
    const before = compactions.get(slot)?.entries.length ?? 0;
    if (before === 0) compactions.set(slot, new HubCompaction(size - gone));
    const compaction = compactions.get(slot)!;
    const old = this.entriesOf(slot);
    const isDone = compaction.step(old, size, this.types);
    this.#account(compaction.entries.length - before);
    if (!isDone) return;
    compactions.delete(slot);
    this.#noteCompaction(slot);
    (this.#hubs ??= new Map()).set(slot, compaction.entries);
    this.#account(-old.length);
    const at = this.#headerOf(slot);
    this.#headers[at + Header.Size] = compaction.size;
    this.#headers[at + Header.Capacity] = compaction.entries.length;
    // Entries that went after they were copied are still there.
    this.#headers[at + Header.Gone] = gone - (size - compaction.size);
  }

  /** Copies a run to a new place with the given capacity. */
  #move(slot: number, capacity: number): void {
    const at = this.#headerOf(slot);
    const isHub = capacity > LARGEST_SHARED_RUN;
    if (!isHub && this.#arenaEnd + capacity > this.#arena.length) this.#rebuild(capacity + (this.#arenaHeld >> 1));
    const old = this.entriesOf(slot);
    const oldCapacity = this.#headers[at + Header.Capacity];
    if (oldCapacity > LARGEST_SHARED_RUN) {
      this.#hubs!.delete(slot);
      this.#account(-oldCapacity);
    } else {
      this.#arenaHeld -= oldCapacity;
    }
    const target = isHub ? new Int32Array(capacity) : this.#arena;
    const start = isHub ? 0 : this.#arenaEnd;
    if (isHub) {
      (this.#hubs ??= new Map()).set(slot, target);
      this.#account(capacity);
    } else {
      this.#arenaEnd += capacity;
      this.#arenaHeld += capacity;
    }
    copy(old, this.startOf(slot), this.sizeOf(slot), target, start);
    this.#headers[at + Header.Start] = start;
    this.#headers[at + Header.Capacity] = capacity;
  }

  /** Moves every run into a new arena, in node order, with `free` integers after them. */
  #rebuild(free: number): void {
    const headers = this.#headers;
    const arena = new Int32Array(this.#arenaHeld + Math.max(free, SMALLEST_ARENA));
    let end = 0;
    for (let at = 0; at < headers.length; at += HEADER) {
      if (headers[at + Header.Capacity] > LARGEST_SHARED_RUN) continue;
      copy(this.#arena, headers[at + Header.Start], headers[at + Header.Size], arena, end);
      headers[at + Header.Start] = end;
      end += headers[at + Header.Capacity];
    }
    this.#account(arena.length - this.#arena.length);
    this.#arena = arena;
    this.#arenaEnd = end;
  }

  #account(integers: number): void {
    this.#metered += integers;
    this.meter.bytes += integers * Int32Array.BYTES_PER_ELEMENT;
  }
}

function copy(source: Int32Array, start: number, size: number, target: Int32Array, to: number): void {
  if (size > 128) target.set(source.subarray(start, start + size), to);
  else for (let i = 0; i < size; i++) target[to + i] = source[start + i];
}

/** Shared by the node pages that have no relationship on a side. Never written. */
export const NO_ADJACENCY = new AdjacencyPage(new MemoryMeter(), NO_RELATIONSHIPS);
