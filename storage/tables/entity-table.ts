/**
 * What nodes and relationships have in common: ids in creation order, a state, properties in
 * columns, and the head of an undo chain. A table holds the newest state of each entity and
 * knows nothing of transactions.
 *
 * A page whose entities are all gone is dropped, and one shared vacant page takes its place.
 * So `pageOf` answers for every id ever given out, and deleted data gives its memory back.
 * A page that keeps only a few is packed, as slot-map.ts describes.
 */
import type { Stored } from "../../core/bytes/encoded-value.ts";
import { ErrorCode, KithError } from "../../core/errors.ts";
import type { Budget } from "../../core/memory/budget.ts";
import type { MemoryMeter } from "../../core/memory/memory-meter.ts";
import type { Task } from "../../core/task.ts";
import { MAX_ENTITIES, PAGE_BITS, PAGE_SIZE, SLOT_MASK, State } from "../columns/page.ts";
import { PACKING_SHARE, positionCount, repack, SlotMap } from "../columns/slot-map.ts";
import { ValuePage } from "../columns/value-page.ts";
import type { NameTable } from "../names/name-table.ts";

export type EntityKind = "node" | "relationship";

/** Ends an undo chain. */
export const NO_ENTRY = 0;

export class EntityPage {
  /** By slot. The other arrays are by position. */
  readonly states = new Uint8Array(PAGE_SIZE);
  /** Set once the page is packed. */
  slotMap: SlotMap | null = null;
  /** The undo chain head of every entity that has versions, as after a load, until `heads` takes over for a second. */
  onlyHead = NO_ENTRY;
  heads: Float64Array | null = null;
  versioned = 0;
  occupied = 0;
  /** By property key. */
  readonly columns: (ValuePage | undefined)[] = [];
  /** The keys that have a column, oldest first. */
  readonly keys: number[] = [];

  /** A full page without versions answers from its own fields, which spares a random read a cache miss. */
  isSettled(id: number): boolean {
    return this.occupied - this.versioned === PAGE_SIZE || this.states[id & SLOT_MASK] === State.Settled;
  }

  positionOf(id: number): number {
    return this.slotMap === null ? id & SLOT_MASK : this.slotMap.positionOf(id & SLOT_MASK);
  }

  /** Of the page's own arrays, apart from those on the heap. */
  get bytes(): number {
    return PAGE_SIZE + (this.slotMap?.slots.byteLength ?? 0) + (this.heads?.byteLength ?? 0);
  }

  /** Lays the arrays out for another map. */
  repack(slotMap: SlotMap | null): void {
    this.heads &&= repack(this.heads, this.slotMap, slotMap);
    this.slotMap = slotMap;
  }
}

/** Small transactions would otherwise allocate a page of heads each. */
const SPARE_HEADS_KEPT = 64;
/** The objects of a page. */
const PAGE_OVERHEAD_BYTES = 1000;
/** An element of `columns`. V8 turns the array into a hash table rather than leave a gap of more than `LONGEST_GAP`. */
const COLUMN_SLOT_BYTES = 12;
const LONGEST_GAP = 1024;

export abstract class EntityTable<Page extends EntityPage = EntityPage> {
  abstract readonly kind: EntityKind;
  readonly pages: Page[] = [];
  nextId = 0;
  /** Entities that any transaction may see. It is everyone's exact count while `versioned` is 0. */
  count = 0;
  /** Entities that have an undo chain. */
  versioned = 0;
  /** Entities by label or type, in the newest state. */
  protected tokenCounts: number[] = [];
  readonly #spareHeads: Float64Array[] = [];
  /** The first id of the page that was made last. */
  #latestPage = 0;

  constructor(
    protected readonly meter: MemoryMeter,
    private readonly keyNames: NameTable,
    /** Called while an entity that is about to be erased can still be read. */
    private readonly beforeErase: (id: number) => void,
    readonly vacantPage: Page,
  ) {}

  protected abstract newPage(): Page;
  /** Whether the newest state has this label, or this type. */
  abstract carries(id: number, token: number): boolean;

  /** The entities with a label or type, in the newest state. Exact while `versioned` is 0. */
  countWith(token: number): number {
    return this.tokenCounts[token] ?? 0;
  }

  pageOf(id: number): Page {
    return this.pages[id >> PAGE_BITS];
  }

  stateOf(id: number): number {
    return this.pageOf(id).states[id & SLOT_MASK];
  }

  headOf(id: number): number {
    const page = this.pageOf(id);
    if (page.states[id & SLOT_MASK] < State.Versioned) return NO_ENTRY;
    return page.heads === null ? page.onlyHead : page.heads[page.positionOf(id)];
  }

