/**
 * Reads an index in the order of ORDER BY. The tree has numbers before the other kinds, and lacks the entities that have
 * no first property. So the cursor goes through these parts, from the left or from the right:
 *
 *     | maps ... strings, booleans | numbers | NaN, null | not in the tree |
 */
import type { Value } from "../../../core/values/value.ts";
import { SLOT_MASK, State } from "../../columns/page.ts";
import { ANY_TOKEN } from "../../cursors/scan-cursor.ts";
import { Span, type SeekRange } from "./bounds.ts";
import { IndexCursor } from "./index-cursor.ts";
import type { KeyNode } from "./key-node.ts";
import { FEWEST_WORDS_OF_CUT_TEXT, isHashTag, SORTED_STRETCHES, STRING_TAG } from "./key.ts";

const FIRST_BATCH = 8;
const LARGEST_BATCH = 256;

/** A scan for the entities that are not in the tree, for all entities, or for those that the given parts have left. */
type Part = Span | "unindexed" | "all" | readonly Span[];

/**
 * Gives what a `SeekCursor` would. With nothing equal and no range, that is every entity of the label or type.
 * `isOrdered` may turn false at any `advance`, and then stays so.
 */
export class OrderedCursor extends IndexCursor {
  /**
   * Whether the entities so far, with this batch, are in the order of the property after the equal ones, and none that is
   * still to come belongs before them. It holds among those that match, as the caller must still test that.
   */
  isOrdered = false;
  /** Those that are left. */
  #parts: Part[] = [];
  #isScanOpen = false;
  #descending = false;
  #batch = FIRST_BATCH;
  /** Which property decides the order, and the word at which it starts. */
  #property = 0;
  #word = 0;

  /** `equal` fixes the leading properties, and `range` applies to the next one. */
  open(equal: readonly Value[], range: SeekRange | undefined, descending: boolean): this {
    this.#descending = descending;
    this.#batch = FIRST_BATCH;
    this.#isScanOpen = false;
    this.#property = equal.length;
    this.isOrdered = true;
    if (!this.prepare(equal, range)) {
      this.#parts = [];
    } else if (this.definition.properties.length > 0 && this.canSeek()) {
      this.#word = equal.length === 0 ? 0 : this.span.from.ends[equal.length - 1];
      this.#parts = this.#ascendingParts(range);
      if (descending) this.#parts.reverse();
    } else {
      this.#parts = ["all"];
      this.isOrdered = false;
    }
    return this;
  }

  advance(): boolean {
    this.count = 0;
    this.isExact = false;
    if (this.#parts.length === 0) return false;
    if (this.#parts[0] instanceof Span && !this.canSeek()) this.#giveUpTree();
    const [part] = this.#parts;
    if (part instanceof Span ? this.#walk(part) : this.#scanFor(part)) return true;
    this.#parts.shift();
    this.#isScanOpen = false;
    return true;
  }

  #ascendingParts(range: SeekRange | undefined): Part[] {
    const { span } = this;
    const isOfOneKind = range !== undefined && (range.lower ?? range.upper ?? range.prefix) !== undefined;
    if (isOfOneKind || this.#property >= this.definition.properties.length) return [span];
    const parts: Part[] = SORTED_STRETCHES.slice(0, range === undefined ? undefined : -1).map(([lowest, highest]) => {
      const part = new Span();
      part.from.copy(span.from);
      part.from.push(lowest);
      part.to.copy(span.from);
      part.to.push(highest);
      return part;
    });
    if (range === undefined && this.#property === 0) parts.push("unindexed");
    return parts;
  }

  #giveUpTree(): void {
    const spans = this.#parts.filter((part) => part instanceof Span);
    this.#parts = [spans, ...this.#parts.filter((part) => part === "unindexed")];
    this.isOrdered = false;
  }

  /** False after the span's last entry. */
  #walk(span: Span): boolean {
    const { tree } = this.index!.structure;
    const { from, to } = span;
    this.beginWalk();
    const hasMore = this.#descending
      ? tree.walkDown(from, to, span.endsAtEntry, this.#batch, this.#take)
      : tree.walkUp(from, to, this.#batch, this.#take);
    if (!hasMore) return false;
    span.endsAtEntry = this.#descending;
    this.#batch = Math.min(2 * this.#batch, LARGEST_BATCH);
    return true;
  }

  readonly #take = (leaf: KeyNode, first: number, end: number): void => {
    const { ids, count } = this;
    this.take(leaf, first, end);
    if (this.#descending) for (let i = count, j = this.count - 1; i < j; i++, j--) [ids[i], ids[j]] = [ids[j], ids[i]];
    if (this.#property >= this.definition.properties.length) return;
    for (let row = first; row < end && this.isOrdered; row++) this.isOrdered = this.#keepsOrder(leaf, row);
  };

  /** False for a key that is a hash or has been cut. */
  #keepsOrder(leaf: KeyNode, row: number): boolean {
    const tag = leaf.wordAt(row, this.#word);
    if (tag !== STRING_TAG) return !isHashTag(tag);
    if (leaf.width < this.#word + FEWEST_WORDS_OF_CUT_TEXT) return true;
    return this.visibleKey(leaf.idAt(row))?.isCutAt(this.#property) !== true;
  }

  /** False at the scan's end. */
  #scanFor(part: Exclude<Part, Span>): boolean {
    if (!this.#isScanOpen && !this.openScan()) return false;
    this.#isScanOpen = true;
    if (part === "all") return this.advanceScan();
    if (part !== "unindexed") {
      return this.advanceScan((id) => {
        const key = this.visibleKey(id);
        return part.some((span) => span.has(key));
      });
    }
    // A rollback may take a property away during a pause, so each step asks again.
    const skipsSettled = (this.scan!.skipsSettledPages = this.#hasEveryEntity());
    return !(skipsSettled && this.table.versioned === 0) && this.advanceScan((id) => this.#isUnindexed(id));
  }

  /** Whether, in the newest state, the tree has every entity of the label or type. */
  #hasEveryEntity(): boolean {
    const { dropped, size, token } = this.index!;
    return !dropped && size === (token === ANY_TOKEN ? this.table.count : this.table.countWith(token));
  }

  #isUnindexed(id: number): boolean {
    if (this.table.stateOf(id) !== State.Settled || this.definition.properties[0].length > 1)
      return this.visibleKey(id) === undefined;
    return this.table.pageOf(id).columns[this.index!.keys[0]]?.has(id & SLOT_MASK) !== true;
  }
}
