import { NO_ADJACENCY } from "../adjacency/adjacency-page.ts";
import type { IndexSet } from "../indexes/index-set.ts";
import type { MemoryMeter } from "../memory-meter.ts";
import type { Task } from "../task.ts";
import { EntityPage, EntityTable } from "./entity-table.ts";
import { INCOMING, OUTGOING, type NodeTable, type Side } from "./node-table.ts";
import { PAGE_SIZE, SLOT_MASK, State } from "./page.ts";

export class RelationshipPage extends EntityPage {
  readonly starts = new Int32Array(PAGE_SIZE);
  readonly ends = new Int32Array(PAGE_SIZE);
  /** The type of every relationship of the page, until a second type appears and `types` takes over. */
  onlyType = -1;
  types: Int32Array | null = null;
  /** Every type that has been in `types`. */
  typesSeen: Set<number> | null = null;

  mayHave(type: number): boolean {
    return this.typesSeen === null ? this.onlyType === type : this.typesSeen.has(type);
  }
}

const PAGE_BYTES = 9 * PAGE_SIZE + 1000;

/** Also keeps the adjacency runs of the nodes in step. A relationship's type and ends never change. */
export class RelationshipTable extends EntityTable<RelationshipPage> {
  readonly kind = "relationship";
  readonly #isGone = (id: number): boolean => this.stateOf(id) === State.Vacant;

  constructor(
    meter: MemoryMeter,
    indexes: IndexSet,
    private readonly nodes: NodeTable,
  ) {
    super(meter, indexes, new RelationshipPage());
  }

  /** Adds a settled relationship under a vacant id. */
  add(id: number, type: number, start: number, end: number): void {
    this.addUnlinked(id, type, start, end);
    this.nodes.links[OUTGOING].append(start, end, id, type);
    this.nodes.links[INCOMING].append(end, start, id, type);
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
    this.tokenCounts[type] = this.countWithType(type) + 1;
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
  }

  typeOf(id: number): number {
    const page = this.pageOf(id);
    return page.types === null ? page.onlyType : page.types[id & SLOT_MASK];
  }

  startOf(id: number): number {
    return this.pageOf(id).starts[id & SLOT_MASK];
  }

  endOf(id: number): number {
    return this.pageOf(id).ends[id & SLOT_MASK];
  }

  carries(id: number, type: number): boolean {
    return this.typeOf(id) === type;
  }

  /** Exact while `versioned` is 0. */
  countWithType(type: number): number {
    return this.tokenCounts[type] ?? 0;
  }

  protected newPage(): RelationshipPage {
    this.meter.bytes += PAGE_BYTES;
    return new RelationshipPage();
  }

  protected releasePage(page: RelationshipPage): void {
    this.meter.bytes -= PAGE_BYTES + (page.types?.byteLength ?? 0);
  }

  protected override onVersioned(id: number): void {
    this.nodes.countUnsettledLinks(this.startOf(id), OUTGOING, 1);
    this.nodes.countUnsettledLinks(this.endOf(id), INCOMING, 1);
  }

  protected onSettled(id: number): void {
    this.nodes.countUnsettledLinks(this.startOf(id), OUTGOING, -1);
    this.nodes.countUnsettledLinks(this.endOf(id), INCOMING, -1);
  }

  protected override *onPageSettled(first: number): Task {
    const { starts, ends } = this.pageOf(first);
    for (let slot = 0; slot < PAGE_SIZE; yield) slot = this.nodes.settleLinks(starts, OUTGOING, slot);
    for (let slot = 0; slot < PAGE_SIZE; yield) slot = this.nodes.settleLinks(ends, INCOMING, slot);
  }

  protected onRemoved(id: number): void {
    this.tokenCounts[this.typeOf(id)]--;
    this.#unlink(this.startOf(id), OUTGOING);
    this.#unlink(this.endOf(id), INCOMING);
  }

  /** A deleted node may be erased, page and all, before the relationships that were deleted with it. */
  #unlink(node: number, side: Side): void {
    const adjacency = this.nodes.adjacencyOf(node, side);
    if (adjacency !== NO_ADJACENCY) adjacency.noteGone(node & SLOT_MASK, this.#isGone);
  }
}
