/**
 * Changes the graph in place, leaving undo entries for those who must not see the change yet.
 *
 * The first writer of an entity wins: a second one that cannot see that change fails at once with a
 * conflict. Adding a relationship is no change to its nodes, so it conflicts only with deleting one.
 */
import type { Stored } from "../../core/bytes/encoded-value.ts";
import { ErrorCode, KithError } from "../../core/errors.ts";
import type { Task } from "../../core/task.ts";
import type { Value } from "../../core/values/value.ts";
import { ENTRY } from "../adjacency/adjacency-page.ts";
import { SLOT_MASK, State } from "../columns/page.ts";
import { SIDES } from "../cursors/adjacency-cursor.ts";
import type { IndexChange } from "../indexes/index-set.ts";
import { Change, type Writer } from "../mvcc/undo-log.ts";
import { NamePins } from "../names/name-pins.ts";
import { StoreReader } from "../reading/store-reader.ts";
import { NO_ENTRY, type EntityTable } from "../tables/entity-table.ts";
import type { Store } from "./store.ts";

const STEPS_PER_PAUSE = 256;
/** Keeps setting thousands of different properties on one entity linear. */
const OWN_ENTRIES_SEARCHED = 64;
/** Detaching a node again costs little if it has no more relationships than this. */
const FEW_LINKS = 16;
/** What an entity takes without its properties: its place in a page, and for a relationship its entries in two runs. */
const ENTITY_BYTES = 25;

/** The query that commits a transaction in batches. It cannot be retried, so it yields to others who delete the same. */
export interface BatchObserver {
  noteDeletion(table: EntityTable, id: number): void;
  /** May give up. */
  waitWhile(isUndecided: () => boolean): Task;
}

export class Transaction extends StoreReader<Store> {
  /** Rises with every write, so that what was derived from this view can tell that it is stale. */
  writeCount = 0;
  /** How many of its writes have concerned an index since it last did its share of the indexes' upkeep. */
  indexChanges = 0;
  /** What it has added to the store, as its queries have counted. */
  addedBytes = 0;
  /** `Store.supersededBytes` at its read view. It keeps what has been superseded since. */
  supersededBefore = this.store.supersededBytes;
  /** The entries that the next node and the next relationship may share. */
  #nodeCreation = NO_ENTRY;
  #relationshipCreation = NO_ENTRY;
  /** Ids of nodes that `#ownWriter` has created and not deleted, which a new relationship need not check. */
  #ownStart = 0;
  #ownEnd = 0;
  #ownWriter: Writer | undefined;
  /** Deleted nodes that may still have relationships. */
  #unverified: number[] = [];
  /** Deleted nodes with many relationships, none of which is left. A query may delete a hub once for each of them. */
  #detached: Set<number> | undefined;
  /** Undefined until it needs `names`. The store releases them at its end. */
  pins: NamePins | undefined;
  batches: BatchObserver | undefined;

  /** For the ids of the names that it may write, and of any that it keeps while it writes. */
  get names(): NamePins {
    return (this.pins ??= new NamePins(this.store));
  }

  get hasChanges(): boolean {
    return this.writer.runs.length > 0;
  }

