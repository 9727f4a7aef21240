/**
 * What the vector and text indexes share: how an index that is costly to change stays exact for every transaction.
 *
 * It has one entry for an entity, made some time after the write from the newest state. So the entry may not be what a
 * transaction reads. Such entities are that search's *exceptions*, and it judges them by their stored values instead:
 *
 *     the entity was changed, and has not been read yet               it is in `pending`
 *     the transaction reads a version that has been overwritten       it is in `kept`
 *     the entity changes while the search pauses                      the search is told
 *
 * Invariant: for every other entity that the transaction finds in the index's labels and properties, the entry is right.
 */
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import type { Task } from "../../../core/task.ts";
import type { Value } from "../../../core/values/value.ts";
import { ScanCursor } from "../../cursors/scan-cursor.ts";
import type { ReadView } from "../../mvcc/read-view.ts";
import type { IndexDefinition } from "../definition.ts";
import type { DeferredWork, IndexSource, IndexStructure } from "../index-kind.ts";
import type { HitHeap } from "./hit-heap.ts";
import { IdTable } from "./id-table.ts";

/** How many entities are read together. A search reads as many of others' uncommitted ones without looking first. */
const BATCH_SIZE = 4000;
const IDS_PER_PAUSE = 1024;

/** The two halves of a search. Each offers its entities to the same hits. */
export type Search = Readonly<{
  view: ReadView;
  hits: HitHeap;
  /** Must take hold of the entries before its first pause, and use only those that `isRight` for the reader. */
  amongEntries: (isRight: (id: number) => boolean) => Task;
  /** The reader may not see all of these. */
  amongExceptions: (ids: Iterable<number>) => Task;
}>;

export abstract class SearchIndex implements IndexStructure, DeferredWork {
  abstract readonly size: number;
  readonly deferred: DeferredWork = this;
  progress = 0;
  protected isCleared = false;
  readonly #pending: IdTable;
  /** How many overwritten versions of each entity may still be read. */
  readonly #kept: IdTable;
  /** The ids that `#absorbing` is at work on, and how many ids have been through it. */
  #batch: readonly number[] = [];
  #absorbing: Task | undefined;
  #absorbedCount = 0;
  /** The exceptions of each search that is under way. */
  readonly #searches = new Map<IdTable, { view: ReadView; isListening: boolean }>();

  constructor(
    readonly definition: IndexDefinition,
    protected readonly meter: MemoryMeter,
    protected readonly source: IndexSource,
  ) {
    this.#pending = new IdTable(meter);
    this.#kept = new IdTable(meter);
  }

  abstract verify(id: number, value?: Value): void;
  /** Gives each of the entities the entry of its newest state, or none. */
  protected abstract absorb(ids: readonly number[]): Task;
  /** One step of the work that only makes searches faster or the index smaller. False if there is none. */
  protected abstract tidy(): boolean;
  /** About how many entities `tidy` has yet to handle. */
  protected abstract readonly untidy: number;
  protected abstract release(): void;

  get backlog(): number {
    return this.isCleared ? 0 : this.#unread + this.untidy;
  }

