/**
 * Reads the graph as one transaction sees it. An entity holds its newest state and a chain of
 * undo entries, newest first. A reader undoes, in its head, each change that it may not see:
 *
 *     score = 9   <-   [open: was 7]   <-   [committed at 12: was 4]   <-   [committed at 3: created]
 *
 * The open writer reads 9, a read view at 15 reads 7, one at 10 reads 4, and one at 2 finds no entity.
 *
 * Invariant: only one open transaction has entries in a chain, at its head, and behind them commit
 * times never rise. So a reader stops at the first change that it sees, and a settled entity,
 * which has no chain, costs one check.
 */
import type { Stored } from "../../core/bytes/encoded-value.ts";
import { ErrorCode, KithError } from "../../core/errors.ts";
import { HEAP_ONLY, type Budget } from "../../core/memory/budget.ts";
import type { EntityReader, PropertyList } from "../../core/values/entity-reader.ts";
import type { Value, ValueMap } from "../../core/values/value.ts";
import { NO_ENTITY, SLOT_MASK, State } from "../columns/page.ts";
import { NO_VALUES, type ValuePage } from "../columns/value-page.ts";
import { NO_ENTRY, type EntityTable } from "../tables/entity-table.ts";
import type { NodeTable } from "../tables/node-table.ts";
import type { RelationshipTable } from "../tables/relationship-table.ts";
import type { Confinement } from "./confinement.ts";
import { History } from "./history.ts";
import { Change, Writer, type UndoChunk, type UndoLog } from "./undo-log.ts";
import type { VersionedGraph } from "./versioned-graph.ts";

/** A read walks this many entries itself. For a longer chain it keeps a `History`. */
const SHORT_CHAIN = 32;
const MOST_HISTORIES = 64;

export class ReadView<Graph extends VersionedGraph = VersionedGraph> implements EntityReader {
  readonly nodes: NodeTable;
  readonly relationships: RelationshipTable;
  protected readonly undo: UndoLog;
  /** Whose uncommitted changes this read view sees. */
  writer = new Writer();
  /** Set only while a confined query has the thread. */
  confinement: Confinement | undefined = undefined;
  /** That of the query which has the thread. */
  budget: Budget = HEAP_ONLY;
  /** Where the value lies in the column that `nodeColumn` or `relationshipColumn` gave last. */
  slot = 0;
  /** By node id, or the complement of a relationship's. They hold for `#historyTime` and `#historyWriter`. */
  #histories: Map<number, History> | undefined;
  #historyTime = 0;
  #historyWriter: Writer | undefined;

