/** Drops the old versions that a commit replaced, once every transaction sees that commit. */
import type { Task } from "../../core/task.ts";
import { SLOT_MASK } from "../columns/page.ts";
import { Change } from "../mvcc/undo-log.ts";
import type { ChangeSet } from "./change-set.ts";
import { Pacer, stepsToErase } from "./pacer.ts";

/** Settles what the commit changed, unless it has been changed again. Call it in commit order. */
export function* dropVersions(changes: ChangeSet): Task {
  const { store, writer } = changes;
  const pacer = new Pacer(store.meter);
  // Index entries go first, so that an index never holds a stale one for a settled entity.
  for (const cursor = changes.cursor(); cursor.advance();) {
    if (pacer.isDue()) yield;
    const { kind, table, id, detail, entry, chunk } = cursor;
    if (kind !== Change.IndexKey) continue;
    store.indexes[table.kind].releaseKey(detail, chunk.values.stored(entry & SLOT_MASK), id);
    store.undo.retire(entry);
  }
  store.undo.retireWriter(writer);
  for (const cursor = changes.cursor(); cursor.advance();) {
    if (pacer.isDue()) yield;
    const { kind, table, id: first, end, entry } = cursor;
    if (kind === Change.IndexKey) continue;
    if (kind === Change.Deleted && pacer.isDue(stepsToErase(table, first))) yield;
    for (let id = first; id < end; id++) {
      if ((id & SLOT_MASK) === 0 && id + SLOT_MASK < end && (yield* table.settlePage(id, entry))) id += SLOT_MASK;
      else if (table.headOf(id) === entry) table.settle(id);
      if (id > first && pacer.isDue()) yield;
    }
    store.undo.retire(entry);
  }
  writer.runs.length = 0;
}
