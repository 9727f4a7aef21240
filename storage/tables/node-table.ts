import type { MemoryMeter } from "../../core/memory/memory-meter.ts";
import { AdjacencyPage, NO_ADJACENCY } from "../adjacency/adjacency-page.ts";
import { NO_RELATIONSHIPS, type EntryTypes } from "../adjacency/entry.ts";
import { LinkBuffer } from "../adjacency/link-buffer.ts";
import { linkPageOf, TypedRuns } from "../adjacency/typed-runs.ts";
import { PAGE_SIZE, SLOT_MASK } from "../columns/page.ts";
import { repack, type SlotMap } from "../columns/slot-map.ts";
import { NO_LABELS, type LabelSets } from "../names/label-sets.ts";
import type { Names } from "../names/name-pins.ts";
import { EndCounts } from "./end-counts.ts";
import { EntityPage, EntityTable, NO_ENTRY } from "./entity-table.ts";

export const OUTGOING = 0;
export const INCOMING = 1;
export type Side = typeof OUTGOING | typeof INCOMING;

/** Hears of each node whose property `key`, or else whose labels, any transaction changes. */
export interface NodeFollower {
  noteChange(node: number, key?: number): void;
}

const NO_SET_YET = -1;
const SEVERAL_SETS = -2;

export class NodePage extends EntityPage {
  labelSets = new Int32Array(PAGE_SIZE);
  /** The only label set that its nodes have ever had, or else a negative number. */
  commonLabelSet = NO_SET_YET;
  /** The label index: for each label, a bit for every node that has it in some version. */
  readonly labelBits = new Map<number, Int32Array>();
  /** Whether a node of the page was ever relabelled, and so may have bits to clear when it settles. */
  relabelled = false;
  /** By `Side`. */
  readonly adjacency = [NO_ADJACENCY, NO_ADJACENCY];

  override get bytes(): number {
    return super.bytes + this.labelSets.byteLength;
  }

  override repack(slotMap: SlotMap | null): void {
    this.labelSets = repack(this.labelSets, this.slotMap, slotMap);
    for (const side of this.adjacency) if (side !== NO_ADJACENCY) side.repack(slotMap);
    super.repack(slotMap);
  }
}

const BITMAP_WORDS = PAGE_SIZE / 32;
const BITMAP_BYTES = 4 * BITMAP_WORDS + 250;
/** Up to this many labels, searching a node's list is quicker than making a set of it. */
const FEW_LABELS = 16;

export class NodeTable extends EntityTable<NodePage> {
  readonly kind = "node";
  readonly followers: NodeFollower[] = [];
  /** By `Side`: the way in for new entries. */
  readonly links = ([OUTGOING, INCOMING] as const).map(
    (side) => new LinkBuffer(this.meter, (id) => this.writableAdjacencyOf(id, side)),
  );
  readonly typedRuns = new TypedRuns();
  /** By page and side: the entries whose relationship has versions. Counting them in the pages would miss the cache. */
  #unsettledLinks = new Int32Array(0);

  /** Set by the relationship table. */
  entryTypes: EntryTypes = NO_RELATIONSHIPS;
  /** The relationship table follows the relationships, and this one the labels. */
  readonly endCounts: EndCounts;

  readonly #labelSets: LabelSets;

  constructor(meter: MemoryMeter, names: Names, beforeErase: (id: number) => void) {
    super(meter, names.keys, beforeErase, new NodePage());
    this.#labelSets = names.labelSets;
    this.endCounts = new EndCounts(meter, names.labelSets);
  }

  /** Adds a settled node under a vacant id. */
  add(id: number, labelSet: number): void {
    this.occupy(id);
    this.#storeLabelSet(id, labelSet, false);
  }

  labelSetOf(id: number): number {
    const page = this.pageOf(id);
    return page.labelSets[page.positionOf(id)];
  }

  /** The same for a node that exists. Most pages have one set, which spares a load a cache miss for each end. */
  labelSetOfEnd(id: number): number {
    const { commonLabelSet } = this.pageOf(id);
    return commonLabelSet >= 0 ? commonLabelSet : this.labelSetOf(id);
  }

  carries(id: number, label: number): boolean {
    return this.#labelSets.has(this.labelSetOf(id), label);
  }

  /** Counts the newest state; exact while `versioned` is 0. */
  countWithLabel(label: number): number {
    return this.countWith(label);
  }

  /** Set `keepsFormer` when the former labels go into an undo entry, so that scans go on finding the node by them. */
  setLabelSet(id: number, labelSet: number, keepsFormer = false): void {
    const previous = this.labelSetOf(id);
    if (previous !== labelSet) {
      this.#recountEnds(id, OUTGOING, previous, labelSet);
      this.#recountEnds(id, INCOMING, previous, labelSet);
    }
    this.#storeLabelSet(id, labelSet, keepsFormer);
  }