  get #unread(): number {
    return this.#pending.size + this.#batch.length;
  }

  add(id: number): void {
    this.#pending.set(id, 1);
    this.noteChange(id);
  }

  remove(id: number): void {
    this.add(id);
  }

  keep(id: number): Value {
    this.add(id);
    this.#kept.set(id, this.#kept.get(id) + 1);
    return true;
  }

  removeKept(id: number): void {
    this.#kept.set(id, this.#kept.get(id) - 1);
  }

  clear(): void {
    this.isCleared = true;
    this.#absorbing?.return();
    this.#absorbing = undefined;
    this.#batch = [];
    this.#pending.clear();
    this.#kept.clear();
    for (const exceptions of this.#searches.keys()) exceptions.clear();
    this.release();
  }

  step(): boolean {
    if (this.isCleared) return false;
    const hasAbsorbed = this.#absorbStep();
    return this.tidy() || hasAbsorbed;
  }

  *catchUp(): Task {
    for (const enough = this.#absorbedCount + this.#unread; this.#absorbedCount < enough && this.#absorbStep();) yield;
  }

  endSearches(view: ReadView): void {
    for (const [exceptions, search] of this.#searches) if (search.view === view) this.#endSearch(exceptions);
  }

  /** Call it before an entity's entry moves. */
  protected noteChange(id: number): void {
    if (this.#searches.size === 0) return;
    for (const [exceptions, { isListening }] of this.#searches) if (isListening) exceptions.set(id, 1);
  }

  /** False if the index was dropped meanwhile, so that the hits are of no use. */
  protected *run(search: Search): Task<boolean> {
    for (const pause of this.isCleared ? [] : this.#search(search)) {
      yield pause;
      if (this.isCleared) break;
    }
    return !this.isCleared;
  }

  *#search({ view, hits, amongEntries, amongExceptions }: Search): Task {
    const { source } = this;
    if (this.#unread > 0 && (this.#unread <= BATCH_SIZE || (yield* this.#readsPending(view)))) yield* this.catchUp();
    const exceptions = new IdTable(this.meter);
    const search = { view, isListening: true };
    this.#searches.set(exceptions, search);
    try {
      yield* this.#findExceptions(view, exceptions);
      const { table } = source;
      yield* amongEntries(
        (id) =>
          (table.versioned === 0 && exceptions.size === 0 && this.#unread === 0) ||
          (exceptions.get(id) === 0 && source.includes(id, view)),
      );
      if (exceptions.size === 0) return;
      // From here on it reads only through the view, so a change is of no more interest.
      search.isListening = false;
      for (let i = 0; i < hits.size; i++) {
        exceptions.set(hits.ids[i], 0);
        if (i % IDS_PER_PAUSE === IDS_PER_PAUSE - 1) yield;
      }
      yield* amongExceptions(exceptions.ids());
    } finally {
      this.#endSearch(exceptions);
    }
  }

  #endSearch(exceptions: IdTable): void {
    this.#searches.delete(exceptions);
    exceptions.clear();
  }

  /** Whether the reader has a use for any entity that waits to be read. */
  *#readsPending(view: ReadView): Task<boolean> {
    let steps = 0;
    for (const id of this.#pending.ids()) {
      if (this.source.includes(id, view)) return true;
      if (++steps % IDS_PER_PAUSE === 0) yield;
    }
    return false;
  }

  /** The batch comes last, as ids move into it from `pending` during a pause. */
  *#findExceptions(view: ReadView, exceptions: IdTable): Task {
    const { source } = this;
    const { table } = source;
    const isOutdated = (id: number): boolean => view.isBehind(table, id) && source.includes(id, view);
    if (!source.isUsableBy(view)) {
      // The versions that were overwritten before the index was there are not in `kept`.
      const scan = new ScanCursor(view, table).open();
      for (scan.skipsSettledPages = true; scan.advance(); yield)
        for (let i = 0; i < scan.count; i++) if (isOutdated(scan.ids[i])) exceptions.set(scan.ids[i], 1);
    }
    if (this.#kept.size > 0) yield* addWhere(this.#kept, isOutdated, exceptions);
    if (this.#pending.size > 0) yield* addWhere(this.#pending, (id) => source.includes(id, view), exceptions);
    for (const id of this.#batch) if (source.includes(id, view)) exceptions.set(id, 1);
  }

  #absorbStep(): boolean {
    if (this.#absorbing === undefined) {
      if (this.#pending.size === 0) return false;
      const batch: number[] = [];
      for (const id of this.#pending.ids()) {
        this.#pending.set(id, 0);
        if (batch.push(id) === BATCH_SIZE) break;
      }
      this.#absorbing = this.absorb((this.#batch = batch));
    }
    let isOver = true;
    try {
      isOver = this.#absorbing.next().done === true;
      if (isOver) this.#absorbedCount += this.#batch.length;
    } catch (error) {
      for (const id of this.#batch) this.#pending.set(id, 1);
      throw error;
    } finally {
      if (isOver) [this.#absorbing, this.#batch] = [undefined, []];
    }
    return true;
  }
}

function* addWhere(ids: IdTable, test: (id: number) => boolean, into: IdTable): Task {
  let steps = 0;
  for (const id of ids.ids()) {
    if (test(id)) into.set(id, 1);
    if (++steps % IDS_PER_PAUSE === 0) yield;
  }
}
