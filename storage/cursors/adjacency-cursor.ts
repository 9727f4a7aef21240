import { ENTRY, MIXED_TYPES, NO_ENTRIES, type AdjacencyPage } from "../adjacency/adjacency-page.ts";
import { LONGEST_STEP } from "../adjacency/hub-copy.ts";
import { openCopy } from "../adjacency/page-copy.ts";
import { keyOf, selects } from "../adjacency/type-selection.ts";
import { linkPageOf, type Wanted } from "../adjacency/typed-runs.ts";
import { SLOT_MASK } from "../columns/page.ts";
import type { ReadView } from "../mvcc/read-view.ts";
import { UNKNOWN_NAME } from "../names/name-table.ts";
import { INCOMING, OUTGOING, type NodeTable, type Side } from "../tables/node-table.ts";
import { HubReading } from "./hub-reading.ts";

export type Direction = "out" | "in" | "both";

export const SIDES: Readonly<Record<Direction, readonly Side[]>> = {
  out: [OUTGOING],
  in: [INCOMING],
  both: [OUTGOING, INCOMING],
};

/**
 * Finds a node's run, for the caller to loop over in its own locals:
 *
 *     cursor.open(node, OUTGOING);
 *     const { entries, end, exact } = cursor;
 *     for (let i = cursor.start; i < end; i += ENTRY) {
 *       if (exact || cursor.admits(entries[i + 1])) visit(entries[i], entries[i + 1]);
 *     }
 *
 * The run is in creation order. Where it can be, it holds only the wanted types, as typed-runs.ts describes.
 * The loop may pause, and the cursor may be opened again meanwhile. A loop is on both sides of its node.
 */
export class AdjacencyCursor {
  entries: Int32Array = NO_ENTRIES;
  start = 0;
  end = 0;
  /** Whether every entry is visible and of a wanted type. */
  exact = true;

  readonly #nodes: NodeTable;
  #types: readonly number[] | null = null;
  /** The first wanted type. */
  #type = UNKNOWN_NAME;
  /** These two are set at the first mixed run. */
  #wanted: Wanted | undefined;
  #copies: readonly (Int32Array | undefined)[] | undefined;
  /** That of the latest hub whose entries had to be tested. */
  #reading: HubReading | undefined;

  /** Null `types` means every type. */
  constructor(
    private readonly view: ReadView,
    types: readonly number[] | null = null,
  ) {
    this.#nodes = view.nodes;
    this.types = types;
  }

  get types(): readonly number[] | null {
    return this.#types;
  }

  set types(types: readonly number[] | null) {
    if (types !== this.#types) this.#want(types);
  }

  open(node: number, side: Side): void {
    const copy = this.#copies?.[linkPageOf(node, side)];
    if (copy !== undefined && openCopy(copy, node & SLOT_MASK, this)) this.exact = this.view.confinement === undefined;
    else this.#openStored(node, side);
  }

  admits(relationship: number): boolean {
    const { view } = this;
    if (this.#reading !== undefined) this.#reading.credit += ENTRY;
    if (view.confinement?.has("relationship", relationship) === false) return false;
    return view.hasRelationship(relationship) && this.#wants(view.relationships.typeOf(relationship));
  }

  /** Takes constant time when the run is exact. */
  degree(node: number, side: Side): number {
    this.open(node, side);
    if (this.exact) return (this.end - this.start) / ENTRY;
    let degree = 0;
    for (let i = this.start; i < this.end; i += ENTRY) if (this.admits(this.entries[i + 1])) degree++;
    return degree;
  }

  #want(types: readonly number[] | null): void {
    this.#types = types;
    this.#type = types?.[0] ?? UNKNOWN_NAME;
    this.#wanted = this.#copies = undefined;
  }

  #wants(type: number): boolean {
    return this.#types === null || selects(this.#types, type);
  }

  #openStored(node: number, side: Side): void {
    const nodes = this.#nodes;
    // Entries wait to be placed only while they have versions.
    if (nodes.hasSettledLinks(node, side) && this.view.confinement === undefined) {
      const type = nodes.pageOf(node).adjacency[side].openRun(node & SLOT_MASK, this);
      if (this.exact && (type === this.#type || this.#types === null || this.start === this.end)) return;
      if (type !== MIXED_TYPES && !this.#wants(type)) return this.#openNothing();
    }
    this.#openSlowly(node, side);
  }

  #openNothing(): void {
    this.end = this.start;
    this.exact = true;
  }

  #openSlowly(node: number, side: Side): void {
    const page = this.#nodes.adjacencyOf(node, side);
    const slot = node & SLOT_MASK;
    const type = page.openRun(slot, this);
    if (this.start === this.end || (type !== MIXED_TYPES && !this.#wants(type))) return this.#openNothing();
    const isMixed = type === MIXED_TYPES && this.#types !== null;
    if (page.isHub(slot)) this.#openHub(node, side, page, isMixed);
    else if (isMixed) this.#openMixed(linkPageOf(node, side), page, slot);
    else this.exact &&= this.#nodes.hasSettledLinks(node, side);
    this.exact &&= this.view.confinement === undefined;
  }

  #selection(): Wanted {
    return (this.#wanted ??= { types: this.#types!, key: keyOf(this.#types!) });
  }

  #openMixed(index: number, page: AdjacencyPage, slot: number): void {
    const { typedRuns } = this.#nodes;
    const wanted = this.#selection();
    const copy = (this.#copies = typedRuns.find(wanted.key)?.copies)?.[index];
    this.exact = copy !== undefined && openCopy(copy, slot, this);
    if (!this.exact) typedRuns.noteRead(index, page, this.end - this.start, wanted, this.view.budget);
  }

  #openHub(node: number, side: Side, page: AdjacencyPage, isMixed: boolean): void {
    const { view } = this;
    const { typedRuns } = this.#nodes;
    const [index, slot] = [linkPageOf(node, side), node & SLOT_MASK];
    if (isMixed && !typedRuns.narrowHub(index, page, slot, this.#selection(), this, view.budget)) {
      this.exact = false;
      return;
    }
    if (this.start === this.end) return this.#openNothing();
    const hasGone = !this.exact;
    if (!hasGone && (this.#nodes.hasSettledLinks(node, side) || view.relationships.areSettled(this.#types))) return;
    const reading = (this.#reading = HubReading.of(this.entries));
    if (!hasGone || reading.credit < this.end || this.end > LONGEST_STEP) {
      // A stored mixed run has held other types, whose deletions count too.
      const isStoredMixed = isMixed && this.entries === page.entriesOf(slot);
      this.exact = reading.trim(view, this, isStoredMixed ? null : this.#types);
      return;
    }
    // The reader has paid for a run without the gone entries.
    reading.credit = 0;
    if (!isMixed || !typedRuns.purgeHub(index, page, slot, this.#selection(), this, view.budget)) {
      view.budget.charge(this.end / ENTRY);
      page.purge(slot);
    }
    this.#openSlowly(node, side);
  }
}
