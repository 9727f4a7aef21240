/** Helps generated code to open the runs of nodes. */
import { ENTRY } from "../../storage/adjacency/entry.ts";
import { NO_ENTITY } from "../../storage/columns/page.ts";
import { SIDES, type AdjacencyCursor, type Direction } from "../../storage/cursors/adjacency-cursor.ts";

const BLANK_ENTRY = new Int32Array(ENTRY).fill(NO_ENTITY);

/** Gives the cursor a run of one entry, whose neighbour and relationship are null. */
export function openBlank(cursor: AdjacencyCursor): void {
  cursor.entries = BLANK_ENTRY;
  cursor.start = 0;
  cursor.end = ENTRY;
  cursor.exact = true;
}

/** Whether an expansion from the node, which may be null, would read no more than `limit` entries. */
export function hasAtMost(cursor: AdjacencyCursor, node: number, direction: Direction, limit: number): boolean {
  let length = 0;
  for (const side of node === NO_ENTITY ? [] : SIDES[direction]) {
    cursor.open(node, side);
    length += cursor.end - cursor.start;
  }
  return length <= limit * ENTRY;
}
