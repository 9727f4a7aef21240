/**
 * Reads the graph as one transaction sees it. An entity holds its newest state and a chain of
 * undo entries, newest first. A reader undoes, in its head, each change that it may not see:
 *
 *     score = 9   <-   [open: was 7]   <-   [committed at 12: was 4]   <-   [committed at 3: created]
 *
 * The open writer reads 9, a snapshot at 15 reads 7, one at 10 reads 4, and one at 2 finds no entity.
 *
 * Invariant: only one open transaction has entries in a chain, at its head, and behind them commit
 * times never rise. So a reader stops at the first change that it sees, and a settled entity,
 * which has no chain, costs one check.
 */
import type { EntityTable } from "../columns/entity-table.ts";
import type { NodeTable } from "../columns/node-table.ts";
import { SLOT_MASK, State } from "../columns/page.ts";
import type { RelationshipTable } from "../columns/relationship-table.ts";
import type { Store } from "../store.ts";
import type { EntityReader, PropertyList } from "../values/entity-reader.ts";
import { ErrorCode, KithError } from "../values/errors.ts";
import type { Value, ValueMap } from "../values/value.ts";
import type { Confinement } from "./confinement.ts";
import { Change, Writer, type UndoChunk, type UndoLog } from "./undo-log.ts";

export class Snapshot implements EntityReader {
  readonly nodes: NodeTable;
  readonly relationships: RelationshipTable;
  protected readonly undo: UndoLog;
  /** Whose uncommitted changes this snapshot sees. */
  writer = new Writer();
  /** Set only while a confined query has the thread. */
  confinement: Confinement | undefined = undefined;

  constructor(
    readonly store: Store,
    /** Commits up to this time are visible. */
    public time: number,
  ) {
    this.nodes = store.nodes;
    this.relationships = store.relationships;
    this.undo = store.undo;
  }

  sees(writer: Writer): boolean {
    return writer === this.writer || writer.commitTime <= this.time;
  }

