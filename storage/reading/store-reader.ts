import { AdjacencyCursor } from "../cursors/adjacency-cursor.ts";
import { ScanCursor } from "../cursors/scan-cursor.ts";
import { OrderedCursor } from "../indexes/btree/ordered-cursor.ts";
import { SeekCursor } from "../indexes/btree/seek-cursor.ts";
import type { IndexDefinition } from "../indexes/definition.ts";
import type { IndexedGraph } from "../indexes/index-set.ts";
import { PointCursor } from "../indexes/point/point-cursor.ts";
import { SubstringCursor } from "../indexes/text/substring-cursor.ts";
import { ReadView } from "../mvcc/read-view.ts";
import type { EntityTable } from "../tables/entity-table.ts";
import type { Side } from "../tables/node-table.ts";
import { allEndsHave, exactCount, type Countable } from "./exact-counts.ts";
import type { GraphReader } from "./graph-reader.ts";

/** Reads a store. The read view decides what is visible, and this adds the cursors that find entities. */
export class StoreReader<Graph extends IndexedGraph = IndexedGraph> extends ReadView<Graph> implements GraphReader {
  scan(table: EntityTable): ScanCursor {
    return new ScanCursor(this, table);
  }

  adjacency(types: readonly number[] | null = null): AdjacencyCursor {
    return new AdjacencyCursor(this, types);
  }

  seek(index: IndexDefinition): SeekCursor {
    return new SeekCursor(this, index);
  }

  ordered(index: IndexDefinition): OrderedCursor {
    return new OrderedCursor(this, index);
  }

  seekPoints(index: IndexDefinition): PointCursor {
    return new PointCursor(this, index);
  }

  seekText(index: IndexDefinition): SubstringCursor {
    return new SubstringCursor(this, index);
  }

  allEndsHave(type: number, side: Side, label: number): boolean {
    return allEndsHave(this, type, side, label);
  }

  exactCount(what: Countable): number | undefined {
    return exactCount(this, what);
  }
}
