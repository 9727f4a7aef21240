import type { MemoryMeter } from "../../core/memory/memory-meter.ts";
import type { Task } from "../../core/task.ts";
import { NO_ADJACENCY } from "../adjacency/adjacency-page.ts";
import { GONE, type EntryTypes } from "../adjacency/entry.ts";
import { linkPageOf } from "../adjacency/typed-runs.ts";
import { PAGE_SIZE, SLOT_MASK, State } from "../columns/page.ts";
import { repack, type SlotMap } from "../columns/slot-map.ts";
import type { Names } from "../names/name-pins.ts";
import type { NameTable } from "../names/name-table.ts";
import { EntityPage, EntityTable } from "./entity-table.ts";
import { INCOMING, OUTGOING, type NodeTable, type Side } from "./node-table.ts";

export class RelationshipPage extends EntityPage {
  starts = new Int32Array(PAGE_SIZE);
  ends = new Int32Array(PAGE_SIZE);
  /** The type of every relationship of the page, until a second type appears and `types` takes over. */
  onlyType = -1;
  types: Int32Array | null = null;
  /** Every type that has been in `types`. */
  typesSeen: Set<number> | null = null;

  mayHave(type: number): boolean {
    return this.typesSeen === null ? this.onlyType === type : this.typesSeen.has(type);
  }

  override get bytes(): number {
    return super.bytes + 2 * this.starts.byteLength + (this.types?.byteLength ?? 0);
  }

  override repack(slotMap: SlotMap | null): void {
    this.starts = repack(this.starts, this.slotMap, slotMap);
    this.ends = repack(this.ends, this.slotMap, slotMap);
    this.types &&= repack(this.types, this.slotMap, slotMap);
    this.typesSeen &&= new Set(this.types);
    super.repack(slotMap);
  }
}

/** Also keeps the adjacency runs of the nodes in step. A relationship's type and ends never change. */
export class RelationshipTable extends EntityTable<RelationshipPage> implements EntryTypes {
  readonly kind = "relationship";
  /** The table takes one use of each type that it has a relationship of. */
  readonly #typeNames: NameTable;
  /** Rises with each deletion, committed or not. */
  deletions = 0;
  /** By type, the value of `deletions` after its latest one. */
  readonly #latestDeletions: number[] = [];
  /** By type, the relationships that have an undo chain. */
  readonly #versionedOfType: number[] = [];

  constructor(
    meter: MemoryMeter,
    names: Names,
    beforeErase: (id: number) => void,
    private readonly nodes: NodeTable,
  ) {
    super(meter, names.keys, beforeErase, new RelationshipPage());
    this.#typeNames = names.types;
    nodes.entryTypes = this;
  }

  /** Adds a relationship under a vacant id. The caller must give it an undo chain before anyone reads. */
  add(id: number, type: number, start: number, end: number): void {
    this.addUnlinked(id, type, start, end);
    this.nodes.links[OUTGOING].append(start, end, id, type);
    this.nodes.links[INCOMING].append(end, start, id, type);
    this.nodes.endCounts.add(type, OUTGOING, this.nodes.labelSetOfEnd(start), 1);
    this.nodes.endCounts.add(type, INCOMING, this.nodes.labelSetOfEnd(end), 1);
  }

  /** The same, in a graph that has no adjacency yet and will get it from `linkAll`. */
  addUnlinked(id: number, type: number, start: number, end: number): void {
    const page = this.occupy(id);
    const slot = id & SLOT_MASK;
    page.starts[slot] = start;
    page.ends[slot] = end;
    if (page.onlyType === -1) page.onlyType = type;
    if (type !== page.onlyType && page.types === null) {
      page.types = new Int32Array(PAGE_SIZE).fill(page.onlyType);
      page.typesSeen = new Set([page.onlyType]);
      this.meter.bytes += page.types.byteLength;
    }
    if (page.types !== null) page.types[slot] = type;
    page.typesSeen?.add(type);
    if ((this.tokenCounts[type] = this.countWithType(type) + 1) === 1) this.#typeNames.retain(type);
  }

  /** Adds relationships like the newest, which has an undo chain, between other nodes. They must fit on its page. */
  addLikeNewest(starts: Int32Array, ends: Int32Array): void {
    const first = this.nextId;
    const [page, type, slot] = [this.pageOf(first - 1), this.typeOf(first - 1), first & SLOT_MASK];
    this.repeatNewest(starts.length);
    page.starts.set(starts, slot);
    page.ends.set(ends, slot);
    page.types?.fill(type, slot, slot + starts.length);
    this.tokenCounts[type] += starts.length;
    this.#versionedOfType[type] += starts.length;
    this.#linkUnsettled(starts, OUTGOING, ends, first, type);
    this.#linkUnsettled(ends, INCOMING, starts, first, type);
  }

