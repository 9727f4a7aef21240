import { PAGE_BITS, PAGE_SIZE } from "../columns/page.ts";
import type { Confinement } from "../mvcc/confinement.ts";
import type { ReadView } from "../mvcc/read-view.ts";
import type { EntityTable } from "../tables/entity-table.ts";

/**
 * Gives the ids of visible entities a batch at a time, so that the loop over them stays tight:
 *
 *     while (cursor.advance()) for (let i = 0; i < cursor.count; i++) visit(cursor.ids[i]);
 *
 * One `advance` does a bounded amount of work, so a batch may be empty. The caller may pause anywhere.
 */
export interface IdCursor {
  readonly ids: ArrayLike<number>;
  readonly count: number;
  advance(): boolean;
}

export const ANY_TOKEN = -1;
const SKIPPED_PAGES_PER_STEP = 256;

/** Every visible entity of a table, or those with one label or type, in id order. */
export class ScanCursor implements IdCursor {
  /** A plain array, as it costs a small query next to nothing. */
  readonly ids: number[] = [];
  count = 0;
  /** Set it after `open`, or between batches, to leave out the pages on which nothing has versions. */
  skipsSettledPages = false;
  #next = 0;
  #end = 0;
  #token = ANY_TOKEN;

  constructor(
    private readonly view: ReadView,
    private readonly table: EntityTable,
  ) {}

  /** Starts over. Entities created from now on are not visited. */
  open(token: number = ANY_TOKEN): this {
    this.#token = token;
    this.skipsSettledPages = false;
    this.#next = 0;
    this.#end = this.table.nextId;
    return this;
  }

  advance(): boolean {
    this.count = 0;
    if (this.#next >= this.#end) return false;
    const { table } = this;
    for (let step = 0; step < SKIPPED_PAGES_PER_STEP && this.#next < this.#end; step++) {
      const first = this.#next;
      this.#next += PAGE_SIZE;
      const page = table.pages[first >> PAGE_BITS];
      if (page === table.vacantPage || (this.skipsSettledPages && page.versioned === 0)) continue;
      const end = Math.min(this.#next, this.#end);
      if (this.#token === ANY_TOKEN) this.#takeVisible(first, end, ANY_TOKEN);
      else if (!(table.kind === "node" ? this.#takeLabelled(first, end) : this.#takeTyped(first, end))) continue;
      break;
    }
    if (this.view.confinement !== undefined) this.#confine(this.view.confinement);
    return true;
  }

  #confine(confinement: Confinement): void {
    const { ids, count } = this;
    this.count = 0;
    for (let i = 0; i < count; i++) if (confinement.has(this.table.kind, ids[i])) ids[this.count++] = ids[i];
  }

  /** False when the page has no such relationship. */
  #takeTyped(first: number, end: number): boolean {
    const page = this.view.relationships.pageOf(first);
    if (!page.mayHave(this.#token)) return false;
    this.#takeVisible(first, end, page.types === null ? ANY_TOKEN : this.#token);
    return true;
  }

  #takeVisible(first: number, end: number, token: number): void {
    const { ids, view, table } = this;
    const page = table.pageOf(first);
    let count = 0;
    if (token === ANY_TOKEN && page.versioned === 0 && page.occupied === PAGE_SIZE) {
      for (let id = first; id < end; id++) ids[count++] = id;
    } else {
      for (let id = first; id < end; id++) {
        if (view.has(table, id) && (token === ANY_TOKEN || table.carries(id, token))) ids[count++] = id;
      }
    }
    this.count = count;
  }

  /** False when the page has no such node in any version. */
  #takeLabelled(first: number, end: number): boolean {
    const { ids, view } = this;
    const page = view.nodes.pageOf(first);
    const bits = page.labelBits.get(this.#token);
    if (bits === undefined) return false;
    const exact = page.versioned === 0;
    let count = 0;
    for (let word = 0; word < bits.length; word++) {
      for (let rest = bits[word]; rest !== 0; rest &= rest - 1) {
        const id = first + word * 32 + 31 - Math.clz32(rest & -rest);
        if (id < end && (exact || (view.hasNode(id) && view.hasLabel(id, this.#token)))) ids[count++] = id;
      }
    }
    this.count = count;
    return true;
  }
}