  stored(id: number, key: number): Stored {
    const column = this.pageOf(id).columns[key];
    return column === undefined ? null : column.stored(id & SLOT_MASK);
  }

  /** Throws for a value that cannot be stored, or that `budget` has no room for, and then changes nothing. */
  setProperty(id: number, key: number, value: Stored, budget?: Budget): void {
    const page = this.pageOf(id);
    if (value === null && page.columns[key] === undefined) return;
    const column = page.columns[key] ?? this.#addColumn(page, key);
    try {
      column.set(id & SLOT_MASK, value, budget);
    } finally {
      if (column.count === 0) this.#dropColumn(page, key);
    }
  }

  /** What the entity's properties take. */
  propertyBytes(id: number): number {
    const { keys, columns } = this.pageOf(id);
    let bytes = 0;
    for (let i = 0; i < keys.length; i++) bytes += columns[keys[i]]!.bytesAt(id & SLOT_MASK);
    return bytes;
  }

  /** Makes `entry` the head of the entity's undo chain. */
  setHead(id: number, entry: number): void {
    const page = this.pageOf(id);
    const slot = id & SLOT_MASK;
    if (page.states[slot] === State.Settled) {
      page.states[slot] = State.Versioned;
      page.versioned++;
      this.versioned++;
      this.onVersioned(id);
    }
    if (page.heads !== null) page.heads[page.positionOf(id)] = entry;
    else if (page.versioned === 1) page.onlyHead = entry;
    else if (page.onlyHead !== entry) this.#addHeads(page)[page.positionOf(id)] = entry;
  }

  /** For an entity that has an undo chain. */
  setDeleted(id: number, deleted: boolean): void {
    this.pageOf(id).states[id & SLOT_MASK] = deleted ? State.Deleted : State.Versioned;
  }

