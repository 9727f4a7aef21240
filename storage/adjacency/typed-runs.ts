/**
 * Copies of mixed runs that hold only the types which a query wants, in the same order. An entry does not hold its
 * type, so without a copy each one costs a random read of the relationship table.
 *
 * A copy is made once reading without it has cost a good share of making it, so a graph whose runs are not mixed has
 * none. Copies are a cache: any of them may be dropped at any time, and a paused reader reads on from the one it holds.
 */
import type { Budget } from "../../core/memory/budget.ts";
import { PAGE_BITS, PAGE_SIZE, SLOT_MASK } from "../columns/page.ts";
import type { AdjacencyPage, Run } from "./adjacency-page.ts";
import { ENTRY } from "./entry.ts";
import { HubCopy, LONGEST_STEP } from "./hub-copy.ts";
import { copyPage, markStale } from "./page-copy.ts";
import { selects, type SelectionKey } from "./type-selection.ts";

/** A page is copied when reads of its mixed runs have met this share of its entries. */
const SHARE_READ_BEFORE_COPYING = 1 / 4;
/** After a copy that replaced another, or pushed one out, the next must be earned by this many readings of the page. */
const READINGS_AFTER = { replacing: 1, evicting: 16 };
/** The copies of a page take at most this many times the bytes of the page itself. */
const MOST_COPIED = 2;
const MOST_SELECTIONS = 128;
/** The objects around one copy, and around those of a page or selection. */
const OVERHEAD_BYTES = 400;
const INTEGER_BYTES = Int32Array.BYTES_PER_ELEMENT;
const REFERENCE_BYTES = 8;

/** Numbers the pages of both sides. */
export const linkPageOf = (node: number, side: number): number => 2 * (node >> PAGE_BITS) + side;

/** The types that a cursor wants. */
export type Wanted = Readonly<{ types: readonly number[]; key: SelectionKey }>;

/** A set of types for which some page has a copy. */
export class Selection {
  /** By `linkPageOf`. */
  readonly copies: (Int32Array | undefined)[] = [];
  count = 0;

  constructor(readonly wanted: Wanted) {}
}

/** What has been copied from one page and side. */
class Copies {
  /** Oldest first. */
  readonly selections: Selection[] = [];
  /** By slot. */
  readonly hubs = new Map<number, Map<SelectionKey, HubCopy>>();
  bytes = 0;
  objects = 0;
  /** The bytes of the entries that have gone from the page meanwhile. */
  goneBytes = 0;
}

/** Where the copies are counted. That is not the store's meter, whose growth is charged to the query that is running. */
export interface CachePool {
  held: number;
  /** Includes `held`. */
  readonly used: number;
  readonly limit: number;
}

export class TypedRuns {
  /** Replace it only while there are no copies. */
  pool: CachePool = { held: 0, used: 0, limit: Infinity };
  /** Oldest first. */
  readonly #selections = new Map<SelectionKey, Selection>();
  /** By `linkPageOf`. */
  #pages: (Copies | undefined)[] = [];

  get isEmpty(): boolean {
    return this.#pages.length === 0;
  }

  find(key: SelectionKey): Selection | undefined {
    return this.#selections.get(key);
  }

