/** CREATE, SET, REMOVE and DELETE, with their counters. Changing or deleting null does nothing. */
import { ErrorCode, KithError, typeError } from "../../core/errors.ts";
import { runNow, type Task } from "../../core/task.ts";
import { typeNameOf } from "../../core/values/types.ts";
import {
  isList,
  isMap,
  NodeRef,
  Path,
  RelationshipRef,
  type List,
  type Value,
  type ValueMap,
} from "../../core/values/value.ts";
import { VirtualEntity } from "../../core/values/virtual.ts";
import { NO_ENTITY } from "../../storage/columns/page.ts";
import type { EntityTable } from "../../storage/tables/entity-table.ts";
import { labelled, namesIn } from "./entities.ts";
import { propertiesOf, property, subscript } from "./operators/access.ts";
import type { QueryContext } from "./query-context.ts";

/** More properties than this are changed in steps. */
const PROPERTIES_AT_ONCE = 256;

export function createNode(labelSet: number, { transaction, updates, memory }: QueryContext): number {
  const id = transaction.createNode(labelSet);
  updates.nodesCreated++;
  updates.labelsAdded += transaction.store.labelSets.labelsOf(labelSet).length;
  memory.noteAddedData();
  return id;
}

export function createRelationship(type: number, start: number, end: number, query: QueryContext): number {
  if (start === NO_ENTITY || end === NO_ENTITY) {
    throw new KithError(
      ErrorCode.Semantic,
      "A new relationship needs a node at each end, but one is null. Filter such rows out with WHERE.",
    );
  }
  const id = query.transaction.createRelationship(type, start, end);
  query.updates.relationshipsCreated++;
  query.memory.noteAddedData();
  return id;
}

/** Gives the first of their consecutive ids. */
export function createRelationships(type: number, starts: Int32Array, ends: Int32Array, query: QueryContext): number {
  const first = query.transaction.createRelationships(type, starts, ends);
  query.updates.relationshipsCreated += starts.length;
  query.memory.noteAddedData();
  return first;
}

export function labelSetNamed(tokens: List, { transaction: { names } }: QueryContext): number {
  return names.labelSet(tokens.flatMap(namesIn).map((name) => names.label(name)));
}

export function typeNamed(token: Value, query: QueryContext): number {
  const names = namesIn(token);
  if (names.length !== 1) throw typeError(`A new relationship needs exactly one type, but got ${names.length}.`);
  return query.transaction.names.type(names[0]);
}

export function initialiseProperty(
  table: EntityTable,
  id: number,
  key: number,
  value: Value,
  merging: boolean,
  query: QueryContext,
): void {
  if (value !== null) return setProperty(table, id, key, value, query);
  if (!merging) return;
  throw mergesNull(table, query.transaction.store.keys.nameOf(key));
}

function mergesNull({ kind }: EntityTable, name: string): KithError {
  return new KithError(
    ErrorCode.Semantic,
    `Cannot merge a ${kind} whose property '${name}' is null, as null matches nothing. Filter such rows out, or use coalesce().`,
  );
}

/** Gives a task, which the caller must run, if there are too many properties for one step. */
export function startInitialising(
  table: EntityTable,
  id: number,
  map: Value,
  merging: boolean,
  query: QueryContext,
): Task | undefined {
  const properties = asProperties(map, query);
  return changeEach(properties, properties.size, query, ([name, value]) => {
    if (value !== null) setProperty(table, id, query.transaction.names.key(name), value, query);
    else if (merging) throw mergesNull(table, name);
  });
}

/** The same in one step. */
export function initialiseProperties(...args: Parameters<typeof startInitialising>): void {
  const rest = startInitialising(...args);
  if (rest) runNow(rest);
}

export function setProperty(table: EntityTable, id: number, key: number, value: Value, query: QueryContext): void {
  if (id === NO_ENTITY) return;
  const { transaction } = query;
  if (value === null && transaction.storedProperty(table, id, key) === null) return;
  transaction.setProperty(table, id, key, value);
  query.updates.propertiesSet++;
  if (value !== null) query.memory.noteAddedData();
}

/** Removing a property that nothing has adds no name. */
export function setNamedProperty(
  table: EntityTable,
  id: number,
  name: string,
  value: Value,
  query: QueryContext,
): void {
  const { transaction } = query;
  if (value === null && transaction.store.keys.find(name) === undefined) transaction.require(table, id);
  else setProperty(table, id, transaction.names.key(name), value, query);
}

/**
 * `root.a.b = value`, or `+=`. The path leads to an entity, and on into the maps in its properties.
 * Gives a task, which the caller must run, if there are too many properties for one step.
 */
export function startSetPath(
  root: Value,
  path: List,
  value: Value,
  merge: boolean,
  query: QueryContext,
): Task | undefined {
  let target = root;
  let used = 0;
  while (used < path.length && (isMap(target) || isList(target)) && !(target instanceof VirtualEntity))
    target = subscript(target, path[used++], query);
  if (target === null) return undefined;
  if (target instanceof VirtualEntity) {
    throw typeError("A virtual node or relationship cannot be changed. Give its properties in derive()'s options.");
  }
  if (!(target instanceof NodeRef || target instanceof RelationshipRef)) {
    throw typeError(`Only a NODE or RELATIONSHIP has properties to change, but got ${typeNameOf(target)}.`);
  }
  const { transaction } = query;
  const table = target instanceof NodeRef ? transaction.nodes : transaction.relationships;
  if (used === path.length) return setAll(table, target.id, asProperties(value, query), merge, query);
  const [name, ...inner] = path.slice(used).map(asKey);
  const former = inner.length > 0 || merge ? property(target, name, query) : null;
  setNamedProperty(table, target.id, name, updated(former, inner, value, merge, query), query);
  return undefined;
}