  /** Forgets the undo chain, once every transaction reads the newest state. A deleted entity goes for good. */
  settle(id: number): void {
    const page = this.pageOf(id);
    const slot = id & SLOT_MASK;
    const deleted = page.states[slot] === State.Deleted;
    page.states[slot] = State.Settled;
    if (--page.versioned === 0 && page.heads !== null) {
      if (page.slotMap === null && this.#spareHeads.length < SPARE_HEADS_KEPT) this.#spareHeads.push(page.heads);
      this.meter.bytes -= page.heads.byteLength;
      page.heads = null;
    }
    this.versioned--;
    this.onSettled(id);
    if (deleted) this.remove(id);
  }

  /** Settles a whole page at once, if the change `entry` created all of it and nothing has touched it since. */
  *settlePage(first: number, entry: number): Task<boolean> {
    const page = this.pageOf(first);
    if (page.versioned < PAGE_SIZE || page.heads !== null || page.onlyHead !== entry) return false;
    page.states.fill(State.Settled);
    page.versioned = 0;
    this.versioned -= PAGE_SIZE;
    yield* this.onPageSettled(first);
    return true;
  }

  /** Erases a settled entity. */
  remove(id: number): void {
    const page = this.pageOf(id);
    this.beforeErase(id);
    for (let i = page.keys.length - 1; i >= 0; i--) this.setProperty(id, page.keys[i], null);
    page.states[id & SLOT_MASK] = State.Vacant;
    this.count--;
    this.onRemoved(id);
    page.occupied--;
    this.pack(id);
  }

  /** Drops or packs the page of `id` if it has few entities, unless it is still taking new ones. */
  pack(id: number): void {
    const page = this.pageOf(id);
    const capacity = page.slotMap === null ? PAGE_SIZE : page.slotMap.slots.length;
    if (page.occupied > capacity * PACKING_SHARE || (id | SLOT_MASK) >= this.nextId || page === this.vacantPage) return;
    if (page.occupied > 0) return this.repack(id, new SlotMap(page.states, page.occupied));
    this.#release(page);
    this.pages[id >> PAGE_BITS] = this.vacantPage;
  }

  /** Makes sure that no id below `nextId` is given out again. */
  reserveIds(nextId: number): void {
    if (nextId > MAX_ENTITIES) {
      throw new KithError(
        ErrorCode.ExecutionFailed,
        `All ${MAX_ENTITIES} ${this.kind} ids have been used. Load the output of DUMP DATABASE into a new database to renumber them.`,
      );
    }
    if (nextId > this.nextId) this.nextId = nextId;
    while (this.pages.length << PAGE_BITS < nextId) this.pages.push(this.vacantPage);
  }

  /** Drops every entity at once, from a table without versions or indexes. */
  clear(): void {
    for (const page of this.pages) if (page !== this.vacantPage) this.#release(page);
    this.pages.fill(this.vacantPage);
    this.tokenCounts = [];
    this.count = 0;
  }

  /** Clears this table, and moves in the entities of `other`, which shares its meter and names. */
  takeOver(other: this): void {
    this.clear();
    this.reserveIds(other.nextId);
    other.pages.forEach((page, index) => {
      if (page !== other.vacantPage) this.pages[index] = page;
    });
    this.tokenCounts = other.tokenCounts;
    this.count = other.count;
    other.pages.fill(other.vacantPage);
    other.tokenCounts = [];
    other.clear();
  }

  /** Turns a vacant id into a settled entity. */
  protected occupy(id: number): Page {
    this.reserveIds(id + 1);
    const page = this.pageOf(id) === this.vacantPage ? this.#addPage(id) : this.pageOf(id);
    // The log has commits in another order than that of their ids.
    if (page.slotMap !== null) this.repack(id, null);
    page.states[id & SLOT_MASK] = State.Settled;
    page.occupied++;
    this.count++;
    return page;
  }

  /** Adds `count` entities after the newest, on its page and with its undo chain. Calls no hook. */
  protected repeatNewest(count: number): void {
    const page = this.pageOf(this.nextId - 1);
    const slot = this.nextId & SLOT_MASK;
    this.reserveIds(this.nextId + count);
    page.states.fill(State.Versioned, slot, slot + count);
    page.heads?.fill(page.heads[slot - 1], slot, slot + count);
    page.occupied += count;
    page.versioned += count;
    this.count += count;
    this.versioned += count;
  }

  protected repack(id: number, slotMap: SlotMap | null): void {
    const page = this.pageOf(id);
    this.meter.bytes -= page.bytes;
    page.repack(slotMap);
    this.meter.bytes += page.bytes;
    for (const key of page.keys) page.columns[key]!.trim();
  }

  /** Gives back what a page holds beyond its columns and `bytes`. */
  protected releasePage(_page: Page): void {}
  protected onVersioned(_id: number): void {}
  protected abstract onSettled(id: number): void;
  protected abstract onRemoved(id: number): void;

  protected *onPageSettled(first: number): Task {
    for (let id = first; id < first + PAGE_SIZE; id++) this.onSettled(id);
    yield;
  }

  #addPage(id: number): Page {
    this.pack(this.#latestPage);
    this.#latestPage = id & ~SLOT_MASK;
    const page = (this.pages[id >> PAGE_BITS] = this.newPage());
    this.meter.bytes += page.bytes;
    this.meter.addOnHeap(PAGE_OVERHEAD_BYTES);
    return page;
  }

  #release(page: Page): void {
    for (const key of page.keys) {
      page.columns[key]!.release();
      this.keyNames.release(key);
    }
    this.meter.bytes -= page.bytes;
    this.meter.addOnHeap(-PAGE_OVERHEAD_BYTES - columnListBytes(page));
    this.releasePage(page);
  }

  #addHeads(page: Page): Float64Array {
    const spare = page.slotMap === null ? this.#spareHeads.pop() : undefined;
    page.heads = (spare ?? new Float64Array(positionCount(page.slotMap))).fill(page.onlyHead);
    this.meter.bytes += page.heads.byteLength;
    return page.heads;
  }

  #addColumn(page: Page, key: number): ValuePage {
    const before = columnListBytes(page);
    const column = (page.columns[key] = new ValuePage(this.meter));
    page.keys.splice(this.#placeOf(key, page.keys), 0, key);
    this.keyNames.retain(key);
    this.meter.addOnHeap(columnListBytes(page) - before);
    return column;
  }

  #dropColumn(page: Page, key: number): void {
    const { columns, keys } = page;
    const before = columnListBytes(page);
    columns[key]!.release();
    columns[key] = undefined;
    keys.splice(this.#placeOf(key, keys), 1);
    this.keyNames.release(key);
    // Doing this at each power of two keeps emptying a wide page linear.
    if ((keys.length & (keys.length - 1)) === 0) columns.length = keys.reduce((a, b) => Math.max(a, b), -1) + 1;
    this.meter.addOnHeap(columnListBytes(page) - before);
  }

  /** Where `key` is among `keys`, or belongs. */
  #placeOf(key: number, keys: readonly number[]): number {
    const rank = this.keyNames.rankOf(key);
    let low = 0;
    for (let high = keys.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.keyNames.rankOf(keys[middle]) < rank) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function columnListBytes({ columns, keys }: EntityPage): number {
  return COLUMN_SLOT_BYTES * Math.min(columns.length, LONGEST_GAP * keys.length);
}
