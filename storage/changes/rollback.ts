/** Rolls a transaction back by applying its undo entries. */
import type { Task } from "../../core/task.ts";
import { SLOT_MASK } from "../columns/page.ts";
import type { IndexedGraph } from "../indexes/index-set.ts";
import { Change, type UndoChunk, type Writer } from "../mvcc/undo-log.ts";
import type { EntityTable } from "../tables/entity-table.ts";
import { Pacer, stepsToErase } from "./pacer.ts";

/** Undoes the changes, newest first. Between pauses the rest still look like an open transaction's. */
export function* undoChanges(store: IndexedGraph, writer: Writer): Task {
  const { runs } = writer;
  const pacer = new Pacer(store.meter);
  // Relationships that share one entry may be older in the log than their nodes, and must go before them.
  const createdNodes: number[] = [];
  for (let run = runs.length - 2; run >= 0; run -= 2) {
    for (let entry = runs[run + 1] - 1; entry >= runs[run]; entry--) {
      const chunk = store.undo.chunkOf(entry)!;
      const slot = entry & SLOT_MASK;
      if (chunk.changes[slot] !== Change.Created) {
        undoChange(store, chunk, slot);
        store.undo.retire(entry);
      } else if (chunk.onRelationship[slot]) {
        yield* undoCreation(store, entry, pacer);
      } else {
        createdNodes.push(entry);
      }
      if (pacer.isDue()) yield;
    }
  }
  for (const entry of createdNodes) {
    yield* undoCreation(store, entry, pacer);
    if (pacer.isDue()) yield;
  }
  store.undo.retireWriter(writer);
  runs.length = 0;
}

function* undoCreation(store: IndexedGraph, entry: number, pacer: Pacer): Task {
  const chunk = store.undo.chunkOf(entry)!;
  const slot = entry & SLOT_MASK;
  const table = tableOf(store, chunk, slot);
  for (let offset = chunk.details[slot] - 1; offset >= 0; offset--) {
    const id = chunk.entities[slot] + offset;
    const steps = stepsToErase(table, id);
    table.setDeleted(id, true);
    table.settle(id);
    if (pacer.isDue(steps)) yield;
  }
  store.undo.retire(entry);
}

function undoChange(store: IndexedGraph, chunk: UndoChunk, slot: number): void {
  const table = tableOf(store, chunk, slot);
  const id = chunk.entities[slot];
  const detail = chunk.details[slot];
  const indexes = store.indexes[table.kind];
  switch (chunk.changes[slot]) {
    case Change.IndexKey:
      return indexes.releaseKey(detail, chunk.values.stored(slot), id);
    case Change.Deleted:
      table.setDeleted(id, false);
      break;
    case Change.Property: {
      const change = indexes.beforeKeyChange(id, detail);
      table.setProperty(id, detail, chunk.values.stored(slot));
      change?.finish();
      break;
    }
    case Change.Labels: {
      const change = indexes.beforeLabelChange(id, detail);
      store.nodes.setLabelSet(id, detail);
      change?.finish();
    }
  }
  const previous = chunk.previous[slot];
  const previousWriter = store.undo.chunkOf(previous)?.writers[previous & SLOT_MASK];
  if (previousWriter === undefined || previousWriter.retired) table.settle(id);
  else table.setHead(id, previous);
}

function tableOf(store: IndexedGraph, chunk: UndoChunk, slot: number): EntityTable {
  return chunk.onRelationship[slot] ? store.relationships : store.nodes;
}
