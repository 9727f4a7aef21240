/**
 * Builds all runs for relationships that were added with `addUnlinked`, by a counting sort. No run moves, and each
 * is in id order, as when its relationships were created. Both passes go from node to node at random, so they keep
 * their state in small arrays of their own: reaching it through the pages misses the cache.
 */
import type { Task } from "../../core/task.ts";
import { ENTRY, MIXED_TYPES } from "../adjacency/adjacency-page.ts";
import { PAGE_BITS, PAGE_SIZE, SLOT_MASK, State } from "../columns/page.ts";
import { INCOMING, OUTGOING, type NodeTable, type Side } from "./node-table.ts";
import type { RelationshipPage, RelationshipTable } from "./relationship-table.ts";

/** Throws if a relationship lacks an end. */
export function* linkAll(nodes: NodeTable, relationships: RelationshipTable): Task {
  const { pages } = relationships;
  for (const side of [OUTGOING, INCOMING] as const) {
    const linker = new SideLinker(nodes, side);
    for (let index = 0; index < pages.length; index++, yield) linker.count(pages[index]);
    for (let index = 0; index < nodes.pages.length; index++, yield) linker.layOut(index);
    for (let index = 0; index < pages.length; index++, yield) linker.fill(pages[index], index << PAGE_BITS);
  }
}

const NOTHING = new Int32Array(0);

/** Each array is by page of nodes, and then by slot. */
class SideLinker {
  /** First the size of each run. After `layOut`, where its next entry goes, complemented for a hub. */
  readonly #cursors: Int32Array[];
  readonly #types: Int32Array[];
  readonly #arenas: Int32Array[];

  constructor(
    private readonly nodes: NodeTable,
    private readonly side: Side,
  ) {
    this.#cursors = nodes.pages.map(() => NOTHING);
    this.#types = [...this.#cursors];
    this.#arenas = [...this.#cursors];
  }

  count(relationships: RelationshipPage): void {
    const { states, starts, ends, occupied, types, onlyType } = relationships;
    const owners = this.side === OUTGOING ? starts : ends;
    for (let i = 0; occupied > 0 && i < PAGE_SIZE; i++) {
      if (states[i] === State.Vacant) continue;
      const position = relationships.positionOf(i);
      const node = owners[position];
      if (node < 0 || node >= this.nodes.nextId) throw missingEnd(node);
      const page = node >> PAGE_BITS;
      const slot = node & SLOT_MASK;
      if (this.#cursors[page] === NOTHING) {
        this.#cursors[page] = new Int32Array(PAGE_SIZE);
        this.#types[page] = new Int32Array(PAGE_SIZE);
      }
      const size = (this.#cursors[page][slot] += ENTRY);
      const type = types === null ? onlyType : types[position];
      if (this.#types[page][slot] !== type) this.#types[page][slot] = size === ENTRY ? type : MIXED_TYPES;
    }
  }

  layOut(page: number): void {
    const cursors = this.#cursors[page];
    if (cursors === NOTHING) return;
    const first = page << PAGE_BITS;
    const { states } = this.nodes.pageOf(first);
    const vacancy = cursors.findIndex((size, slot) => size > 0 && states[slot] === State.Vacant);
    if (vacancy >= 0) throw missingEnd(first + vacancy);
    const adjacency = this.nodes.writableAdjacencyOf(first, this.side);
    adjacency.layOut(cursors, this.#types[page]);
    for (let slot = 0; slot < PAGE_SIZE; slot++) {
      const isHub = adjacency.isHub(slot);
      cursors[slot] = isHub ? ~0 : adjacency.startOf(slot);
      if (!isHub) this.#arenas[page] = adjacency.entriesOf(slot);
    }
  }

  fill(relationships: RelationshipPage, firstId: number): void {
    const { nodes, side } = this;
    const { states, starts, ends, occupied, types, onlyType } = relationships;
    const [owners, neighbours] = this.side === OUTGOING ? [starts, ends] : [ends, starts];
    for (let i = 0; occupied > 0 && i < PAGE_SIZE; i++) {
      if (states[i] === State.Vacant) continue;
      const position = relationships.positionOf(i);
      const node = owners[position];
      const slot = node & SLOT_MASK;
      const cursors = this.#cursors[node >> PAGE_BITS];
      const cursor = cursors[slot];
      const isHub = cursor < 0;
      const entries = isHub ? nodes.adjacencyOf(node, side).entriesOf(slot) : this.#arenas[node >> PAGE_BITS];
      const at = isHub ? ~cursor : cursor;
      entries[at] = neighbours[position];
      entries[at + 1] = firstId + i;
      cursors[slot] = isHub ? cursor - ENTRY : cursor + ENTRY;
      const type = types === null ? onlyType : types[position];
      if (isHub) nodes.adjacencyOf(node, side).noteFilled(slot, type);
      nodes.endCounts.add(type, side, nodes.labelSetOfEnd(node), 1);
    }
  }
}

function missingEnd(node: number): RangeError {
  return new RangeError(`a relationship lacks its node with id ${node}`);
}
