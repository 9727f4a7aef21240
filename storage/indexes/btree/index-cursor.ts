import type { Value } from "../../../core/values/value.ts";
import { State } from "../../columns/page.ts";
import { ANY_TOKEN, ScanCursor, type IdCursor } from "../../cursors/scan-cursor.ts";
import type { ReadView } from "../../mvcc/read-view.ts";
import type { EntityTable } from "../../tables/entity-table.ts";
import type { IndexDefinition } from "../definition.ts";
import type { IndexKind } from "../index-kind.ts";
import type { IndexedGraph } from "../index-set.ts";
import type { Index } from "../index.ts";
import { setBounds, Span, type SeekRange } from "./bounds.ts";
import { BTREE, type BTree } from "./btree.ts";
import type { KeyNode } from "./key-node.ts";
import { Key } from "./key.ts";
import { RangeProof } from "./range-proof.ts";

/**
 * What the cursors over a B+ tree share: taking the visible entries of a leaf, and scanning in place of the tree.
 *
 * Other transactions may do anything during a pause. But a key that the reader itself changes may
 * move across the cursor, so a query that writes what it seeks must finish the seek first.
 */
export abstract class IndexCursor implements IdCursor {
  readonly ids: number[] = [];
  count = 0;
  /**
   * Whether every entity in this batch has the `equal` values and lies strictly within the range, so that the caller
   * need not read its properties to test either. It is false without a range.
   */
  isExact = false;
  protected readonly table: EntityTable;
  protected index: Index<BTree> | undefined;
  protected readonly span = new Span();
  protected scan: ScanCursor | undefined;
  #indexesVersion = -1;
  /** Entities created after `open` are not visited. */
  #endId = 0;
  #proof: RangeProof | undefined;
  #canProve = false;
  /** The key that the read view reads for the versioned entity met last, whose versions often follow each other. */
  readonly #visible = new Key();
  #visibleId = -1;
  #isVisible = false;

  constructor(
    protected readonly view: ReadView<IndexedGraph>,
    protected readonly definition: IndexDefinition,
    private readonly kind: IndexKind<BTree> = BTREE,
  ) {
    this.table = definition.entity === "node" ? view.nodes : view.relationships;
  }

  abstract advance(): boolean;

  /** Sets `span`. False if nothing can match. */
  protected prepare(equal: readonly Value[], range: SeekRange | undefined): boolean {
    const indexes = this.view.store.indexes[this.table.kind];
    if (this.#indexesVersion !== indexes.version) {
      this.#indexesVersion = indexes.version;
      this.index = indexes.find(this.kind, this.definition);
    }
    this.#endId = this.table.nextId;
    if (!setBounds(this.span, equal, range)) return false;
    this.#canProve = range !== undefined && (this.#proof ??= new RangeProof()).reset(this.span, equal, range);
    return true;
  }

  protected canSeek(): boolean {
    return this.index !== undefined && this.index.isUsableBy(this.view) && this.index.structure.isComplete;
  }

  /** Call it before a batch is filled by `take`. */
  protected beginWalk(): void {
    this.#visibleId = -1;
    this.isExact = this.#canProve;
  }

  /** Adds the visible entities of the rows from `first` up to `end`. */
  protected take(leaf: KeyNode, first: number, end: number): void {
    const { ids, table } = this;
    const endId = this.#endId;
    const areAllVisible = table.versioned === 0 && this.view.confinement === undefined;
    let { count } = this;
    for (let row = first; row < end; row++) {
      const id = leaf.idAt(row);
      if (id < endId && (areAllVisible || this.#isVisibleAt(leaf, row, id))) ids[count++] = id;
    }
    this.count = count;
    this.isExact &&= this.#proof!.covers(leaf, first, end - 1);
  }

  /** The key of the version that the reader sees, unless that is not in the index. The next call overwrites it. */
  protected visibleKey(id: number): Key | undefined {
    const index = this.index!;
    this.#visibleId = id;
    this.#isVisible = index.structure.writeKey(id, index.visibleValues(this.view, id), this.#visible);
    return this.#isVisible ? this.#visible : undefined;
  }

  /** False if no entity has the label or type. */
  protected openScan(): boolean {
    const { entity, token } = this.definition;
    const { labels, types } = this.view.store;
    const id = token === null ? ANY_TOKEN : (entity === "node" ? labels : types).find(token);
    if (id !== undefined) (this.scan ??= new ScanCursor(this.view, this.table)).open(id);
    return id !== undefined;
  }

  /** Fills a batch from the scan. False at its end. */
  protected advanceScan(isWanted?: (id: number) => boolean): boolean {
    const scan = this.scan!;
    if (!scan.advance()) return false;
    for (let i = 0; i < scan.count; i++) {
      const id = scan.ids[i];
      if (id < this.#endId && (isWanted === undefined || isWanted(id))) this.ids[this.count++] = id;
    }
    return true;
  }

  /** A settled entity has one entry. Of a versioned one's entries, only that of the visible version counts. */
  #isVisibleAt(leaf: KeyNode, row: number, id: number): boolean {
    if (this.view.confinement?.has(this.table.kind, id) === false) return false;
    if (this.table.stateOf(id) === State.Settled) return true;
    if (id !== this.#visibleId) this.visibleKey(id);
    return this.#isVisible && leaf.compare(row, this.#visible) === 0;
  }
}
