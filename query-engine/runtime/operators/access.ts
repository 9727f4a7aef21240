/** Reading part of a value: `a.key`, `a[i]` and `a[i..j]`. */
import { typeError, type KithError } from "../../../core/errors.ts";
import { pointComponent } from "../../../core/spatial/points.ts";
import { componentOfValue, type Component } from "../../../core/temporal/common-components.ts";
import { temporalComponent } from "../../../core/temporal/components.ts";
import { pagesOf } from "../../../core/values/paged-list.ts";
import { Point } from "../../../core/values/point.ts";
import { OBJECT_BYTES, sizeOf } from "../../../core/values/size.ts";
import { typeNameOf } from "../../../core/values/types.ts";
import {
  isList,
  isMap,
  isNumeric,
  NodeRef,
  RelationshipRef,
  Subgraph,
  toDouble,
  type Value,
  type ValueMap,
} from "../../../core/values/value.ts";
import { DerivedGraph, VirtualEntity } from "../../../core/values/virtual.ts";
import type { FunctionContext } from "../sliced/function-context.ts";
import { sliceList } from "../sliced/lists.ts";
import type { Deferrable } from "../sliced/pace.ts";
import {
  buildList,
  buildListPaced,
  copyWork,
  entityListPaced,
  nodeList,
  relationshipList,
  reserveList,
} from "./allocation.ts";

export function property(subject: Value, key: string, context: FunctionContext): Value {
  return isMap(subject) ? (subject.get(key) ?? null) : propertyOfOther(subject, key, context);
}

/** `property` for a key that is the name of a common component. */
export function componentOrProperty(
  subject: Value,
  component: Component,
  key: string,
  context: FunctionContext,
): Value {
  return componentOfValue(component, subject) ?? property(subject, key, context);
}

/** `property` for the two keys under which a graph has its lists, which may be long. */
export function graphProperty(subject: Value, key: "nodes" | "edges", context: FunctionContext): Deferrable<Value> {
  if (!(subject instanceof Subgraph)) return property(subject, key, context);
  if (subject instanceof DerivedGraph) return buildListPaced(...derivedList(subject, key, context));
  return key === "nodes"
    ? entityListPaced(subject.nodes, NodeRef, context)
    : entityListPaced(subject.relationships, RelationshipRef, context);
}

/** The arguments that build one of its lists. */
function derivedList(
  graph: DerivedGraph,
  key: "nodes" | "edges",
  context: FunctionContext,
): [number, number, FunctionContext, (index: number) => Value] {
  if (key === "nodes") return [graph.nodes.length, OBJECT_BYTES, context, (i) => graph.nodeWithId(graph.nodes[i])];
  const count = graph.links.starts.length;
  return [count, count && 2 * OBJECT_BYTES + sizeOf(graph.relationshipAt(0)), context, (i) => graph.relationshipAt(i)];
}

function propertyOfOther(subject: Value, key: string, context: FunctionContext): Value {
  if (subject === null) return null;
  if (subject instanceof NodeRef || subject instanceof RelationshipRef) {
    const { graph } = context;
    const id = graph.store.keys.find(key);
    const isNode = subject instanceof NodeRef;
    if (id !== undefined) {
      return isNode ? graph.nodeProperty(subject.id, id) : graph.relationshipProperty(subject.id, id);
    }
    graph.require(isNode ? graph.nodes : graph.relationships, subject.id);
    return null;
  }
  if (subject instanceof DerivedGraph && (key === "nodes" || key === "edges"))
    return buildList(...derivedList(subject, key, context));
  if (subject instanceof Subgraph) {
    if (key === "nodes") return nodeList(subject.nodes, context);
    return key === "edges" ? relationshipList(subject.relationships, context) : null;
  }
  const component = subject instanceof Point ? pointComponent(subject, key) : temporalComponent(subject, key);
  if (component === undefined) throw noProperties(subject);
  return component;
}

/** Throws for null too, and for a deleted entity. */
export function propertiesOf(value: Value, context: FunctionContext): ValueMap {
  if (isMap(value)) return value instanceof VirtualEntity ? new Map(value) : value;
  if (!(value instanceof NodeRef || value instanceof RelationshipRef)) throw noProperties(value);
  const { graph } = context;
  const table = value instanceof NodeRef ? graph.nodes : graph.relationships;
  graph.require(table, value.id);
  const properties = new Map<string, Value>();
  graph.forEachProperty(table, value.id, (key, item) => {
    context.reserve(sizeOf(item));
    properties.set(graph.store.keys.nameOf(key), item);
  });
  return properties;
}

function noProperties(value: Value): KithError {
  return typeError(`Cannot read a property of ${typeNameOf(value)}. Use a MAP, NODE or RELATIONSHIP.`);
}

/** A negative index counts from the end, and one beyond either end gives null. */
export function subscript(subject: Value, index: Value, context: FunctionContext): Value {
  if (isList(subject) && typeof index === "number" && index >>> 0 === index) return subject[index] ?? null;
  return subscriptOther(subject, index, context);
}

function subscriptOther(subject: Value, index: Value, context: FunctionContext): Value {
  if (subject === null || index === null) return null;
  if (isList(subject)) return subject.at(positionOf(index)) ?? null;
  if (typeof index === "string") return property(subject, index, context);
  throw typeError(
    `Cannot apply [] to ${typeNameOf(subject)} and ${typeNameOf(index)}. Index a LIST with an INTEGER, or a MAP, NODE or RELATIONSHIP with a STRING.`,
  );
}

/** A bound that the query leaves out is `undefined`. */
export function slice(
  list: Value,
  from: Value | undefined,
  to: Value | undefined,
  context: FunctionContext,
): Deferrable<Value> {
  if (list === null || from === null || to === null) return null;
  if (!isList(list)) {
    throw typeError(`Cannot apply [..] to ${typeNameOf(list)}. Slice a LIST, or use substring() for a STRING.`);
  }
  const start = from === undefined ? 0 : clamp(positionOf(from), list.length);
  const end = to === undefined ? list.length : clamp(positionOf(to), list.length);
  const length = Math.max(end - start, 0);
  reserveList(length, 0, context);
  const work = pagesOf(list) ? Infinity : copyWork(length);
  return context.affords(work) ? list.slice(start, end) : context.defer(sliceList(list, start, end));
}

function clamp(position: number, length: number): number {
  return position < 0 ? Math.max(length + position, 0) : Math.min(position, length);
}

/** A whole float will do, as JavaScript clients send every number as a float. */
function positionOf(index: Value): number {
  if (isNumeric(index) && Number.isInteger(toDouble(index))) return toDouble(index);
  throw typeError(`A list index must be an INTEGER, but got ${typeNameOf(index)}. Convert it with toInteger().`);
}