  /** Notes that a mixed run of `size` integers is about to be read, and copies its page if that is due. */
  noteRead(index: number, page: AdjacencyPage, size: number, wanted: Wanted, budget: Budget): void {
    const cost = page.sharedSize + PAGE_SIZE;
    if ((page.mixedReads += size + ENTRY) < cost * SHARE_READ_BEFORE_COPYING) return;
    page.mixedReads = -cost * READINGS_AFTER.evicting;
    const mostBytes = INTEGER_BYTES * cost;
    if (mostBytes > MOST_COPIED * page.bytes || !this.#hasRoom(mostBytes)) return;
    budget.charge(cost / ENTRY);
    const former = this.find(wanted.key);
    const isReplacing = former?.copies[index] !== undefined;
    if (isReplacing) this.#dropCopy(index, former);
    const copy = copyPage(page, wanted.types);
    const hasEvicted = this.#makeRoom(index, page, copy.byteLength) || this.#selections.size === MOST_SELECTIONS;
    this.#addCopy(index, this.find(wanted.key) ?? this.#addSelection(wanted), copy);
    if (!hasEvicted) page.mixedReads = isReplacing ? -cost * READINGS_AFTER.replacing : 0;
  }

  /**
   * Turns `run`, which is a hub's mixed run, into one of the wanted types, with `exact` if none of its entries is gone.
   * False if that cannot be done yet.
   */
  narrowHub(index: number, page: AdjacencyPage, slot: number, wanted: Wanted, run: Run, budget: Budget): boolean {
    const degrees = page.typeDegreesOf(slot)!;
    const live = ENTRY * degrees.sumOf(wanted.types);
    if (live === 0) {
      run.end = run.start;
      return (run.exact = true);
    }
    if (live === page.liveSizeOf(slot)) return true;
    let copy = this.#pages[index]?.hubs.get(slot)?.get(wanted.key);
    if (copy?.follows(degrees) === false) this.#dropHub(index, slot);
    if (copy?.follows(degrees) !== true) {
      if (!this.#hasRoom(live * INTEGER_BYTES)) return false;
      this.#makeRoom(index, page, live * INTEGER_BYTES);
      this.#addHubCopy(index, slot, wanted.key, (copy = new HubCopy(degrees, wanted.types, live)));
    }
    const before = copy.entries.byteLength;
    budget.charge(copy.lag(run) / ENTRY);
    copy.step(run, page.types);
    const isComplete = copy.lag(run) === 0;
    if (isComplete && 8 * (copy.size - live) >= copy.size) this.#compact(copy, live, page, budget);
    this.#account(index, copy.entries.byteLength - before, 0);
    if (!isComplete) return false;
    run.entries = copy.entries;
    run.end = copy.size;
    run.exact = copy.size === live;
    return true;
  }

  /** Takes the gone entries out of the copy that `narrowHub` has just given. False if it gave none. */
  purgeHub(index: number, page: AdjacencyPage, slot: number, wanted: Wanted, run: Run, budget: Budget): boolean {
    const copy = this.#pages[index]?.hubs.get(slot)?.get(wanted.key);
    if (copy?.entries !== run.entries) return false;
    this.#compact(copy, ENTRY * page.typeDegreesOf(slot)!.sumOf(wanted.types), page, budget);
    this.#account(index, copy.entries.byteLength - run.entries.byteLength, 0);
    return true;
  }

  /** For a relationship that is new, or is about to get versions. */
  noteWrite(node: number, side: number, type: number): void {
    const index = linkPageOf(node, side);
    const selections = this.#pages[index]?.selections;
    for (let i = 0; selections !== undefined && i < selections.length; i++) {
      const { wanted, copies } = selections[i];
      if (selects(wanted.types, type)) markStale(copies[index]!, node & SLOT_MASK);
    }
  }

  /** A page that shrinks loses its copies, so that deleted data gives its memory back. */
  noteGone(index: number, page: AdjacencyPage): void {
    const copies = this.#pages[index];
    if (copies !== undefined && 8 * (copies.goneBytes += ENTRY * INTEGER_BYTES) > page.bytes) this.dropPage(index);
  }

  dropPage(index: number): void {
    const copies = this.#pages[index];
    if (copies === undefined) return;
    while (copies.selections.length > 0) this.#dropCopy(index, copies.selections[0]);
    this.#account(index, -copies.bytes, -copies.objects);
    this.#pages[index] = undefined;
  }

  clear(): void {
    for (let index = 0; index < this.#pages.length; index++) this.dropPage(index);
    this.#pages = [];
  }

  #hasRoom(bytes: number): boolean {
    return this.pool.used + bytes <= this.pool.limit;
  }

  #compact(copy: HubCopy, live: number, page: AdjacencyPage, budget: Budget): void {
    // A longer one is replaced after the next compaction of the run itself.
    if (copy.size > LONGEST_STEP) return;
    budget.charge(copy.size / ENTRY);
    copy.compact(live, page.types);
  }

  /** True if it had to drop anything. */
  #makeRoom(index: number, page: AdjacencyPage, bytes: number): boolean {
    const copies = this.#pages[index];
    const isFull = (): boolean => copies!.bytes + OVERHEAD_BYTES * copies!.objects + bytes > MOST_COPIED * page.bytes;
    if (copies === undefined || !isFull()) return false;
    while (copies.selections.length > 0 && isFull()) this.#dropCopy(index, copies.selections[0]);
    for (const slot of copies.hubs.keys()) if (isFull()) this.#dropHub(index, slot);
    return true;
  }

  #copiesOf(index: number): Copies {
    while (this.#pages.length <= index) this.#pages.push(undefined);
    if (this.#pages[index] === undefined) {
      this.#pages[index] = new Copies();
      this.#account(index, 0, 1);
    }
    return this.#pages[index];
  }

  #addSelection(wanted: Wanted): Selection {
    if (this.#selections.size === MOST_SELECTIONS) {
      const [oldest] = this.#selections.values();
      oldest.copies.forEach((copy, index) => copy && this.#dropCopy(index, oldest));
    }
    const selection = new Selection(wanted);
    this.#selections.set(wanted.key, selection);
    this.pool.held += OVERHEAD_BYTES;
    return selection;
  }

  #addCopy(index: number, selection: Selection, copy: Int32Array): void {
    const { copies } = selection;
    for (; copies.length <= index; copies.push(undefined)) this.pool.held += REFERENCE_BYTES;
    copies[index] = copy;
    selection.count++;
    this.#copiesOf(index).selections.push(selection);
    this.#account(index, copy.byteLength, 1);
  }

  #dropCopy(index: number, selection: Selection): void {
    const { selections } = this.#pages[index]!;
    selections.splice(selections.indexOf(selection), 1);
    this.#account(index, -selection.copies[index]!.byteLength, -1);
    selection.copies[index] = undefined;
    if (--selection.count > 0) return;
    this.#selections.delete(selection.wanted.key);
    this.pool.held -= OVERHEAD_BYTES + REFERENCE_BYTES * selection.copies.length;
  }

  #addHubCopy(index: number, slot: number, key: SelectionKey, copy: HubCopy): void {
    const { hubs } = this.#copiesOf(index);
    hubs.set(slot, (hubs.get(slot) ?? new Map<SelectionKey, HubCopy>()).set(key, copy));
    this.#account(index, copy.entries.byteLength, 1);
  }

  #dropHub(index: number, slot: number): void {
    const { hubs } = this.#pages[index]!;
    for (const { entries } of hubs.get(slot)!.values()) this.#account(index, -entries.byteLength, -1);
    hubs.delete(slot);
  }

  #account(index: number, bytes: number, objects: number): void {
    const copies = this.#pages[index]!;
    copies.bytes += bytes;
    copies.objects += objects;
    this.pool.held += bytes + objects * OVERHEAD_BYTES;
  }
}
