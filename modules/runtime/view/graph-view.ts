/**
 * One call's view of the graph, by bare ids: the caller's transaction, confined to its `project()` graph if it
 * passed one. The projection limits scans, look-ups and adjacency. Labels and properties are the stored ones.
 *
 *     const nodes = view.scan("node", "Person");
 *     while (nodes.advance()) {
 *       for (let i = 0; i < nodes.count; i++) visit(nodes.ids[i]);
 *       yield;
 *     }
 *
 * A call that only reads has its labels, types and property names noted in `warnings`. One that writes does not, as
 * it often looks for what it is about to create.
 *
 * Any number is safe as an id, since ids also come from users' processes: one that names nothing is an error.
 */
import { ErrorCode, KithError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { NodeRef, type Subgraph, type Value, type ValueMap } from "../../../core/values/value.ts";
import type { Privilege } from "../../../query-engine/ast/privilege.ts";
import { knownTypes, namesIn } from "../../../query-engine/runtime/entities.ts";
import { openNestedQuery, type NestedResult } from "../../../query-engine/runtime/nested-query.ts";
import type { CallContext } from "../../../query-engine/runtime/procedure.ts";
import type { QueryContext } from "../../../query-engine/runtime/query-context.ts";
import * as updates from "../../../query-engine/runtime/updates.ts";
import { ENTRY } from "../../../storage/adjacency/entry.ts";
import type { Direction } from "../../../storage/cursors/adjacency-cursor.ts";
import { ANY_TOKEN, type IdCursor } from "../../../storage/cursors/scan-cursor.ts";
import { BTREE } from "../../../storage/indexes/btree/btree.ts";
import type { GraphReader } from "../../../storage/reading/graph-reader.ts";
import type { Transaction } from "../../../storage/store/transaction.ts";
import type { EntityKind, EntityTable } from "../../../storage/tables/entity-table.ts";
import { INCOMING, OUTGOING } from "../../../storage/tables/node-table.ts";
import { CallWarnings } from "./call-warnings.ts";
import { Projection } from "./projection.ts";
import { TypedNames } from "./typed-names.ts";
import { LinkCursor, MemberCursor, NO_IDS } from "./view-cursors.ts";

export type { Direction, EntityKind, IdCursor, LinkCursor };

/** A way to find candidates, with about how many it gives. */
export type Access = Readonly<{ cost: number; open: () => IdCursor }>;

const NO_PROPERTIES: ValueMap = new Map();

export class GraphView {
  /** The same object twice. It is not confined to the projection, so find entities with the methods below. */
  readonly reader: GraphReader;
  readonly transaction: Transaction;
  readonly warnings: CallWarnings;
  readonly #projection: Projection | undefined;

  /** `mayWrite` is true for a write procedure only. */
  constructor(
    private readonly context: CallContext,
    private readonly mayWrite: boolean,
    typed = new TypedNames(),
  ) {
    this.reader = this.transaction = context.transaction;
    this.#projection = context.subgraph && new Projection(context.subgraph);
    this.warnings = new CallWarnings(context, this.#projection, typed);
  }

  /** The projection, with what this call has created. */
  get subgraph(): Subgraph | undefined {
    return this.#projection?.subgraph;
  }

  get isConfined(): boolean {
    return this.#projection !== undefined;
  }

  /** Whether a look-up by this id finds something. */
  has(kind: EntityKind, id: number): boolean {
    return this.#exists(kind, id) && (this.#projection?.[kind].has(id) ?? true);
  }

  /** In id order, and only those with the label or type if one is given. What is created later is not visited. */
  scan(kind: EntityKind, labelOrType?: string): IdCursor {
    if (labelOrType !== undefined && !this.mayWrite)
      this.warnings.note(kind === "node" ? "label" : "type", labelOrType);
    return this.scanQuietly(kind, labelOrType);
  }

  /** The same for a name that the caller has not given, and so must not be warned of. */
  scanQuietly(kind: EntityKind, labelOrType?: string): IdCursor {
    const { transaction } = this;
    const { labels, types } = transaction.store;
    const token = labelOrType === undefined ? ANY_TOKEN : (kind === "node" ? labels : types).find(labelOrType);
    if (token === undefined) return NO_IDS;
    const table = this.#tableOf(kind);
    if (this.#projection) return new MemberCursor(transaction, table, this.#projection[kind], token);
    return transaction.scan(table).open(token);
  }

  /** Takes constant time on the whole graph, unless a change to it is under way. */
  *count(kind: EntityKind): Task<number> {
    const table = this.#tableOf(kind);
    return !this.#projection && table.versioned === 0 ? table.count : yield* countIds(this.scan(kind));
  }

  /** One for each index on one of `tokens`, or on none, whose leading properties are among `known`. */
  indexSeeks(kind: EntityKind, tokens: readonly string[], known: ValueMap): Access[] {
    const { transaction } = this;
    return transaction.store.indexes[kind].seekable(BTREE).flatMap(({ definition, size, structure }) => {
      const { token, properties } = definition;
      if (token !== null && !tokens.includes(token)) return [];
      const firstUnknown = properties.findIndex((path) => path.length > 1 || !known.has(path[0]));
      const keys = properties.slice(0, firstUnknown < 0 ? undefined : firstUnknown).map(([name]) => known.get(name)!);
      if (keys.length === 0) return [];
      return { cost: size / structure.distinctKeys(keys.length), open: () => transaction.seek(definition).open(keys) };
    });
  }

  /** The relationships of a node, of any type unless `types` is given. */
  links(node: number, direction: Direction, types?: readonly string[]): LinkCursor {
    this.require("node", node);
    return this.linkCursor(types).open(node, direction);
  }

  /** For a loop over many nodes, each of which is known to exist. */
  linkCursor(types?: readonly string[]): LinkCursor {
    return new LinkCursor(this.transaction, this.#projection?.relationship, this.#typeIds(types));
  }

  /** Takes constant time for a node whose relationships are all wanted and committed. */
  *degree(node: number, direction: "in" | "out", types?: readonly string[]): Task<number> {
    this.require("node", node);
    const run = this.transaction.adjacency(this.#typeIds(types));
    run.open(node, direction === "in" ? INCOMING : OUTGOING);
    if (run.exact && !this.#projection) return (run.end - run.start) / ENTRY;
    return yield* countIds(this.linkCursor(types).open(node, direction));
  }

  labelsOf(node: number): readonly string[] {
    this.require("node", node);
    return this.transaction.labelsOf(node);
  }

  typeOf(relationship: number): string {
    this.require("relationship", relationship);
    return this.transaction.typeOf(relationship);
  }

  startOf(relationship: number): number {
    this.require("relationship", relationship);
    return this.transaction.startOf(relationship);
  }

  endOf(relationship: number): number {
    this.require("relationship", relationship);
    return this.transaction.endOf(relationship);
  }

  property(kind: EntityKind, id: number, name: string): Value {
    const table = this.require(kind, id);
    const key = this.transaction.store.keys.find(name);
    const value = key === undefined ? null : this.transaction.property(table, id, key);
    // Procedures also look for optional properties of their own accord, and those are no mistake of the caller's.
    if (value === null && !this.mayWrite && this.warnings.typed.has(name))
      this.warnings.note(kind === "node" ? "node property" : "relationship property", name);
    return value;
  }

  properties(kind: EntityKind, id: number): ValueMap {
    return this.transaction.properties(this.require(kind, id), id);
  }

  createNode(labels: readonly string[], properties = NO_PROPERTIES): number {
    const query = this.requireWriter("CREATE");
    const id = updates.createNode(updates.labelSetNamed(labels, query), query);
    this.#projection?.node.add(id);
    updates.initialiseProperties(this.transaction.nodes, id, properties, false, query);
    return id;
  }

  createRelationship(start: number, type: string, end: number, properties = NO_PROPERTIES): number {
    const query = this.requireWriter("CREATE");
    for (const node of [start, end]) this.#requireMember("node", node);
    const id = updates.createRelationship(updates.typeNamed(type, query), start, end, query);
    this.#projection?.relationship.add(id);
    updates.initialiseProperties(this.transaction.relationships, id, properties, false, query);
    return id;
  }

  /** Null removes the property. */
  setProperty(kind: EntityKind, id: number, name: string, value: Value): void {
    const query = this.requireWriter("SET");
    updates.setNamedProperty(this.require(kind, id), id, name, value, query);
  }

  /** As `SET entity += properties`. */
  setProperties(kind: EntityKind, id: number, properties: ValueMap): void {
    for (const [name, value] of properties) this.setProperty(kind, id, name, value);
  }

  addLabel(node: number, label: string): void {
    this.#changeLabel(node, label, false);
  }

  removeLabel(node: number, label: string): void {
    this.#changeLabel(node, label, true);
  }

  /** Deleting twice does nothing. */
  deleteRelationship(id: number): void {
    const query = this.requireWriter("DELETE");
    if (this.#isDeleted("relationship", id)) return;
    this.#requireMember("relationship", id);
    updates.deleteRelationship(id, query);
  }

  /** Deleting twice does nothing. Without `detach`, a node that has relationships is refused and stays. */
  *deleteNode(id: number, detach: boolean): Task {
    const query = this.requireWriter("DELETE");
    if (detach) this.#projection?.refuseDetach();
    if (this.#isDeleted("node", id)) return;
    this.#requireMember("node", id);
    if (!detach && (yield* hasIds(new LinkCursor(this.transaction, undefined, null).open(id, "both")))) {
      const message = `The node with id ${id} cannot be deleted, because it still has relationships. Delete them first.`;
      throw new KithError(ErrorCode.ConstraintViolated, message);
    }
    yield* updates.deleteValue(new NodeRef(id), detach, query);
  }

  /** Cypher in the caller's transaction, held to this call's projection and memory limit. */
  openQuery(text: string, parameters: ValueMap, variables?: readonly string[]): Task<NestedResult> {
    const { query, memoryLimit } = this.context;
    const options = { variables, memoryLimit, confinement: this.#projection };
    return openNestedQuery(text, parameters, this.mayWrite, query, options);
  }

  #changeLabel(node: number, label: string, remove: boolean): void {
    const query = this.requireWriter(remove ? "REMOVE" : "SET");
    this.require("node", node);
    updates.changeLabels(new NodeRef(node), namesIn(label), remove, query);
  }

  /** Throws unless this call may write. */
  requireWriter(privilege: Privilege): QueryContext {
    const { query } = this.context;
    if (this.mayWrite && query.mayWrite) {
      query.owner.rights.require(privilege, "change the graph in this way");
      return query;
    }
    const message = this.mayWrite
      ? "A procedure cannot write here. Call it in a write transaction, and not from a read procedure."
      : "A read procedure or a function cannot change the graph. Declare it as a write procedure.";
    throw new KithError(ErrorCode.AccessMode, message);
  }

  #tableOf(kind: EntityKind): EntityTable {
    return kind === "node" ? this.transaction.nodes : this.transaction.relationships;
  }

  #typeIds(types: readonly string[] | undefined): number[] | null {
    if (types !== undefined && !this.mayWrite) for (const type of types) this.warnings.note("type", type);
    return types
      ? knownTypes(
          types.filter((type) => type !== ""),
          this,
        )
      : null;
  }

  #wasIssued(kind: EntityKind, id: number): boolean {
    return Number.isInteger(id) && id >= 0 && id < this.#tableOf(kind).nextId;
  }

  #exists(kind: EntityKind, id: number): boolean {
    return this.#wasIssued(kind, id) && this.transaction.has(this.#tableOf(kind), id);
  }

  #isDeleted(kind: EntityKind, id: number): boolean {
    return this.#wasIssued(kind, id) && !this.#exists(kind, id);
  }

  /** Throws unless the entity exists, in the projection or outside it. */
  require(kind: EntityKind, id: number): EntityTable {
    if (!this.#wasIssued(kind, id)) throw new KithError(ErrorCode.EntityNotFound, `No ${kind} has the id ${id}.`);
    const table = this.#tableOf(kind);
    this.transaction.require(table, id);
    return table;
  }

  #requireMember(kind: EntityKind, id: number): void {
    this.require(kind, id);
    this.#projection?.require(kind, id);
  }
}

function* countIds(cursor: IdCursor): Task<number> {
  let count = 0;
  for (let batches = 0; cursor.advance(); batches++) {
    count += cursor.count;
    if (batches > 0) yield;
  }
  return count;
}

/** Stops at the first id. */
function* hasIds(cursor: IdCursor): Task<boolean> {
  for (; cursor.advance(); yield) if (cursor.count > 0) return true;
  return false;
}
