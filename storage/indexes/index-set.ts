/**
 * The indexes of one table, and how they follow its changes.
 *
 * An index has an entry for the newest state of each entity, and one more for each former state that an undo entry
 * keeps alive. So it finds every version that any transaction may read.
 */
import type { Stored } from "../../core/bytes/encoded-value.ts";
import { argumentError } from "../../core/errors.ts";
import type { Task } from "../../core/task.ts";
import type { Value } from "../../core/values/value.ts";
import type { VersionedGraph } from "../mvcc/versioned-graph.ts";
import type { EntityKind } from "../tables/entity-table.ts";
import {
  DEFAULT_INDEX_KIND,
  describeIndex,
  isSameIndex,
  MAX_INDEX_PROPERTIES,
  type IndexDefinition,
} from "./definition.ts";
import type { IndexKind, IndexStructure } from "./index-kind.ts";
import { Index, type KeepEntry } from "./index.ts";
import type { IndexUpkeep } from "./upkeep.ts";

export interface IndexedGraph extends VersionedGraph {
  readonly indexes: Readonly<Record<EntityKind, IndexSet>>;
}

/** The keys that an entity had before a change. Valid until the next change begins. */
export interface IndexChange {
  /** Throws if an index refuses the property's new value, or without one, the node that its new labels bring in. */
  verify(value?: Value): void;
  /**
   * Call after the change. Adds the new keys. Each former key is released, or handed to `keep`,
   * whose caller then owes a `releaseKey`.
   */
  finish(keep?: KeepEntry): void;
}

/** Reused, so that a write allocates nothing. */
class PendingChange implements IndexChange {
  readonly #indexes: Index[] = [];
  #count = 0;
  #id = 0;

  reset(id: number): this {
    this.#count = 0;
    this.#id = id;
    return this;
  }

