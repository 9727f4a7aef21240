/** Everything that a store holds, as plain data in the shape of test/storage/model.ts. */
import assert from "node:assert/strict";
import { ScanCursor } from "../../../storage/cursors/scan-cursor.ts";
import { BTREE } from "../../../storage/indexes/btree/btree.ts";
import { ReadView } from "../../../storage/mvcc/read-view.ts";
import { schemaOf } from "../../../storage/store/schema.ts";
import { assertEndCounts } from "../count-checks.ts";
import { assertSameGraph, hasToken, idsWhere, KINDS, tableOf, valueAt } from "../model.ts";
import { drain } from "../support.ts";

export function contentsOf(store) {
  const view = new ReadView(store, store.time);
  const shapes = {
    node: (id) => ({ tokens: view.labelsOf(id) }),
    relationship: (id) => ({ tokens: [view.typeOf(id)], start: view.startOf(id), end: view.endOf(id) }),
  };
  const graph = {};
  for (const kind of KINDS) {
    const table = tableOf(store, kind);
    const ids = drain(new ScanCursor(view, table).open());
    graph[kind] = new Map(ids.map((id) => [id, { ...shapes[kind](id), properties: view.properties(table, id) }]));
  }
  const metadata = new Map(store.metadata.all.map(({ namespace, key, value }) => [`${namespace}/${key}`, value]));
  return { graph, schema: new Set(schemaOf(store)), metadata };
}

/** Checks what recovery derives and no file holds: adjacency, label bitmaps, counts and indexes. */
export function assertCoherent(store) {
  const { graph } = contentsOf(store);
  assertSameGraph(new ReadView(store, store.time), graph);
  assertEndCounts(store);
  for (const kind of KINDS) {
    const table = tableOf(store, kind);
    assert.equal(table.count, graph[kind].size);
    for (const { definition, size } of store.indexes[kind].seekable(BTREE)) {
      const [path] = definition.properties;
      const isIndexed = (record) => hasToken(record, definition.token) && (!path || valueAt(record, path) !== null);
      assert.equal(size, idsWhere(graph[kind], isIndexed).length);
    }
  }
}