/** The same in one step. */
export function setPath(...args: Parameters<typeof startSetPath>): void {
  const rest = startSetPath(...args);
  if (rest) runNow(rest);
}

function setAll(
  table: EntityTable,
  id: number,
  properties: ValueMap,
  merge: boolean,
  query: QueryContext,
): Task | undefined {
  const { transaction } = query;
  const { keys } = transaction.store;
  transaction.require(table, id);
  const set = ([name, value]: readonly [string, Value]): void => setNamedProperty(table, id, name, value, query);
  if (merge) return changeEach(properties, properties.size, query, set);
  // Newest first, as a page drops its last column fastest.
  const former = transaction.keysOf(table, id).map((key) => keys.nameOf(key));
  function* changes(): Generator<readonly [string, Value], void, void> {
    for (const name of former.reverse()) if (!properties.has(name)) yield [name, null];
    yield* properties;
  }
  return changeEach(changes(), former.length + properties.size, query, set);
}

/** Does a few changes at once, and gives a task for many. */
function changeEach<Item>(
  items: Iterable<Item>,
  count: number,
  query: QueryContext,
  change: (item: Item) => void,
): Task | undefined {
  if (count > PROPERTIES_AT_ONCE) return changeInSteps(items, query, change);
  query.fuel -= count >> 2;
  for (const item of items) change(item);
  return undefined;
}

function* changeInSteps<Item>(items: Iterable<Item>, query: QueryContext, change: (item: Item) => void): Task {
  for (const item of items) {
    change(item);
    if (--query.fuel < 0 && query.refuel()) yield;
  }
}

/** A copy of `former` with the value at `path` replaced. Missing maps are made, and null takes an entry out. */
function updated(former: Value, path: readonly string[], value: Value, merge: boolean, query: QueryContext): Value {
  if (path.length === 0 && !merge) return value;
  if (former === null && value === null) return null;
  if (former !== null && !isMap(former)) {
    throw typeError(`Only a MAP can be updated in part, but the property holds ${typeNameOf(former)}. Set all of it.`);
  }
  const map = new Map(former);
  const [key, ...inner] = path;
  const changes =
    path.length === 0
      ? asProperties(value, query)
      : [[key, updated(map.get(key) ?? null, inner, value, merge, query)] as const];
  for (const [name, item] of changes) {
    if (item === null) map.delete(name);
    else map.set(name, item);
  }
  return map;
}

function asKey(key: Value): string {
  if (typeof key === "string") return key;
  throw typeError(`A property key must be a STRING, but got ${typeNameOf(key)}. Convert it with toString().`);
}

function asProperties(value: Value, query: QueryContext): ValueMap {
  if (isMap(value) || value instanceof NodeRef || value instanceof RelationshipRef) return propertiesOf(value, query);
  throw typeError(`Properties must come from a MAP, NODE or RELATIONSHIP, but got ${typeNameOf(value)}.`);
}

export function changeLabels(target: Value, tokens: List, remove: boolean, query: QueryContext): void {
  if (target === null) return;
  const { id } = labelled(target);
  const { transaction, updates } = query;
  const { labels, labelSets } = transaction.store;
  transaction.require(transaction.nodes, id);
  const names = tokens.flatMap(namesIn);
  const named = new Set(names.map((name) => (remove ? labels.find(name) : transaction.names.label(name))));
  const former = labelSets.labelsOf(transaction.labelSetOf(id));
  query.fuel -= former.length + named.size;
  // Not pinned, since a loop may take a node through any number of sets.
  const labelSet = labelSets.intern(
    remove ? former.filter((label) => !named.has(label)) : [...former, ...(named as Set<number>)],
  );
  try {
    const added = labelSets.labelsOf(labelSet).length - former.length;
    if (added === 0) return;
    transaction.setLabelSet(id, labelSet);
    if (remove) updates.labelsRemoved -= added;
    else updates.labelsAdded += added;
  } finally {
    labelSets.release(labelSet);
  }
  if (!remove) query.memory.noteAddedData();
}

export function deleteRelationship(id: number, query: QueryContext): void {
  if (id !== NO_ENTITY && query.transaction.deleteRelationship(id)) query.updates.relationshipsDeleted++;
}

export function* deleteValue(value: Value, detach: boolean, query: QueryContext): Task {
  const { transaction, updates } = query;
  if (value instanceof NodeRef) {
    if (detach) updates.relationshipsDeleted += yield* transaction.detach(value.id);
    const wait = transaction.awaitOtherDeletion(transaction.nodes, value.id);
    if (wait) yield* wait;
    if (transaction.deleteNode(value.id)) updates.nodesDeleted++;
  } else if (value instanceof RelationshipRef) {
    const wait = transaction.awaitOtherDeletion(transaction.relationships, value.id);
    if (wait) yield* wait;
    deleteRelationship(value.id, query);
  } else if (value instanceof Path) {
    for (const id of value.relationships) yield* deleteValue(new RelationshipRef(id), detach, query);
    yield* deleteValue(
      value.nodes.map((id) => new NodeRef(id)),
      detach,
      query,
    );
  } else if (isList(value)) {
    for (const item of value) {
      yield* deleteValue(item, detach, query);
      if (--query.fuel < 0 && query.refuel()) yield;
    }
  } else if (value !== null) {
    throw typeError(
      `DELETE takes a NODE, RELATIONSHIP or PATH, but got ${typeNameOf(value)}. Use REMOVE for a property.`,
    );
  }
}
