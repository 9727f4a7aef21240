/** What indexes keep in a snapshot. Each chunk begins with the place of its index among the snapshot's schema frames. */
import { ByteReader, ByteWriter } from "../../core/bytes/bytes.ts";
import type { Task } from "../../core/task.ts";
import { isSameIndex, type IndexDefinition } from "../indexes/definition.ts";
import type { DeferredWork } from "../indexes/index-kind.ts";
import type { IndexedGraph } from "../indexes/index-set.ts";
import type { SchemaChange } from "../store/schema.ts";

export type SavedIndex = Readonly<{ definition: IndexDefinition; chunks: Buffer[] }>;

export function* indexChunks(graph: IndexedGraph, schema: readonly SchemaChange[]): Generator<Buffer, void, void> {
  for (const [place, change] of schema.entries()) {
    if (change.kind !== "createIndex") continue;
    for (const chunk of workOf(graph, change.definition)?.save?.() ?? []) {
      const out = new ByteWriter(chunk.length + 8);
      out.unsigned(place);
      out.raw(chunk);
      yield out.view();
    }
  }
}

/** Copies the payload. */
export function addIndexChunk(saved: SavedIndex[], schema: readonly SchemaChange[], payload: Buffer): void {
  const input = new ByteReader(payload);
  const change = schema.at(input.unsigned());
  if (change?.kind !== "createIndex") throw new RangeError("saved contents belong to no index");
  if (saved.at(-1)?.definition !== change.definition) saved.push({ definition: change.definition, chunks: [] });
  saved.at(-1)!.chunks.push(Buffer.from(payload.subarray(input.position)));
}

/** Passes over an index that the log has dropped since. */
export function* restoreIndexes(graph: IndexedGraph, saved: readonly SavedIndex[]): Task {
  for (const { definition, chunks } of saved) yield* workOf(graph, definition)?.restore?.(chunks) ?? [];
}

function workOf({ indexes }: IndexedGraph, wanted: IndexDefinition): DeferredWork | undefined {
  return indexes[wanted.entity].all.find(({ definition }) => isSameIndex(definition, wanted))?.structure.deferred;
}
