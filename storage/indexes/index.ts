/** What every kind of index has in common: which entities belong in it, how it is built, and who may rely on it. */
import { EncodedValue, type Stored } from "../../core/bytes/encoded-value.ts";
import type { Task } from "../../core/task.ts";
import type { Value } from "../../core/values/value.ts";
import { PAGE_SIZE, SLOT_MASK, State } from "../columns/page.ts";
import { ANY_TOKEN } from "../cursors/scan-cursor.ts";
import type { ReadView } from "../mvcc/read-view.ts";
import type { Writer } from "../mvcc/undo-log.ts";
import type { VersionedGraph } from "../mvcc/versioned-graph.ts";
import type { NameTable } from "../names/name-table.ts";
import type { EntityTable } from "../tables/entity-table.ts";
import { tokenNamesOf, type IndexDefinition } from "./definition.ts";
import type { IndexKind, IndexSource, IndexStructure } from "./index-kind.ts";

/** Stores an old entry of index number `index` in the undo log. Whoever does so owes a call of `releaseKept`. */
export type KeepEntry = (index: number, kept: Value) => void;

const IDS_PER_PAUSE = 128;

export class Index<Structure extends IndexStructure = IndexStructure> implements IndexSource {
  readonly table: EntityTable;
  /** The labels or types, and the only one of them or else `ANY_TOKEN`. */
  readonly tokens: readonly number[];
  readonly token: number;
  readonly keys: readonly number[];
  readonly structure: Structure;
  dropped = false;

  readonly #values: Stored[];
  readonly #formerValues: Stored[];
  #hasFormer = false;
  /** The ids that the build has yet to reach. Changes to them are left for it to find. */
  #unbuiltStart = 0;
  #unbuiltEnd: number;
  #builtAt = Infinity;
  /** Transactions that may have replaced a value before the build got to it. */
  #earlyWriters: readonly Writer[] = [];

  constructor(
    readonly store: VersionedGraph,
    readonly kind: IndexKind<Structure>,
    /** Names the index in undo entries. Never reused. */
    readonly number: number,
    /** Only its name ever changes. */
    public definition: IndexDefinition,
  ) {
    const { entity, properties } = definition;
    this.table = entity === "node" ? store.nodes : store.relationships;
    this.structure = kind.create(definition, store.meter, this);
    this.tokens = tokenNamesOf(definition).map((name) => this.#tokenNames.intern(name));
    this.token = this.tokens.length === 1 ? this.tokens[0] : ANY_TOKEN;
    this.keys = properties.map(([key]) => store.keys.intern(key));
    this.#values = properties.map(() => null);
    this.#formerValues = properties.map(() => null);
    this.#unbuiltEnd = this.hasEntries ? this.table.nextId : 0;
  }

  /** False for an index on a label or type alone, which the table itself serves. */
  get hasEntries(): boolean {
    return this.keys.length > 0 || this.definition.hasAllProperties === true;
  }

  get #tokenNames(): NameTable {
    return this.definition.entity === "node" ? this.store.labels : this.store.types;
  }

  /** How many entities it has, by their newest state. */
  get size(): number {
    if (this.hasEntries) return this.structure.size;
    const { nodes, relationships } = this.store;
    return this.table === nodes ? nodes.countWithLabel(this.token) : relationships.countWithType(this.token);
  }

  isOfKind<Other extends IndexStructure>(kind: IndexKind<Other>): this is Index<Other> {
    return (this.kind as IndexKind) === kind;
  }