  constructor(
    readonly store: Graph,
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

  /** Whether the entity has a change that this read view does not see. */
  isBehind(table: EntityTable, id: number): boolean {
    return table.stateOf(id) !== State.Settled && this.unseen(table.headOf(id)) !== undefined;
  }

  /** Throws unless the entity exists for this transaction. */
  require(table: EntityTable, id: number): void {
    if (!this.has(table, id)) throw deletedEntity(table, id);
  }

  nodeProperty(id: number, key: number): Value {
    const page = this.nodes.pageOf(id);
    if (!page.isSettled(id)) return this.property(this.nodes, id, key, true);
    const column = page.columns[key];
    return column === undefined ? null : column.get(id & SLOT_MASK, this.budget, true);
  }

  relationshipProperty(id: number, key: number): Value {
    const page = this.relationships.pageOf(id);
    if (!page.isSettled(id)) return this.property(this.relationships, id, key, true);
    const column = page.columns[key];
    return column === undefined ? null : column.get(id & SLOT_MASK, this.budget, true);
  }

  /**
   * Throws if the entity is deleted. The two methods above are this one for the operands of expressions, kept apart so
   * that V8 specialises each.
   */
  property(table: EntityTable, id: number, key: number, isOperand = false): Value {
    const entry = this.formerEntry(table, id, key);
    return this.#pageWith(table, id, key, entry)?.get((entry || id) & SLOT_MASK, this.budget, isOperand) ?? null;
  }

  /** The same, without decoding a large value. */
  storedProperty(table: EntityTable, id: number, key: number): Stored {
    const entry = this.formerEntry(table, id, key);
    return this.#pageWith(table, id, key, entry)?.stored((entry || id) & SLOT_MASK) ?? null;
  }

  nodeColumn(id: number, key: number): ValuePage {
    if (id === NO_ENTITY) return NO_VALUES;
    const page = this.nodes.pageOf(id);
    this.slot = id & SLOT_MASK;
    if (!page.isSettled(id)) return this.#versionColumn(this.nodes, id, key);
    return page.columns[key] ?? NO_VALUES;
  }

  relationshipColumn(id: number, key: number): ValuePage {
    if (id === NO_ENTITY) return NO_VALUES;
    const table = this.relationships;
    const page = table.pageOf(id);
    this.slot = id & SLOT_MASK;
    if (!page.isSettled(id)) return this.#versionColumn(table, id, key);
    return page.columns[key] ?? NO_VALUES;
  }

  /** The keys of the entity's properties, oldest first. A deleted entity gives what it last held. */
  keysOf(table: EntityTable, id: number): number[] {
    const keys: number[] = [];
    this.#forEachVersion(table, id, (key) => keys.push(key));
    return keys;
  }

  /** Calls `visit` for each property, in the order of `keysOf`. */
  forEachProperty(table: EntityTable, id: number, visit: (key: number, value: Value) => void): void {
    this.#forEachVersion(table, id, (key, page, slot) => visit(key, page.get(slot, this.budget)));
  }

  properties(table: EntityTable, id: number): Map<string, Value> {
    const properties = new Map<string, Value>();
    const { keys } = this.store;
    this.forEachProperty(table, id, (key, value) => properties.set(keys.nameOf(key), value));
    return properties;
  }

  /** The keys whose newest value this read view does not see. */
  formerKeys(table: EntityTable, id: number): Iterable<number> {
    return this.isBehind(table, id) ? this.#historyOf(table, id).properties.keys() : [];
  }

  labelSetOf(id: number): number {
    const page = this.nodes.pageOf(id);
    const labelSet = page.labelSets[page.positionOf(id)];
    return page.isSettled(id) ? labelSet : (this.#formerLabelSet(id) ?? labelSet);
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
    if (keys.length > SHORT_CHAIN) this.budget.charge(keys.length);
    for (let i = 0; i < keys.length; i++) {
      const value = columns[keys[i]]!.get(slot, this.budget);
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

  /** The chunk that holds `entry`, if that is a change which this read view must undo. */
  protected unseen(entry: number): UndoChunk | undefined {
    const chunk = this.undo.chunkOf(entry);
    return chunk === undefined || this.sees(chunk.writers[entry & SLOT_MASK]) ? undefined : chunk;
  }

  #existed(table: EntityTable, id: number, state: number): boolean {
    let exists = state !== State.Deleted;
    let steps = 0;
    for (let entry = table.headOf(id), chunk; (chunk = this.unseen(entry)); entry = chunk.previous[entry & SLOT_MASK]) {
      if (++steps > SHORT_CHAIN) return this.#historyOf(table, id).existed!;
      exists = chunk.changes[entry & SLOT_MASK] !== Change.Created;
    }
    return exists;
  }

  #formerLabelSet(id: number): number | undefined {
    const { nodes } = this;
    let labelSet: number | undefined;
    let steps = 0;
    for (let entry = nodes.headOf(id), chunk; (chunk = this.unseen(entry)); entry = chunk.previous[entry & SLOT_MASK]) {
      if (++steps > SHORT_CHAIN) return this.#historyOf(nodes, id).labelSet;
      if (chunk.changes[entry & SLOT_MASK] === Change.Labels) labelSet = chunk.details[entry & SLOT_MASK];
    }
    return labelSet;
  }

  /** The undo entry with the value that this read view reads, or `NO_ENTRY` if it reads the newest. */
  formerEntry(table: EntityTable, id: number, key: number): number {
    this.require(table, id);
    let oldest = NO_ENTRY;
    let steps = 0;
    for (let entry = table.headOf(id), chunk; (chunk = this.unseen(entry)); entry = chunk.previous[entry & SLOT_MASK]) {
      if (++steps > SHORT_CHAIN) return this.#historyOf(table, id).properties.get(key) ?? NO_ENTRY;
      const slot = entry & SLOT_MASK;
      if (chunk.changes[slot] === Change.Property && chunk.details[slot] === key) oldest = entry;
    }
    return oldest;
  }

  #versionColumn(table: EntityTable, id: number, key: number): ValuePage {
    const entry = this.formerEntry(table, id, key);
    this.slot = (entry || id) & SLOT_MASK;
    return this.#pageWith(table, id, key, entry) ?? NO_VALUES;
  }

  #pageWith(table: EntityTable, id: number, key: number, entry: number): ValuePage | undefined {
    return entry === NO_ENTRY ? table.pageOf(id).columns[key] : this.undo.chunkOf(entry)!.values;
  }

  #forEachVersion(table: EntityTable, id: number, visit: (key: number, page: ValuePage, slot: number) => void): void {
    const former = this.isBehind(table, id) ? this.#historyOf(table, id).properties : undefined;
    const names = this.store.keys;
    let { keys } = table.pageOf(id);
    if (former) keys = [...new Set([...keys, ...former.keys()])].sort((a, b) => names.rankOf(a) - names.rankOf(b));
    this.budget.charge(keys.length);
    for (const key of keys) {
      const entry = former?.get(key) ?? NO_ENTRY;
      const page = this.#pageWith(table, id, key, entry);
      if (page?.has((entry || id) & SLOT_MASK)) visit(key, page, (entry || id) & SLOT_MASK);
    }
  }

  #historyOf(table: EntityTable, id: number): History {
    if (this.#historyTime !== this.time || this.#historyWriter !== this.writer) this.#histories = undefined;
    const name = table === this.nodes ? id : ~id;
    const known = this.#histories?.get(name);
    const newer = new History();
    let entry = (newer.head = table.headOf(id));
    let steps = 0;
    for (let chunk; entry !== known?.head && (chunk = this.unseen(entry)); steps++) {
      newer.add(chunk, entry);
      entry = chunk.previous[entry & SLOT_MASK];
    }
    this.budget.charge(steps);
    // Otherwise a rollback has taken the entry at which the summary began.
    if (entry === known?.head) return known.extend(newer);
    if (steps <= SHORT_CHAIN) return newer;
    if (this.#histories === undefined || this.#histories.size === MOST_HISTORIES) this.#histories = new Map();
    this.#histories.set(name, newer);
    [this.#historyTime, this.#historyWriter] = [this.time, this.writer];
    return newer;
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