  createNode(labelSet: number): number {
    const id = this.nodes.nextId;
    this.nodes.add(id, labelSet);
    this.confinement?.add("node", id);
    this.#nodeCreation = this.#recordCreation(this.nodes, id, this.#nodeCreation);
    if (this.#ownEnd !== id || this.#ownWriter !== this.writer) [this.#ownStart, this.#ownWriter] = [id, this.writer];
    this.#ownEnd = id + 1;
    return id;
  }

  createRelationship(type: number, start: number, end: number): number {
    this.#requireEnd(start);
    this.#requireEnd(end);
    const id = this.relationships.nextId;
    this.relationships.add(id, type, start, end);
    this.confinement?.add("relationship", id);
    this.#relationshipCreation = this.#recordCreation(this.relationships, id, this.#relationshipCreation);
    return id;
  }

  /** Does what `createRelationship` does for each pair, a page at a time. Gives the first of their consecutive ids. */
  createRelationships(type: number, starts: Int32Array, ends: Int32Array): number {
    const { relationships } = this;
    const first = relationships.nextId;
    for (let i = 0; i < starts.length;) {
      const id = this.createRelationship(type, starts[i], ends[i++]);
      const end = this.confinement ? i : Math.min(starts.length, i + SLOT_MASK - (id & SLOT_MASK));
      if (end === i) continue;
      const [moreStarts, moreEnds] = [starts.subarray(i, end), ends.subarray(i, end)];
      this.#requireEnds(moreStarts);
      this.#requireEnds(moreEnds);
      relationships.addLikeNewest(moreStarts, moreEnds);
      this.undo.chunkOf(this.#relationshipCreation)!.details[this.#relationshipCreation & SLOT_MASK] += end - i;
      i = end;
    }
    return first;
  }

  /** Null removes the property. `key` must stay in use meanwhile, as one from `names` does. */
  setProperty(table: EntityTable, id: number, key: number, value: Value): void {
    const { indexes } = this.store;
    const needsUndo = this.#claim(table, id) && !this.#hasRecorded(table, id, Change.Property, key);
    const change = (table === this.nodes ? indexes.node : indexes.relationship).beforeKeyChange(id, key);
    change?.verify(value);
    const former = needsUndo ? table.stored(id, key) : null;
    table.setProperty(id, key, value, this.budget);
    if (change) this.#finishIndexChange(table, id, change, needsUndo);
    if (needsUndo) this.#record(table, id, Change.Property, key, former);
    if (table === this.nodes) for (const follower of this.nodes.followers) follower.noteChange(id, key);
  }

  setLabelSet(node: number, labelSet: number): void {
    const isShared = this.#claim(this.nodes, node);
    const change = this.store.indexes.node.beforeLabelChange(node, labelSet);
    change?.verify();
    // An earlier change of other labels has not kept the keys that this one takes away.
    const needsUndo = isShared && (change !== undefined || !this.#hasRecorded(this.nodes, node, Change.Labels));
    const former = this.nodes.labelSetOf(node);
    if (isShared)
      for (const label of this.store.labelSets.difference(labelSet, former))
        this.undo.noteAddedLabel(this.writer, label);
    // The node may be the last to use its former set, which the undo entry is about to take over.
    this.store.labelSets.retain(former);
    this.nodes.setLabelSet(node, labelSet, needsUndo);
    if (change) this.#finishIndexChange(this.nodes, node, change, needsUndo);
    if (needsUndo) this.#record(this.nodes, node, Change.Labels, former, null);
    this.store.labelSets.release(former);
    for (const follower of this.nodes.followers) follower.noteChange(node);
  }

  /** False if it was deleted already. */
  deleteRelationship(id: number): boolean {
    return this.#delete(this.relationships, id);
  }

  /** False if it was deleted already. Its relationships may go afterwards, up to `verifyDeletions`. */
  deleteNode(id: number): boolean {
    if (!this.#delete(this.nodes, id)) return false;
    this.#ownWriter = undefined;
    const slot = id & SLOT_MASK;
    if (SIDES.both.some((side) => this.nodes.adjacencyOf(id, side).sizeOf(slot) > 0)) this.#unverified.push(id);
    return true;
  }

  /** In a batch, gives a task that waits if another open transaction is deleting the entity. */
  awaitOtherDeletion(table: EntityTable, id: number): Task | undefined {
    if (this.batches === undefined || this.#otherDeletionTime(table, id) !== Infinity) return undefined;
    return this.batches.waitWhile(() => this.#otherDeletionTime(table, id) === Infinity);
  }

  /** Deletes the relationships of a node, and counts them. */
  *detach(node: number): Task<number> {
    this.confinement?.refuseDetach();
    if (this.#detached?.has(node)) return 0;
    let [links, deleted] = [0, 0];
    yield* this.#forEachLink(node, (relationship) => {
      links++;
      if (this.deleteRelationship(relationship)) deleted++;
    });
    // Until it is deleted, it may get new relationships.
    if (links > FEW_LINKS && (!this.hasNode(node) || this.#mayLeaveToOther(this.nodes, node)))
      (this.#detached ??= new Set()).add(node);
    return deleted;
  }

  /** Throws if a deleted node still has a relationship, be it one that another transaction is adding. */
  *verifyDeletions(): Task {
    let steps = 0;
    for (let node; (node = this.#unverified.pop()) !== undefined;) {
      yield* this.#forEachLink(node, (relationship) => {
        steps++;
        if (this.#mayLeaveToOther(this.relationships, relationship)) return;
        if (this.hasRelationship(relationship)) throw stillConnected(node);
        if (this.unseen(this.relationships.headOf(relationship))) throw conflict(this.nodes, node);
      });
      if (++steps < STEPS_PER_PAUSE) continue;
      steps = 0;
      yield;
    }
  }

  /** Visits every stored relationship of a node, visible or not. */
  *#forEachLink(node: number, visit: (relationship: number) => void): Task {
    const slot = node & SLOT_MASK;
    for (const side of SIDES.both) {
      const page = this.nodes.adjacencyOf(node, side);
      const entries = page.entriesOf(slot);
      const end = page.startOf(slot) + page.sizeOf(slot);
      for (let i = page.startOf(slot), steps = 1; i < end; i += ENTRY, steps++) {
        const relationship = entries[i + 1];
        const wait = this.awaitOtherDeletion(this.relationships, relationship);
        if (wait) yield* wait;
        visit(relationship);
        if (steps % STEPS_PER_PAUSE === 0) yield;
      }
    }
  }

  #delete(table: EntityTable, id: number): boolean {
    if (!this.has(table, id)) return false;
    this.confinement?.require(table.kind, id);
    if (this.#mayLeaveToOther(table, id)) return false;
    this.#claim(table, id);
    this.batches?.noteDeletion(table, id);
    this.#record(table, id, Change.Deleted, 0, null);
    table.setDeleted(id, true);
    this.writer.supersededBytes += ENTITY_BYTES + table.propertyBytes(id);
    this.budget.charge(table.pageOf(id).keys.length);
    return true;
  }

  /** Whether this is a batch, and another transaction has committed the entity's deletion since the batch began. */
  #mayLeaveToOther(table: EntityTable, id: number): boolean {
    return this.batches !== undefined && (this.#otherDeletionTime(table, id) ?? Infinity) < Infinity;
  }

  /** When a deletion that this transaction does not see was committed. Infinite while that is still open. */
  #otherDeletionTime(table: EntityTable, id: number): number | undefined {
    if (table.stateOf(id) !== State.Deleted) return undefined;
    const head = table.headOf(id);
    return this.unseen(head)?.writers[head & SLOT_MASK].commitTime;
  }

  /** Checks that the entity may be changed. False when this transaction created it, so that nobody needs an undo entry. */
  #claim(table: EntityTable, id: number): boolean {
    this.writeCount++;
    if (table.stateOf(id) === State.Settled) return true;
    this.require(table, id);
    const head = table.headOf(id);
    if (this.unseen(head)) throw conflict(table, id);
    const chunk = this.undo.chunkOf(head);
    return chunk?.writers[head & SLOT_MASK] !== this.writer || chunk.changes[head & SLOT_MASK] !== Change.Created;
  }

  /** Only the first change needs an entry, so updating in a loop makes no chain for other readers to walk. */
  #hasRecorded(table: EntityTable, id: number, change: Change, detail?: number): boolean {
    let entry = table.headOf(id);
    for (let steps = 0; entry !== NO_ENTRY && steps < OWN_ENTRIES_SEARCHED; steps++) {
      const chunk = this.undo.chunkOf(entry);
      const slot = entry & SLOT_MASK;
      if (chunk?.writers[slot] !== this.writer) break;
      if (chunk.changes[slot] === change && (detail === undefined || chunk.details[slot] === detail)) return true;
      entry = chunk.previous[slot];
    }
    return false;
  }

  #requireEnds(nodes: Int32Array): void {
    const [start, end] = this.#ownWriter === this.writer ? [this.#ownStart, this.#ownEnd] : [0, 0];
    for (let i = 0; i < nodes.length; i++) if (nodes[i] < start || nodes[i] >= end) this.#requireEnd(nodes[i]);
  }

  #requireEnd(node: number): void {
    const isOwn = node >= this.#ownStart && node < this.#ownEnd && this.#ownWriter === this.writer;
    const isCertain = isOwn || this.nodes.stateOf(node) === State.Settled;
    if (!isCertain) this.require(this.nodes, node);
    this.confinement?.require("node", node);
    if (!isCertain && this.nodes.stateOf(node) === State.Deleted) throw conflict(this.nodes, node);
  }

  #record(table: EntityTable, id: number, change: Change, detail: number, value: Stored): void {
    table.setHead(id, this.undo.append(this.writer, change, table !== this.nodes, id, detail, table.headOf(id), value));
  }

  #recordCreation(table: EntityTable, id: number, shared: number): number {
    this.writeCount++;
    const chunk = this.undo.chunkOf(shared);
    const slot = shared & SLOT_MASK;
    if (chunk?.writers[slot] === this.writer && chunk.entities[slot] + chunk.details[slot] === id) {
      chunk.details[slot]++;
      table.setHead(id, shared);
    } else {
      this.#record(table, id, Change.Created, 1, null);
    }
    return table.headOf(id);
  }

  #finishIndexChange(table: EntityTable, id: number, change: IndexChange, keepFormerKeys: boolean): void {
    this.indexChanges++;
    if (!keepFormerKeys) return change.finish();
    change.finish((index, key) => {
      this.undo.append(this.writer, Change.IndexKey, table !== this.nodes, id, index, NO_ENTRY, key);
    });
  }
}

export function conflict(table: EntityTable, id: number): KithError {
  return new KithError(
    ErrorCode.Conflict,
    `Cannot resolve conflicting transactions: another one has changed the ${table.kind} with id ${id}. Retry this transaction.`,
  );
}

function stillConnected(node: number): KithError {
  return new KithError(
    ErrorCode.ConstraintViolated,
    `The node with id ${node} cannot be deleted, because it still has relationships. Delete them too, or use DETACH DELETE.`,
  );
}