  isUsableBy(view: ReadView): boolean {
    if (this.dropped || view.time < this.#builtAt) return false;
    if (this.#earlyWriters.length === 0) return true;
    this.#earlyWriters = this.#earlyWriters.filter((writer) => !writer.retired);
    return this.#earlyWriters.every((writer) => view.sees(writer));
  }

  /** The indexed properties as `view` reads them. Undefined if it sees no such entity with the label or type. */
  visibleValues(view: ReadView, id: number): Stored[] | undefined {
    return this.#isAdmittedFor(view, id) ? this.keys.map((key) => view.storedProperty(this.table, id, key)) : undefined;
  }

  includes(id: number, view?: ReadView): boolean {
    const { table, keys } = this;
    if (view?.isBehind(table, id)) {
      if (!this.#isAdmittedFor(view, id)) return false;
      return keys.length === 0 || keys.some((key) => view.storedProperty(table, id, key) !== null);
    }
    if (!(view ? view.has(table, id) : table.stateOf(id) !== State.Vacant) || !this.admits(id)) return false;
    const { columns } = table.pageOf(id);
    for (const key of keys) if (columns[key]?.has(id & SLOT_MASK)) return true;
    return keys.length === 0;
  }

  /** Without `validate`, the data is trusted, and a deferred structure reads it later. */
  *build(validate: boolean): Task {
    const { table, store } = this;
    const deferred = validate ? this.structure.deferred : undefined;
    for (let steps = 1; this.#unbuiltStart < this.#unbuiltEnd; steps++) {
      const id = this.#unbuiltStart;
      if (this.#pageHasKeys(id)) {
        this.#unbuiltStart++;
        if (table.stateOf(id) !== State.Vacant) this.#addNewest(id);
        if (deferred && table.stateOf(id) !== State.Deleted && this.includes(id)) deferred.verify(id);
      } else {
        this.#unbuiltStart = (id & ~SLOT_MASK) + PAGE_SIZE;
      }
      if (steps % IDS_PER_PAUSE === 0) yield;
    }
    if (deferred) yield* deferred.catchUp();
    // Whoever runs the build checks memory at its pauses, and so sees the full size while it can still be refused.
    yield;
    this.#builtAt = store.time;
    this.#earlyWriters = store.openWriters;
  }

  /** Gives back its memory and its names. */
  drop(): void {
    this.dropped = true;
    this.structure.clear();
    for (const token of this.tokens) this.#tokenNames.release(token);
    for (const key of this.keys) this.store.keys.release(key);
  }

  /** Whether a change to the entity has to be followed. */
  covers(id: number): boolean {
    return id < this.#unbuiltStart || id >= this.#unbuiltEnd;
  }

  /** Whether the newest state has the label or type. */
  admits(id: number): boolean {
    const { token, table } = this;
    return token === ANY_TOKEN ? this.#fits((each) => table.carries(id, each)) : table.carries(id, token);
  }

  admitsLabelSet(labelSet: number): boolean {
    const { token } = this;
    const { labelSets } = this.store;
    return token === ANY_TOKEN ? this.#fits((each) => labelSets.has(labelSet, each)) : labelSets.has(labelSet, token);
  }

  /** Notes the entity's values, for `finishChange` or `releaseFormer`. */
  beginChange(id: number): void {
    this.#hasFormer = this.#readNewest(id, this.#formerValues);
  }

  finishChange(id: number, keep?: KeepEntry): void {
    this.#addNewest(id);
    this.releaseFormer(id, keep);
  }

  releaseFormer(id: number, keep?: KeepEntry): void {
    if (!this.#hasFormer) return;
    if (keep) {
      const kept = this.structure.keep(id, this.#formerValues);
      if (kept !== undefined) keep(this.number, kept);
    } else {
      this.structure.remove(id, this.#formerValues);
    }
    forget(this.#formerValues);
  }

  releaseKept(id: number, kept: Stored): void {
    this.structure.removeKept(id, kept instanceof EncodedValue ? kept.decode() : kept);
  }

  #fits(has: (token: number) => boolean): boolean {
    return this.definition.tokens?.needs === "any" ? this.tokens.some(has) : this.tokens.every(has);
  }

  #isAdmittedFor(view: ReadView, id: number): boolean {
    if (!view.has(this.table, id)) return false;
    return this.table.kind === "node" ? this.admitsLabelSet(view.labelSetOf(id)) : this.admits(id);
  }

  #addNewest(id: number): void {
    if (!this.#readNewest(id, this.#values)) return;
    this.structure.add(id, this.#values);
    forget(this.#values);
  }

  /** False if the entity does not belong in the index. */
  #readNewest(id: number, into: Stored[]): boolean {
    if (this.structure.deferred) return this.includes(id);
    if (!this.admits(id)) return false;
    const { table, keys } = this;
    let hasValue = false;
    for (let i = 0; i < keys.length; i++) if ((into[i] = table.stored(id, keys[i])) !== null) hasValue = true;
    return hasValue;
  }

  #pageHasKeys(id: number): boolean {
    const { columns } = this.table.pageOf(id);
    for (const key of this.keys) if (columns[key] !== undefined) return true;
    return this.keys.length === 0 && columns.length > 0;
  }
}

/** A reused array must not keep a large value alive. */
function forget(values: Stored[]): void {
  for (let i = 0; i < values.length; i++) values[i] = null;
}
