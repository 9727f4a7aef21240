/**
 * The seam for a new kind of index. A kind supplies only the data structure. The store does the rest for every kind:
 * it builds the index in slices while writers go on, follows each write and rollback, logs the definition, and
 * builds the index again at a restart. To add a kind, list it in `store/index-kinds.ts`.
 *
 * For `SET n.age = 32` on a node whose age was 31, the structure is told:
 *
 *     the write        add(n, [32]), then keep(n, [31]), because older transactions still read 31
 *     after a commit   removeKept(n, kept), once no transaction reads 31 any more
 *     or a rollback    add(n, [31]), remove(n, [32]) and removeKept(n, kept)
 *
 * So a structure holds every version that any transaction may read, and a search of it gives only candidates. The
 * seeker checks each candidate with `Index.visibleValues`, and scans instead unless `Index.isUsableBy` its view.
 */
import type { Stored } from "../../core/bytes/encoded-value.ts";
import type { MemoryMeter } from "../../core/memory/memory-meter.ts";
import type { Task } from "../../core/task.ts";
import type { Value } from "../../core/values/value.ts";
import type { ReadView } from "../mvcc/read-view.ts";
import type { VersionedGraph } from "../mvcc/versioned-graph.ts";
import type { EntityTable } from "../tables/entity-table.ts";
import type { IndexDefinition } from "./definition.ts";

export interface IndexKind<Structure extends IndexStructure = IndexStructure> {
  /** The `kind` of its definitions. It is written to the data files, so it must never change. */
  readonly name: string;
  /** Gives an empty structure, which counts its bytes in `meter`. Throws for a definition that it cannot serve. */
  create(definition: IndexDefinition, meter: MemoryMeter, source: IndexSource): Structure;
}

/** The entities that belong in an index, for a structure that reads them itself. */
export interface IndexSource {
  readonly store: VersionedGraph;
  readonly table: EntityTable;
  /** The property key at which each path starts. */
  readonly keys: readonly number[];
  /** Whether the entity is there, with the labels or type and one of the properties: in its newest state, or for `view`. */
  includes(id: number, view?: ReadView): boolean;
  /** Whether the structure has been told of every version that `view` reads. */
  isUsableBy(view: ReadView): boolean;
}

/**
 * A multiset of entries: an entry that was added twice stays until it has been removed twice.
 *
 * `values` has the entity's value for each property of the definition, or null, and at least one is not null. The array
 * is reused, so copy what you need. A structure may leave out values that it cannot index, if it always leaves out
 * the same. No method may throw or take long, because each runs in the middle of a write.
 */
export interface IndexStructure {
  /** How many entities it has, without the entries that are only kept. */
  readonly size: number;
  add(id: number, values: readonly Stored[]): void;
  remove(id: number, values: readonly Stored[]): void;
  /** Takes the place of `remove` while the old version may be read. Gives what `removeKept` needs, unless there is no entry. */
  keep(id: number, values: readonly Stored[]): Value | undefined;
  removeKept(id: number, kept: Value): void;
  /** Gives back all its memory. */
  clear(): void;
  readonly deferred?: DeferredWork;
}

/**
 * For a structure whose entries cost too much to make within a write. It is given no `values`: it notes which entities
 * changed, and reads them later, in steps that the background, writers and searches all take.
 */
export interface DeferredWork {
  /** How many entities still need work. */
  readonly backlog: number;
  /** Rises by about two for each entity whose work is done. */
  readonly progress: number;
  /** Takes about 100 µs. False if there was nothing to do. */
  step(): boolean;
  /** Reads the entities that have changed so far. */
  catchUp(): Task;
  /** Throws unless the entity may be in the index: with this value for one of the properties, or else as it is. */
  verify(id: number, value?: Value): void;
  /** Lets go of what the searches of a transaction that has ended still hold. */
  endSearches(view: ReadView): void;
  /** What a snapshot keeps, so that a restart need not do the work again. Each chunk is valid until the next. */
  save?(): Iterable<Buffer>;
  /** Called before the first step. The chunks may be older than the graph, so each entity has to be checked. */
  restore?(chunks: readonly Buffer[]): Task;
}
