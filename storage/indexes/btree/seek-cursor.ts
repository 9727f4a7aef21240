import type { Value } from "../../../core/values/value.ts";
import { setBounds, type SeekRange } from "./bounds.ts";
import { IndexCursor } from "./index-cursor.ts";
import type { KeyNode } from "./key-node.ts";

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
 * The visible entities that have an index's label or type and may match, each once. Unless a batch `isExact`, there may
 * be others among them, so the caller keeps its predicate. Without a usable index this is a scan.
 */
export class SeekCursor extends IndexCursor {
  #mode: (typeof Mode)[keyof typeof Mode] = Mode.Done;

  /** `equal` fixes the leading properties, and `range` applies to the next one. */
  open(equal: readonly Value[], range?: SeekRange): this {
    if (!this.prepare(equal, range)) this.#mode = Mode.Done;
    else if (this.span.to.length > 0 && this.canSeek()) this.#mode = Mode.Seek;
    else this.#mode = this.openScan() ? Mode.Scan : Mode.Done;
    return this;
  }

  /** Goes on with other keys, after a seek through the tree has ended. */
  openNext(equal: readonly Value[], range: SeekRange): void {
    this.#mode = setBounds(this.span, equal, range) ? Mode.Seek : Mode.Done;
  }

  advance(): boolean {
    this.count = 0;
    this.isExact = false;
    if (this.#mode === Mode.Done) return false;
    if (this.#mode === Mode.Scan) return this.advanceScan();
    if (this.#mode === Mode.ScanRest) return this.advanceScan((id) => this.span.has(this.visibleKey(id)));
    if (this.canSeek()) {
      const { from, to } = this.span;
      this.beginWalk();
      if (!this.index!.structure.tree.walkUp(from, to, ENTRIES_PER_STEP, this.#take)) this.#mode = Mode.Done;
    } else {
      this.#mode = this.openScan() ? Mode.ScanRest : Mode.Done;
    }
    return true;
  }

  readonly #take = (leaf: KeyNode, first: number, end: number): void => this.take(leaf, first, end);
}
