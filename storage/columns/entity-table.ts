/**
 * What nodes and relationships have in common: ids in creation order, a state, properties in
 * columns, and the head of an undo chain. A table holds the newest state of each entity and
 * knows nothing of transactions.
 *
 * A page whose entities are all gone is dropped, and one shared vacant page takes its place.
 * So `pageOf` answers for every id ever given out, and deleted data gives its memory back.
 */
import type { IndexSet } from "../indexes/index-set.ts";
import type { MemoryMeter } from "../memory-meter.ts";
import type { Task } from "../task.ts";
import { ErrorCode, KithError } from "../values/errors.ts";
import type { Value } from "../values/value.ts";
import { MAX_ENTITIES, PAGE_BITS, PAGE_SIZE, SLOT_MASK, State } from "./page.ts";
import { ValuePage } from "./value-page.ts";

export type EntityKind = "node" | "relationship";

/** Ends an undo chain. */
export const NO_ENTRY = 0;

export class EntityPage {
  readonly states = new Uint8Array(PAGE_SIZE);
  /** The undo chain head of every entity that has versions, as after a load, until `heads` takes over for a second. */
  onlyHead = NO_ENTRY;
  heads: Float64Array | null = null;
  versioned = 0;
  occupied = 0;
  /** By property key. */
  readonly columns: (ValuePage | undefined)[] = [];
  /** The keys that have a column, ascending. */
  readonly keys: number[] = [];
}

/** Small transactions would otherwise allocate a page of heads each. */
const SPARE_HEADS_KEPT = 64;
const HEADS_BYTES = PAGE_SIZE * Float64Array.BYTES_PER_ELEMENT;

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

  constructor(
    protected readonly meter: MemoryMeter,
    readonly indexes: IndexSet,
    readonly vacantPage: Page,
  ) {}

  protected abstract newPage(): Page;
  protected abstract releasePage(page: Page): void;
  /** Whether the newest state has this label, or this type. */
  abstract carries(id: number, token: number): boolean;

  pageOf(id: number): Page {
    return this.pages[id >> PAGE_BITS];
  }

  stateOf(id: number): number {
    return this.pageOf(id).states[id & SLOT_MASK];
  }

  headOf(id: number): number {
    const page = this.pageOf(id);
    if (page.states[id & SLOT_MASK] < State.Versioned) return NO_ENTRY;
    return page.heads === null ? page.onlyHead : page.heads[id & SLOT_MASK];
  }

  property(id: number, key: number): Value {
    const column = this.pageOf(id).columns[key];
    return column === undefined ? null : column.get(id & SLOT_MASK);
  }

  /** Throws for a value that cannot be stored, and then changes nothing. */
  setProperty(id: number, key: number, value: Value): void {
    const page = this.pageOf(id);
    if (value === null && page.columns[key] === undefined) return;
    const column = page.columns[key] ?? this.#addColumn(page, key);
    try {
      column.set(id & SLOT_MASK, value);
    } finally {
      if (column.count === 0) this.#dropColumn(page, key);
    }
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
    if (page.heads !== null) page.heads[slot] = entry;
    else if (page.versioned === 1) page.onlyHead = entry;
    else if (page.onlyHead !== entry) this.#addHeads(page)[slot] = entry;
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
      if (this.#spareHeads.length < SPARE_HEADS_KEPT) this.#spareHeads.push(page.heads);
      page.heads = null;
      this.meter.bytes -= HEADS_BYTES;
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
    this.indexes.entityRemoved(id);
    for (let i = page.keys.length - 1; i >= 0; i--) this.setProperty(id, page.keys[i], null);
    page.states[id & SLOT_MASK] = State.Vacant;
    this.count--;
    this.onRemoved(id);
    const isFilledUp = (id | SLOT_MASK) < this.nextId;
    if (--page.occupied === 0 && isFilledUp) {
      this.releasePage(page);
      this.pages[id >> PAGE_BITS] = this.vacantPage;
    }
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
    for (const page of this.pages) {
      for (const key of page.keys) page.columns[key]!.release();
      if (page !== this.vacantPage) this.releasePage(page);
    }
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
    other.clear();
  }

  /** Turns a vacant id into a settled entity. */
  protected occupy(id: number): Page {
    this.reserveIds(id + 1);
    if (this.pageOf(id) === this.vacantPage) this.pages[id >> PAGE_BITS] = this.newPage();
    const page = this.pageOf(id);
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

  protected onVersioned(_id: number): void {}
  protected abstract onSettled(id: number): void;
  protected abstract onRemoved(id: number): void;

  protected *onPageSettled(first: number): Task {
    for (let id = first; id < first + PAGE_SIZE; id++) this.onSettled(id);
    yield;
  }

  #addHeads(page: Page): Float64Array {
    this.meter.bytes += HEADS_BYTES;
    return (page.heads = (this.#spareHeads.pop() ?? new Float64Array(PAGE_SIZE)).fill(page.onlyHead));
  }

  #addColumn(page: Page, key: number): ValuePage {
    page.keys.splice(page.keys.findLastIndex((other) => other < key) + 1, 0, key);
    return (page.columns[key] = new ValuePage(this.meter));
  }

  #dropColumn(page: Page, key: number): void {
    page.columns[key]!.release();
    page.columns[key] = undefined;
    page.keys.splice(page.keys.lastIndexOf(key), 1);
  }
}
