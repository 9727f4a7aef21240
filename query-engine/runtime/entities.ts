/** Between nodes and relationships as values, and the bare ids that generated code holds. */
import { typeError } from "../../core/errors.ts";
import { typeNameOf } from "../../core/values/types.ts";
import {
  isList,
  isNumeric,
  NodeRef,
  Path,
  RelationshipRef,
  toDouble,
  type List,
  type Value,
} from "../../core/values/value.ts";
import { VirtualEntity, VirtualNode, VirtualRelationship } from "../../core/values/virtual.ts";
import { ENTRY } from "../../storage/adjacency/adjacency-page.ts";
import { NO_ENTITY } from "../../storage/columns/page.ts";
import type { AdjacencyCursor } from "../../storage/cursors/adjacency-cursor.ts";
import type { Transaction } from "../../storage/store/transaction.ts";
import type { EntityTable } from "../../storage/tables/entity-table.ts";
import { INCOMING, OUTGOING, type Side } from "../../storage/tables/node-table.ts";
import { reserveList } from "./operators/allocation.ts";
import type { FunctionContext } from "./sliced/function-context.ts";

type Entity = NodeRef | RelationshipRef;

export function idOf(entity: Entity | null): number {
  return entity === null ? NO_ENTITY : entity.id;
}

export function nodeValue(id: number): NodeRef | null {
  return id === NO_ENTITY ? null : new NodeRef(id);
}

export function relationshipValue(id: number): RelationshipRef | null {
  return id === NO_ENTITY ? null : new RelationshipRef(id);
}

export function asNode(value: Value): Value {
  if (value === null || value instanceof NodeRef) return value;
  throw typeError(
    `A pattern uses a variable as a node, but it holds ${typeNameOf(value)}. Give the node another name.`,
  );
}

export function asRelationship(value: Value): Value {
  if (value === null || value instanceof RelationshipRef) return value;
  throw typeError(
    `A pattern uses a variable as a relationship, but it holds ${typeNameOf(value)}. Give the relationship another name.`,
  );
}

/** The id of the visible entity that `key` names, or `NO_ENTITY`. */
export function findEntity(
  table: EntityTable,
  by: "id" | "elementId" | "identity",
  key: Value,
  context: FunctionContext,
): number {
  let id = NO_ENTITY;
  if (by === "id") {
    if (isNumeric(key)) id = toDouble(key);
  } else if (by === "elementId") {
    if (typeof key === "string" && String(Number(key)) === key) id = Number(key);
  } else if (key instanceof (table.kind === "node" ? NodeRef : RelationshipRef)) {
    id = key.id;
  }
  if (context.graph.confinement?.has(table.kind, id) === false) return NO_ENTITY;
  return Number.isInteger(id) && id >= 0 && id < table.nextId && context.graph.has(table, id) ? id | 0 : NO_ENTITY;
}

/** The names that a dynamic label or type stands for. */
export function namesIn(token: Value): readonly string[] {
  const names = isList(token) ? token : [token];
  for (const name of names) {
    if (typeof name === "string" && name !== "") continue;
    const given = name === "" ? "an empty one" : typeNameOf(name);
    throw typeError(`A dynamic label or type must be a STRING or a LIST of them, but got ${given}.`);
  }
  return names as readonly string[];
}

export function hasLabel(subject: Value, token: Value, { graph }: FunctionContext): boolean | null {
  if (subject === null) return null;
  const virtual =
    subject instanceof VirtualNode ? subject.labels : subject instanceof VirtualRelationship && [subject.type];
  const carried =
    virtual || (subject instanceof RelationshipRef ? [graph.typeOf(subject.id)] : graph.labelsOf(labelled(subject).id));
  return namesIn(token).every((name) => carried.includes(name));
}

export function hasAnyLabel(subject: Value, { graph }: FunctionContext): boolean | null {
  if (subject === null) return null;
  return subject instanceof RelationshipRef || graph.labelsOf(labelled(subject).id).length > 0;
}

/** The functions that `virtualPart` answers. */
export const VIRTUAL_PARTS = ["id", "elementId", "labels", "type", "startNode", "endNode"];

/** What the function of that name gives for a virtual node or relationship, and null for any other value. */
export function virtualPart(subject: Value, name: Value): Value {
  if (!(subject instanceof VirtualEntity)) return null;
  if (name === "id" || name === "elementId") return name === "id" ? subject.id : String(subject.id);
  if (subject instanceof VirtualNode) return name === "labels" ? subject.labels : null;
  const { type, start, end } = subject as VirtualRelationship;
  return name === "type" ? type : name === "startNode" ? start : name === "endNode" ? end : null;
}

export function labelled(subject: Value): NodeRef {
  if (subject instanceof NodeRef) return subject;
  throw typeError(`Only a NODE has labels, but got ${typeNameOf(subject)}.`);
}

/** The ids of those types that exist. They are pinned, so that none can pass to a type which the transaction creates. */
export function knownTypes(tokens: List, { transaction }: Readonly<{ transaction: Transaction }>): number[] {
  const known = tokens.flatMap(namesIn).filter((name) => transaction.store.types.find(name) !== undefined);
  return known.map((name) => transaction.names.type(name));
}

const SHORT_RUN = 16 * ENTRY;

/** Opens the shorter of the two runs that hold the relationships between two nodes, and gives the neighbour to look for. */
export function openBetween(cursor: AdjacencyCursor, from: number, to: number, side: Side): number {
  cursor.open(from, side);
  const length = cursor.end - cursor.start;
  if (length <= SHORT_RUN) return to;
  cursor.open(to, side === OUTGOING ? INCOMING : OUTGOING);
  if (cursor.end - cursor.start < length) return from;
  cursor.open(from, side);
  return to;
}

/** One relationship of a pattern, or those of a variable-length one. */
type Hops = RelationshipRef | readonly RelationshipRef[];

function relationshipsIn(hops: Hops): readonly RelationshipRef[] {
  return hops instanceof RelationshipRef ? [hops] : hops;
}

export function areDisjoint(a: Hops, b: Hops): boolean {
  const [first, second] = [relationshipsIn(a), relationshipsIn(b)];
  if (Math.min(first.length, second.length) <= 8)
    return first.every(({ id }) => second.every((other) => other.id !== id));
  const ids = new Set(first.map(idOf));
  return second.every(({ id }) => !ids.has(id));
}

export function buildPath(
  start: NodeRef | null,
  parts: readonly (Hops | null)[],
  context: FunctionContext,
): Path | null {
  if (start === null) return null;
  const { graph } = context;
  const nodes = [start.id];
  const relationships: number[] = [];
  for (const part of parts) {
    if (part === null) return null;
    for (const { id } of relationshipsIn(part)) {
      const source = graph.startOf(id);
      nodes.push(source === nodes[relationships.length] ? graph.endOf(id) : source);
      relationships.push(id);
    }
  }
  reserveList(2 * nodes.length, 0, context);
  return new Path(nodes, relationships);
}