  #linkUnsettled(owners: Int32Array, side: Side, neighbours: Int32Array, first: number, type: number): void {
    const { nodes } = this;
    const links = nodes.links[side];
    for (let i = 0; i < owners.length; i++) {
      links.hold(owners[i], neighbours[i], first + i, type);
      nodes.countUnsettledLinks(owners[i], side, 1);
    }
    if (!nodes.typedRuns.isEmpty) for (const owner of owners) nodes.typedRuns.noteWrite(owner, side, type);
    for (let i = 0; i < owners.length; i++) nodes.endCounts.add(type, side, nodes.labelSetOfEnd(owners[i]), 1);
  }

  typeOf(id: number): number {
    const page = this.pageOf(id);
    return page.types === null ? page.onlyType : page.types[page.positionOf(id)];
  }

  typeOfEntry(id: number): number {
    return this.stateOf(id) === State.Vacant ? GONE : this.typeOf(id);
  }

  isSettled(id: number): boolean {
    return this.stateOf(id) === State.Settled;
  }

  /** Whether no relationship of these types has versions. Null means every type. */
  areSettled(types: readonly number[] | null): boolean {
    return types === null ? this.versioned === 0 : types.every((type) => !this.#versionedOfType[type]);
  }

  startOf(id: number): number {
    const page = this.pageOf(id);
    return page.starts[page.positionOf(id)];
  }

  endOf(id: number): number {
    const page = this.pageOf(id);
    return page.ends[page.positionOf(id)];
  }

  carries(id: number, type: number): boolean {
    return this.typeOf(id) === type;
  }

  /** Exact while `versioned` is 0. */
  countWithType(type: number): number {
    return this.countWith(type);
  }

  /**
   * The relationships of `type` whose start (`OUTGOING`) or end (`INCOMING`) has `label` in the newest state.
   * Like `countWithType`, it includes a deleted relationship until no transaction can see it.
   */
  countAt(type: number, side: Side, label: number): number {
    return this.nodes.endCounts.countAt(type, side, label);
  }

  /** The labels for which `countAt` is not 0. */
  labelsAt(type: number, side: Side): Iterable<number> {
    return this.nodes.endCounts.labelsAt(type, side);
  }

  /** The value of `deletions` after the latest one of these types. Null means every type. */
  latestDeletion(types: readonly number[] | null): number {
    return types?.reduce((latest, type) => Math.max(latest, this.#latestDeletions[type] ?? 0), 0) ?? this.deletions;
  }

  override setDeleted(id: number, deleted: boolean): void {
    super.setDeleted(id, deleted);
    if (deleted) this.#latestDeletions[this.typeOf(id)] = ++this.deletions;
  }

  override remove(id: number): void {
    // Placing the entries that still wait may count a run's types, and must find this relationship among them.
    this.nodes.adjacencyOf(this.startOf(id), OUTGOING);
    this.nodes.adjacencyOf(this.endOf(id), INCOMING);
    super.remove(id);
  }

  override clear(): void {
    this.tokenCounts.forEach((count, type) => count > 0 && this.#typeNames.release(type));
    super.clear();
  }

  protected newPage(): RelationshipPage {
    return new RelationshipPage();
  }

  protected override onVersioned(id: number): void {
    const { nodes } = this;
    const type = this.typeOf(id);
    this.#versionedOfType[type] = (this.#versionedOfType[type] ?? 0) + 1;
    nodes.countUnsettledLinks(this.startOf(id), OUTGOING, 1);
    nodes.countUnsettledLinks(this.endOf(id), INCOMING, 1);
    if (nodes.typedRuns.isEmpty) return;
    nodes.typedRuns.noteWrite(this.startOf(id), OUTGOING, type);
    nodes.typedRuns.noteWrite(this.endOf(id), INCOMING, type);
  }

  protected onSettled(id: number): void {
    this.#versionedOfType[this.typeOf(id)]--;
    this.nodes.countUnsettledLinks(this.startOf(id), OUTGOING, -1);
    this.nodes.countUnsettledLinks(this.endOf(id), INCOMING, -1);
  }

  protected override *onPageSettled(first: number): Task {
    const { starts, ends, types, onlyType } = this.pageOf(first);
    if (types === null) this.#versionedOfType[onlyType] -= PAGE_SIZE;
    else for (const type of types) this.#versionedOfType[type]--;
    for (let slot = 0; slot < PAGE_SIZE; yield) slot = this.nodes.settleLinks(starts, OUTGOING, slot);
    for (let slot = 0; slot < PAGE_SIZE; yield) slot = this.nodes.settleLinks(ends, INCOMING, slot);
  }

  protected onRemoved(id: number): void {
    const type = this.typeOf(id);
    if (--this.tokenCounts[type] === 0) this.#typeNames.release(type);
    this.#unlink(this.startOf(id), OUTGOING, type);
    this.#unlink(this.endOf(id), INCOMING, type);
  }

  /** A deleted node may be erased, page and all, before the relationships that were deleted with it. */
  #unlink(node: number, side: Side, type: number): void {
    const adjacency = this.nodes.adjacencyOf(node, side);
    if (adjacency === NO_ADJACENCY) return;
    adjacency.noteGone(node & SLOT_MASK, type);
    this.nodes.typedRuns.noteGone(linkPageOf(node, side), adjacency);
    this.nodes.endCounts.subtract(type, side, this.nodes.labelSetOf(node), 1);
  }
}
