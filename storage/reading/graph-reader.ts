import type { Stored } from "../../core/bytes/encoded-value.ts";
import type { Budget } from "../../core/memory/budget.ts";
import type { EntityReader } from "../../core/values/entity-reader.ts";
import type { Value } from "../../core/values/value.ts";
import type { ValuePage } from "../columns/value-page.ts";
import type { AdjacencyCursor } from "../cursors/adjacency-cursor.ts";
import type { ScanCursor } from "../cursors/scan-cursor.ts";
import type { OrderedCursor } from "../indexes/btree/ordered-cursor.ts";
import type { SeekCursor } from "../indexes/btree/seek-cursor.ts";
import type { IndexDefinition } from "../indexes/definition.ts";
import type { PointCursor } from "../indexes/point/point-cursor.ts";
import type { SubstringCursor } from "../indexes/text/substring-cursor.ts";
import type { Confinement } from "../mvcc/confinement.ts";
import type { Names } from "../names/name-pins.ts";
import type { EntityTable } from "../tables/entity-table.ts";
import type { NodeTable, Side } from "../tables/node-table.ts";
import type { RelationshipTable } from "../tables/relationship-table.ts";
import type { Countable } from "./exact-counts.ts";

/**
 * The seam for reading a graph. Compiled queries, functions, procedures and the builder of CSRs all read through it.
 *
 * - Every answer is as of one moment, together with the reader's own writes. Other transactions may commit during any
 *   pause, and no answer changes.
 * - Entities, labels, types and keys are numbers. An id must be below its table's `nextId`.
 * - The cursors give only entities that are visible and within the `confinement`.
 * - Nothing here changes the graph, or adds a name to it.
 */
export interface GraphReader extends EntityReader {
  /** Commits up to this time are visible. */
  readonly time: number;
  /** Turns names into numbers and back. */
  readonly store: Names;
  /** The tables hold the newest state. Read from them directly only what has no versions, such as a relationship's ends. */
  readonly nodes: NodeTable;
  readonly relationships: RelationshipTable;
  readonly confinement: Confinement | undefined;

  scan(table: EntityTable): ScanCursor;
  /** Null means every type. */
  adjacency(types?: readonly number[] | null): AdjacencyCursor;
  seek(index: IndexDefinition): SeekCursor;
  ordered(index: IndexDefinition): OrderedCursor;
  seekPoints(index: IndexDefinition): PointCursor;
  seekText(index: IndexDefinition): SubstringCursor;

  /** In constant time. True only if every visible relationship of the type has the label on its start (`OUTGOING`) or end. */
  allEndsHave(type: number, side: Side, label: number): boolean;
  /** In constant time. Undefined if versions or a confinement stand in the way, and the caller must count. */
  exactCount(what: Countable): number | undefined;

  has(table: EntityTable, id: number): boolean;
  hasNode(id: number): boolean;
  hasRelationship(id: number): boolean;
  /** Throws unless the entity exists. */
  require(table: EntityTable, id: number): void;

  labelSetOf(node: number): number;
  hasLabel(node: number, label: number): boolean;

  /** These give null for a missing property, and throw for a deleted entity. */
  nodeProperty(id: number, key: number): Value;
  relationshipProperty(id: number, key: number): Value;
  property(table: EntityTable, id: number, key: number): Value;
  /** The same, without decoding a large value. */
  storedProperty(table: EntityTable, id: number, key: number): Stored;
  /**
   * Find a property without reading it: it lies at `slot` of the column that they give, until the next write or pause.
   * They take `NO_ENTITY` for an entity without properties, and throw for a deleted one.
   */
  nodeColumn(id: number, key: number): ValuePage;
  relationshipColumn(id: number, key: number): ValuePage;
  readonly slot: number;
  /** Pays for the values that are decoded. */
  readonly budget: Budget;
  /** The keys of the entity's properties, oldest first. */
  keysOf(table: EntityTable, id: number): number[];
  forEachProperty(table: EntityTable, id: number, visit: (key: number, value: Value) => void): void;
}
