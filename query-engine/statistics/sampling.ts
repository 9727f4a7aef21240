/** Draws samples of the newest state. They are the same for the same graph, so a query always gets the same plan. */
import { mix } from "../../core/values/hash.ts";
import { ENTRY, MIXED_TYPES } from "../../storage/adjacency/entry.ts";
import { PAGE_SIZE, SLOT_MASK, State } from "../../storage/columns/page.ts";
import { ANY_TOKEN } from "../../storage/cursors/scan-cursor.ts";
import type { EntityTable } from "../../storage/tables/entity-table.ts";
import type { Side } from "../../storage/tables/node-table.ts";
import type { Store } from "../../storage/store/store.ts";

export const SAMPLE_SIZE = 256;
/** These two bound the time of one sample to a fraction of a millisecond, whatever the size of the graph. */
const MOST_TRIES = 64 * SAMPLE_SIZE;
const MOST_PAGES = 4096;
const MOST_READ_ENTRIES = 32;

/** The first ids of the pages that may hold the label or type. In a huge table, every `stride`-th page is looked at. */
export function pagesWith(store: Store, table: EntityTable, token: number): { firsts: number[]; stride: number } {
  const stride = Math.ceil(table.pages.length / MOST_PAGES);
  const firsts: number[] = [];
  for (let page = 0; page < table.pages.length; page += stride) {
    if (table.pages[page] === table.vacantPage) continue;
    const mayHave =
      token === ANY_TOKEN ||
      (table.kind === "node"
        ? store.nodes.pages[page].labelBits.has(token)
        : store.relationships.pages[page].mayHave(token));
    if (mayHave) firsts.push(page * PAGE_SIZE);
  }
  return { firsts, stride };
}

/** Different entities with the label or type. If there are few enough, it is all of them. */
export function drawSample(store: Store, table: EntityTable, token: number, count: number): number[] {
  const { firsts } = pagesWith(store, table, token);
  const sample = new Set<number>();
  const offer = (id: number): void => {
    const state = id < table.nextId ? table.stateOf(id) : State.Vacant;
    if (state !== State.Vacant && state !== State.Deleted && (token === ANY_TOKEN || table.carries(id, token)))
      sample.add(id);
  };
  const slots = firsts.length * PAGE_SIZE;
  const takesAll = count <= SAMPLE_SIZE && slots <= MOST_TRIES;
  const wanted = Math.min(count, SAMPLE_SIZE);
  for (let i = 0; i < (takesAll ? slots : MOST_TRIES) && slots > 0 && sample.size < wanted; i++) {
    const slot = takesAll ? i : (mix(i + 1) >>> 0) % slots;
    offer(firsts[Math.floor(slot / PAGE_SIZE)] + (slot % PAGE_SIZE));
  }
  return [...sample];
}

/** How many relationships of the type, or of `ANY_TOKEN`, the node has on one side. Of a long mixed run it reads a sample. */
export function roughDegree({ nodes, relationships }: Store, node: number, side: Side, type: number): number {
  const [page, slot] = [nodes.adjacencyOf(node, side), node & SLOT_MASK];
  const [start, count] = [page.startOf(slot), page.sizeOf(slot) / ENTRY];
  if (type === ANY_TOKEN || page.typeOf(slot) === type) return count;
  if (count === 0 || page.typeOf(slot) !== MIXED_TYPES) return 0;
  const degrees = page.typeDegreesOf(slot);
  if (degrees) return degrees.sumOf([type]);
  const [entries, stride] = [page.entriesOf(slot), Math.ceil(count / MOST_READ_ENTRIES)];
  let found = 0;
  for (let i = node % stride; i < count; i += stride)
    if (relationships.typeOfEntry(entries[start + ENTRY * i + 1]) === type) found++;
  return found * stride;
}

/**
 * How many different values a population has, given how often each occurs in a sample of it.
 * @see P. Haas and L. Stokes, "Estimating the number of classes in a finite population", 1998.
 */
export function distinctValues(frequencies: readonly number[], population: number): number {
  const size = frequencies.reduce((sum, frequency) => sum + frequency, 0);
  const singles = frequencies.filter((frequency) => frequency === 1).length;
  return size === 0
    ? 1
    : (size * frequencies.length) / (size - singles + (singles * size) / Math.max(population, size));
}
