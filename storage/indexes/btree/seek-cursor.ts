import type { Value } from "../../../core/values/value.ts";
import { State } from "../../columns/page.ts";
import { ANY_TOKEN, ScanCursor, type IdCursor } from "../../cursors/scan-cursor.ts";
import type { ReadView } from "../../mvcc/read-view.ts";
import type { EntityTable } from "../../tables/entity-table.ts";
import type { IndexDefinition } from "../definition.ts";
import type { IndexedGraph } from "../index-set.ts";
import type { Index } from "../index.ts";
import { setBounds, type SeekRange } from "./bounds.ts";
import { BTREE, type BTree } from "./btree.ts";
import type { KeyNode } from "./key-node.ts";
import { Key } from "./key.ts";

export type { SeekRange };

const ENTRIES_PER_STEP = 256;

const Mode = {
  Done: 0,
  Seek: 1,
  Scan: 2,
  /** The index was dropped in the middle of a seek, and a scan looks for the entries that were left. */
  ScanRest: 3,
} as const;

/**
 * The visible entities that have an index's label or type and may match, each once. There may be
 * others among them, so the caller keeps its predicate. Without a usable index this is a scan.
 *
 * Other transactions may do anything during a pause. But a key that the reader itself changes may
 * move across the cursor, so a query that writes what it seeks must finish the seek first.
 */
export class SeekCursor implements IdCursor {
  readonly ids: number[] = [];
  count = 0;
  readonly #table: EntityTable;
  #index: Index<BTree> | undefined;
  #indexesVersion = -1;
  #scan: ScanCursor | undefined;
  #mode: (typeof Mode)[keyof typeof Mode] = Mode.Done;
  /** Entities created after `open` are not visited. */
  #endId = 0;
  readonly #from = new Key();
  readonly #to = new Key();
  /** The key that the read view reads for the versioned entity met last, whose versions often follow each other. */
  readonly #visible = new Key();
  #visibleId = -1;
  #isVisible = false;

  constructor(
    private readonly view: ReadView<IndexedGraph>,
    private readonly definition: IndexDefinition,
  ) {
    this.#table = definition.entity === "node" ? view.nodes : view.relationships;
  }

  /** `equal` fixes the leading properties, and `range` applies to the next one. */
  open(equal: readonly Value[], range?: SeekRange): this {
    const indexes = this.view.store.indexes[this.#table.kind];
    if (this.#indexesVersion !== indexes.version) {
      this.#indexesVersion = indexes.version;
      this.#index = indexes.find(BTREE, this.definition);
    }
    this.#endId = this.#table.nextId;
    if (!setBounds(this.#from, this.#to, equal, range)) this.#mode = Mode.Done;
    else if (this.#to.length > 0 && this.#canSeek()) this.#mode = Mode.Seek;
    else this.#mode = this.#openScan() ? Mode.Scan : Mode.Done;
    return this;
  }

  advance(): boolean {
    this.count = 0;
    if (this.#mode === Mode.Done) return false;
    if (this.#mode !== Mode.Seek) return this.#advanceScan();
    if (this.#canSeek()) {
      this.#visibleId = -1;
      if (!this.#index!.structure.tree.walk(this.#from, this.#to, ENTRIES_PER_STEP, this.#take)) this.#mode = Mode.Done;
    } else {
      this.#openScan();
      this.#mode = Mode.ScanRest;
    }
    return true;
  }

  /** A settled entity has one entry. Of a versioned one's entries, only that of the visible version counts. */
  readonly #take = (leaf: KeyNode, row: number): void => {
    const id = leaf.idAt(row);
    if (id >= this.#endId || this.view.confinement?.has(this.#table.kind, id) === false) return;
    if (this.#table.stateOf(id) !== State.Settled) {
      if (id !== this.#visibleId) this.#isVisible = this.#readVisibleKey(id);
      this.#visibleId = id;
      if (!this.#isVisible || leaf.compare(row, this.#visible) !== 0) return;
    }
    this.ids[this.count++] = id;
  };

  #canSeek(): boolean {
    return this.#index !== undefined && this.#index.isUsableBy(this.view) && this.#index.structure.isComplete;
  }

  /** False if the version that the reader sees is not in the index. */
  #readVisibleKey(id: number): boolean {
    const index = this.#index!;
    return index.structure.writeKey(id, index.visibleValues(this.view, id), this.#visible);
  }

  /** False if no entity has ever had the label or type. */
  #openScan(): boolean {
    const { entity, token } = this.definition;
    const { labels, types } = this.view.store;
    const id = token === null ? ANY_TOKEN : (entity === "node" ? labels : types).find(token);
    if (id !== undefined) (this.#scan ??= new ScanCursor(this.view, this.#table)).open(id);
    return id !== undefined;
  }

  #advanceScan(): boolean {
    const scan = this.#scan!;
    if (!scan.advance()) return false;
    for (let i = 0; i < scan.count; i++) {
      const id = scan.ids[i];
      if (this.#mode === Mode.Scan || this.#wasLeft(id)) this.ids[this.count++] = id;
    }
    return true;
  }

  #wasLeft(id: number): boolean {
    const key = this.#visible;
    if (id >= this.#endId || !this.#readVisibleKey(id)) return false;
    return key.compare(this.#from) >= 0 && key.comparePrefix(this.#to) <= 0;
  }
}