  /** `id` must be below the table's `nextId`. */
  has(table: EntityTable, id: number): boolean {
    const state = table.stateOf(id);
    return state === State.Settled || (state !== State.Vacant && this.#existed(table, id, state));
  }

  hasNode(id: number): boolean {
    return this.has(this.nodes, id);
  }

  hasRelationship(id: number): boolean {
    return this.has(this.relationships, id);
  }

  /** Whether the entity has a change that this snapshot does not see. */
  isBehind(table: EntityTable, id: number): boolean {
    return table.stateOf(id) !== State.Settled && this.unseen(table.headOf(id)) !== undefined;
  }

  /** Throws unless the entity exists for this transaction. */
  require(table: EntityTable, id: number): void {
    if (!this.has(table, id)) throw deletedEntity(table, id);
  }

  nodeProperty(id: number, key: number): Value {
    const page = this.nodes.pageOf(id);
    if (page.states[id & SLOT_MASK] !== State.Settled) return this.property(this.nodes, id, key);
    const column = page.columns[key];
    return column === undefined ? null : column.get(id & SLOT_MASK);
  }

  relationshipProperty(id: number, key: number): Value {
    const page = this.relationships.pageOf(id);
    if (page.states[id & SLOT_MASK] !== State.Settled) return this.property(this.relationships, id, key);
    const column = page.columns[key];
    return column === undefined ? null : column.get(id & SLOT_MASK);
  }

  /** Throws if the entity is deleted. The two methods above are this one, kept apart so that V8 specialises each. */
  property(table: EntityTable, id: number, key: number): Value {
    this.require(table, id);
    let oldest: UndoChunk | undefined;
    let oldestSlot = 0;
    for (let entry = table.headOf(id), chunk; (chunk = this.unseen(entry)); entry = chunk.previous[entry & SLOT_MASK]) {
      const slot = entry & SLOT_MASK;
      if (chunk.changes[slot] === Change.Property && chunk.details[slot] === key) [oldest, oldestSlot] = [chunk, slot];
    }
    return oldest === undefined ? table.property(id, key) : oldest.values.get(oldestSlot);
  }

  /** Calls `visit` for each property, by ascending key. A deleted entity gives what it last held. */
  forEachProperty(table: EntityTable, id: number, visit: (key: number, value: Value) => void): void {
    const page = table.pageOf(id);
    const former = page.states[id & SLOT_MASK] === State.Settled ? undefined : this.#formerValues(table, id);
    const keys =
      former === undefined ? page.keys : [...new Set([...page.keys, ...former.keys()])].sort((a, b) => a - b);
    for (const key of keys) {
      const value = former?.has(key) ? former.get(key)! : table.property(id, key);
      if (value !== null) visit(key, value);
    }
  }

  properties(table: EntityTable, id: number): Map<string, Value> {
    const properties = new Map<string, Value>();
    const { keys } = this.store;
    this.forEachProperty(table, id, (key, value) => properties.set(keys.nameOf(key), value));
    return properties;
  }

  /** The keys whose newest value this snapshot does not see. */
  formerKeys(table: EntityTable, id: number): Iterable<number> {
    return this.#formerValues(table, id)?.keys() ?? [];
  }

  labelSetOf(id: number): number {
    let labelSet = this.nodes.labelSetOf(id);
    if (this.nodes.stateOf(id) === State.Settled) return labelSet;
    for (
      let entry = this.nodes.headOf(id), chunk;
      (chunk = this.unseen(entry));
      entry = chunk.previous[entry & SLOT_MASK]
    ) {
      if (chunk.changes[entry & SLOT_MASK] === Change.Labels) labelSet = chunk.details[entry & SLOT_MASK];
    }
    return labelSet;
  }

  hasLabel(id: number, label: number): boolean {
    return this.store.labelSets.has(this.labelSetOf(id), label);
  }

  labelsOf(node: number): readonly string[] {
    return this.store.labelSets.namesOf(this.labelSetOf(node));
  }

  nodeProperties(node: number): ValueMap {
    return this.properties(this.nodes, node);
  }

  listNodeProperties(node: number, list: PropertyList): void {
    const { keys, columns, states } = this.nodes.pageOf(node);
    const names = this.store.keys;
    const slot = node & SLOT_MASK;
    if (states[slot] !== State.Settled)
      return this.forEachProperty(this.nodes, node, (key, value) => list.add(names.nameOf(key), value));
    for (let i = 0; i < keys.length; i++) {
      const value = columns[keys[i]]!.get(slot);
      if (value !== null) list.add(names.nameOf(keys[i]), value);
    }
  }

  relationshipProperties(relationship: number): ValueMap {
    return this.properties(this.relationships, relationship);
  }

  typeOf(relationship: number): string {
    return this.store.types.nameOf(this.relationships.typeOf(this.#stored(relationship)));
  }

  startOf(relationship: number): number {
    return this.relationships.startOf(this.#stored(relationship));
  }

  endOf(relationship: number): number {
    return this.relationships.endOf(this.#stored(relationship));
  }

  /** The chunk that holds `entry`, if that is a change which this snapshot must undo. */
  protected unseen(entry: number): UndoChunk | undefined {
    const chunk = this.undo.chunkOf(entry);
    return chunk === undefined || this.sees(chunk.writers[entry & SLOT_MASK]) ? undefined : chunk;
  }

  #existed(table: EntityTable, id: number, state: number): boolean {
    let exists = state !== State.Deleted;
    for (let entry = table.headOf(id), chunk; (chunk = this.unseen(entry)); entry = chunk.previous[entry & SLOT_MASK]) {
      exists = chunk.changes[entry & SLOT_MASK] !== Change.Created;
    }
    return exists;
  }

  #formerValues(table: EntityTable, id: number): Map<number, Value> | undefined {
    let former: Map<number, Value> | undefined;
    for (let entry = table.headOf(id), chunk; (chunk = this.unseen(entry)); entry = chunk.previous[entry & SLOT_MASK]) {
      const slot = entry & SLOT_MASK;
      if (chunk.changes[slot] === Change.Property)
        (former ??= new Map()).set(chunk.details[slot], chunk.values.get(slot));
    }
    return former;
  }

  /** A deleted relationship keeps its type and ends until it is erased, which a query can outlive by committing in batches. */
  #stored(relationship: number): number {
    if (this.relationships.stateOf(relationship) === State.Vacant)
      throw deletedEntity(this.relationships, relationship);
    return relationship;
  }
}

function deletedEntity(table: EntityTable, id: number): KithError {
  return new KithError(
    ErrorCode.EntityNotFound,
    `The ${table.kind} with id ${id} has been deleted. Read or change it before deleting it.`,
  );
}