  #recountEnds(id: number, side: Side, previous: number, labelSet: number): void {
    this.adjacencyOf(id, side).forEachType(id & SLOT_MASK, (type, count) => {
      this.endCounts.add(type, side, labelSet, count);
      this.endCounts.subtract(type, side, previous, count);
    });
  }

  #storeLabelSet(id: number, labelSet: number, keepsFormer: boolean): void {
    const page = this.pageOf(id);
    const slot = id & SLOT_MASK;
    const position = page.positionOf(id);
    const previous = page.labelSets[position];
    page.labelSets[position] = labelSet;
    if (page.commonLabelSet !== labelSet)
      page.commonLabelSet = page.commonLabelSet === NO_SET_YET ? labelSet : SEVERAL_SETS;
    this.#labelSets.retain(labelSet);
    for (const label of this.#labelSets.labelsOf(labelSet)) {
      this.tokenCounts[label] = this.countWithLabel(label) + 1;
      (page.labelBits.get(label) ?? this.#addBitmap(page, label))[slot >> 5] |= 1 << slot;
    }
    if (previous === NO_LABELS) return;
    for (const label of this.#labelSets.labelsOf(previous)) this.tokenCounts[label]--;
    this.#labelSets.release(previous);
    page.relabelled = true;
    if (!keepsFormer && this.headOf(id) === NO_ENTRY) this.#clearStaleBits(id);
  }

  adjacencyOf(id: number, side: Side): AdjacencyPage {
    this.links[side].deliverTo(id);
    return this.pageOf(id).adjacency[side].catchUp();
  }

  /** The same, ready to take a new entry, and not to be read. */
  writableAdjacencyOf(id: number, side: Side): AdjacencyPage {
    const { adjacency, slotMap } = this.pageOf(id);
    if (adjacency[side] === NO_ADJACENCY) adjacency[side] = new AdjacencyPage(this.meter, this.entryTypes, slotMap);
    return adjacency[side];
  }

  /** Whether no relationship on this side of the node's page has versions. */
  hasSettledLinks(id: number, side: Side): boolean {
    return this.#unsettledLinks[linkPageOf(id, side)] === 0;
  }

  countUnsettledLinks(id: number, side: Side, change: number): void {
    if ((this.#unsettledLinks[linkPageOf(id, side)] += change) === 0) this.adjacencyOf(id, side).trimAfterLoad();
  }

  /** Settles a link of each owner. Stops after one that settles its page, which may be trimmed, and gives the next place. */
  settleLinks(owners: Int32Array, side: Side, from: number): number {
    const counts = this.#unsettledLinks;
    for (let i = from; i < owners.length; i++) {
      if (--counts[linkPageOf(owners[i], side)] !== 0) continue;
      this.adjacencyOf(owners[i], side).trimAfterLoad();
      return i + 1;
    }
    return owners.length;
  }

  override reserveIds(nextId: number): void {
    super.reserveIds(nextId);
    if (2 * this.pages.length <= this.#unsettledLinks.length) return;
    const grown = new Int32Array(4 * this.pages.length);
    grown.set(this.#unsettledLinks);
    this.#unsettledLinks = grown;
  }

  override clear(): void {
    super.clear();
    this.endCounts.clear();
    this.typedRuns.clear();
  }

  override pack(id: number): void {
    super.pack(id);
    if (this.pageOf(id) !== this.vacantPage) return;
    this.typedRuns.dropPage(linkPageOf(id, OUTGOING));
    this.typedRuns.dropPage(linkPageOf(id, INCOMING));
  }

  override takeOver(other: this): void {
    const counts = new EndCounts(this.meter, this.#labelSets);
    counts.takeOver(other.endCounts);
    super.takeOver(other);
    this.endCounts.takeOver(counts);
    for (const { adjacency } of this.pages)
      for (const side of adjacency) if (side !== NO_ADJACENCY) side.types = this.entryTypes;
  }

  protected newPage(): NodePage {
    return new NodePage();
  }

  protected override releasePage(page: NodePage): void {
    this.meter.addOnHeap(-page.labelBits.size * BITMAP_BYTES);
    for (const side of page.adjacency) if (side !== NO_ADJACENCY) side.release();
    if (page.occupied > 0) for (const labelSet of page.labelSets) this.#labelSets.release(labelSet);
  }

  protected override repack(id: number, slotMap: SlotMap | null): void {
    // Entries that are still on their way to the page must be placed first.
    this.adjacencyOf(id, OUTGOING);
    this.adjacencyOf(id, INCOMING);
    super.repack(id, slotMap);
  }

  protected onSettled(id: number): void {
    if (this.pageOf(id).relabelled) this.#clearStaleBits(id);
  }

  protected onRemoved(id: number): void {
    this.setLabelSet(id, NO_LABELS);
  }

  #addBitmap(page: NodePage, label: number): Int32Array {
    const bits = new Int32Array(BITMAP_WORDS);
    page.labelBits.set(label, bits);
    this.meter.addOnHeap(BITMAP_BYTES);
    return bits;
  }

  #clearStaleBits(id: number): void {
    const page = this.pageOf(id);
    const slot = id & SLOT_MASK;
    const labels = this.#labelSets.labelsOf(this.labelSetOf(id));
    const many = labels.length > FEW_LABELS ? new Set(labels) : undefined;
    for (const [label, bits] of page.labelBits) {
      if (!(bits[slot >> 5] & (1 << slot)) || (many ? many.has(label) : labels.includes(label))) continue;
      bits[slot >> 5] &= ~(1 << slot);
      if (bits[slot >> 5] === 0 && bits.every((word) => word === 0)) {
        page.labelBits.delete(label);
        this.meter.addOnHeap(-BITMAP_BYTES);
      }
    }
  }
}
