/**
 * The entries of some types on one page and side, in one array: an offset for each slot, and then the entries.
 *
 *     | 1026 | 1030 | ~1030 | ... | 1032 | _ | 7,e1  9,e4 | 2,e0 |
 *
 * Slot i has the entries from offset i to offset i + 1. They are all settled, and so visible to every reader.
 * A complemented offset marks a slot that must be read from its stored run: it is a hub, or has been written since.
 */
import { PAGE_SIZE } from "../columns/page.ts";
import { NO_ENTRIES, type AdjacencyPage, type Run } from "./adjacency-page.ts";
import { ENTRY, MIXED_TYPES } from "./entry.ts";
import { selects } from "./type-selection.ts";

const FIRST_ENTRY = PAGE_SIZE + ENTRY;

/** Grows to the size of the largest arena at most. */
let scratch = NO_ENTRIES;

export function copyPage(page: AdjacencyPage, types: readonly number[]): Int32Array {
  if (scratch.length < FIRST_ENTRY + page.sharedSize) scratch = new Int32Array(FIRST_ENTRY + page.sharedSize);
  const copy = scratch;
  const relationships = page.types;
  const run: Run = { entries: NO_ENTRIES, start: 0, end: 0, exact: true };
  let filled = FIRST_ENTRY;
  for (let slot = 0; slot < PAGE_SIZE; slot++) {
    const runType = page.openRun(slot, run);
    const { entries, start, end } = run;
    const first = (copy[slot] = filled);
    if (runType !== MIXED_TYPES && !selects(types, runType)) continue;
    let isCopied = !page.isHub(slot);
    for (let i = start; isCopied && i < end; i += ENTRY) {
      const relationship = entries[i + 1];
      if (!selects(types, relationships.typeOfEntry(relationship))) continue;
      isCopied = relationships.isSettled(relationship);
      copy[filled++] = entries[i];
      copy[filled++] = relationship;
    }
    if (!isCopied) copy[slot] = ~(filled = first);
  }
  copy[PAGE_SIZE] = filled;
  return copy.slice(0, filled);
}

export function markStale(copy: Int32Array, slot: number): void {
  if (copy[slot] >= 0) copy[slot] = ~copy[slot];
}

/** False if the slot is marked. */
export function openCopy(copy: Int32Array, slot: number, run: Run): boolean {
  const start = copy[slot];
  if (start < 0) return false;
  const end = copy[slot + 1];
  run.entries = copy;
  run.start = start;
  run.end = end ^ (end >> 31);
  return true;
}