  include(index: Index): void {
    index.beginChange(this.#id);
    this.#indexes[this.#count++] = index;
  }

  unlessEmpty(): this | undefined {
    return this.#count === 0 ? undefined : this;
  }

  verify(value?: Value): void {
    for (let i = 0; i < this.#count; i++) {
      const index = this.#indexes[i];
      if (value !== undefined || !index.admits(this.#id)) index.structure.deferred?.verify(this.#id, value);
    }
  }

  finish(keep?: KeepEntry): void {
    for (let i = 0; i < this.#count; i++) this.#indexes[i].finishChange(this.#id, keep);
  }
}

export class IndexSet {
  /** Rises whenever `seekable` changes. */
  version = 0;
  #listed: readonly Index[] = [];
  /** The finished indexes, each with the number of `acquire` calls that it owes its life to. */
  readonly #holders = new Map<Index, number>();
  /** Those that follow changes, by number: the finished ones with properties, and those being built. */
  readonly #following = new Map<number, Index>();
  #byKey: (Index[] | undefined)[] = [];
  /** Those that have all properties, if there are any. Each list in `#byKey` has them too. */
  #forEveryKey: Index[] | undefined;
  #nextNumber = 0;
  readonly #change = new PendingChange();

  constructor(
    private readonly store: IndexedGraph,
    private readonly entity: EntityKind,
    private readonly kinds: readonly IndexKind[],
    private readonly upkeep: IndexUpkeep,
  ) {}

  /** The indexes that were created as such, oldest first. */
  get all(): readonly Index[] {
    return this.#listed;
  }

  /** Those of one kind, and the ones that only a unique constraint holds. */
  seekable<Structure extends IndexStructure>(kind: IndexKind<Structure>): Index<Structure>[] {
    return [...this.#holders.keys()].filter((index) => index.isOfKind(kind));
  }

  /** Among the seekable ones. */
  find<Structure extends IndexStructure>(
    kind: IndexKind<Structure>,
    definition: IndexDefinition,
  ): Index<Structure> | undefined {
    const index = this.#find(definition);
    return index?.isOfKind(kind) ? index : undefined;
  }

  #find(definition: IndexDefinition): Index | undefined {
    for (const index of this.#holders.keys()) if (isSameIndex(index.definition, definition)) return index;
    return undefined;
  }

  /** False if it exists, under whatever name. Writers go on meanwhile. A build that is cut short leaves nothing. */
  *create(definition: IndexDefinition, validate = true): Task<boolean> {
    if (!this.#isNew(definition)) return false;
    const index = yield* this.acquire(definition, validate);
    let isNew = false;
    try {
      isNew = this.#isNew(definition);
    } finally {
      if (!isNew) this.release(index);
    }
    if (!isNew) return false;
    index.definition = definition;
    this.#listed = [...this.#listed, index];
    return true;
  }

  /** False if there is no such index. */
  drop(definition: IndexDefinition): boolean {
    const index = this.#find(definition);
    if (index === undefined || !this.#listed.includes(index)) return false;
    this.#listed = this.#listed.filter((other) => other !== index);
    this.release(index);
    return true;
  }

  /** Builds the index unless it is there, and keeps it until `release`. So an index and a constraint share one tree. */
  *acquire(definition: IndexDefinition, validate = true): Task<Index> {
    this.#validate(definition);
    const index = this.#find(definition) ?? (yield* this.#build(definition, validate));
    this.#holders.set(index, (this.#holders.get(index) ?? 0) + 1);
    return index;
  }

  release(index: Index): void {
    const holders = this.#holders.get(index)! - 1;
    if (holders > 0) return void this.#holders.set(index, holders);
    this.#holders.delete(index);
    this.version++;
    this.#discard(index);
  }

  /** Undefined when no index is concerned. */
  beforeKeyChange(id: number, key: number): IndexChange | undefined {
    const indexes = (key < this.#byKey.length ? this.#byKey[key] : undefined) ?? this.#forEveryKey;
    if (indexes === undefined) return undefined;
    const change = this.#change.reset(id);
    for (const index of indexes) if (index.covers(id) && index.admits(id)) change.include(index);
    return change.unlessEmpty();
  }

  /** `labelSet` is what the node is about to get. */
  beforeLabelChange(id: number, labelSet: number): IndexChange | undefined {
    const change = this.#change.reset(id);
    for (const index of this.#following.values()) {
      if (index.tokens.length === 0 || !index.covers(id)) continue;
      if (index.admits(id) !== index.admitsLabelSet(labelSet)) change.include(index);
    }
    return change.unlessEmpty();
  }

  /** Does nothing if the index has been dropped. */
  releaseKey(index: number, key: Stored, id: number): void {
    this.#following.get(index)?.releaseKept(id, key);
  }

  /** Releases the keys of the newest state, which is about to be erased. */
  entityRemoved(id: number): void {
    if (this.#following.size === 0) return;
    for (const index of this.#following.values()) {
      if (!index.covers(id)) continue;
      index.beginChange(id);
      index.releaseFormer(id);
    }
  }

  *#build(definition: IndexDefinition, validate: boolean): Task<Index> {
    const index = new Index(this.store, this.#kindOf(definition), this.#nextNumber++, definition);
    let winner: Index | undefined;
    try {
      if (index.hasEntries) this.#following.set(index.number, index);
      if (index.structure.deferred) this.upkeep.add(index.structure.deferred);
      this.#groupByKey();
      yield* index.build(validate);
      // Of two builds of one index, the first to finish wins.
      winner = this.#find(definition) ?? index;
      return winner;
    } finally {
      if (winner === index) this.version++;
      else this.#discard(index);
    }
  }

  /** Throws if its name is taken. */
  #isNew(definition: IndexDefinition): boolean {
    if (this.#listed.some((index) => isSameIndex(index.definition, definition))) return false;
    const { node, relationship } = this.store.indexes;
    for (const { definition: other } of [...node.all, ...relationship.all]) {
      if (other.name === undefined || other.name !== definition.name) continue;
      throw argumentError(`The name '${other.name}' belongs to the ${describeIndex(other)}. Choose another.`);
    }
    return true;
  }

  #kindOf(definition: IndexDefinition): IndexKind {
    const kind = this.kinds.find(({ name }) => name === (definition.kind ?? DEFAULT_INDEX_KIND));
    if (kind) return kind;
    throw argumentError(
      `The ${describeIndex(definition)} is of a kind that this release does not have. Use the release that created it.`,
    );
  }

  #validate({ entity, token, tokens, properties }: IndexDefinition): void {
    if (entity !== this.entity) throw new Error(`The ${this.entity} table cannot have a ${entity} index.`);
    if (token === null && !tokens && properties.length === 0) {
      throw argumentError("A global index needs a property. Name one, or give the index a label or type.");
    }
    if (properties.length > MAX_INDEX_PROPERTIES) {
      throw argumentError(`An index may have at most ${MAX_INDEX_PROPERTIES} properties. Keep the most selective.`);
    }
  }

  #discard(index: Index): void {
    if (index.structure.deferred) this.upkeep.delete(index.structure.deferred);
    index.drop();
    this.#following.delete(index.number);
    this.#groupByKey();
  }

  #groupByKey(): void {
    const forEveryKey = [...this.#following.values()].filter(({ keys }) => keys.length === 0);
    this.#forEveryKey = forEveryKey.length > 0 ? forEveryKey : undefined;
    this.#byKey = [];
    for (const index of this.#following.values()) {
      for (const key of new Set(index.keys)) (this.#byKey[key] ??= [...forEveryKey]).push(index);
    }
  }
}
