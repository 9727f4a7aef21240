/** Between the engine's values and the plain ones of the API. The rules are those of users' modules. */
import { ByteReader } from "../../core/bytes/bytes.ts";
import { readValue } from "../../core/bytes/codec.ts";
import { argumentError } from "../../core/errors.ts";
import { MAX_VALUE_DEPTH } from "../../core/limits.ts";
import { PropertyList, type EntityReader } from "../../core/values/entity-reader.ts";
import * as stored from "../../core/values/value.ts";
import { DerivedGraph, VirtualNode, VirtualRelationship } from "../../core/values/virtual.ts";
import { setOwn } from "../../modules/hosts/node/api/decode.ts";
import { encodeProperties } from "../../modules/hosts/node/api/encode.ts";
import * as temporal from "../../modules/sdk/public/temporal.ts";
import { Point, type InputMap, type ValueMap as ModuleMap } from "../../modules/sdk/public/values.ts";
import type { Node, Relationship, Value, ValueMap } from "./types.ts";

/** Each extends a class of the engine's, and adds no field. */
const PUBLIC_CLASSES = [Point, ...Object.values(temporal)];
const publicPrototypes = new Map<unknown, object>();
for (const { prototype } of PUBLIC_CLASSES) {
  let base: unknown = prototype;
  while (Object.getPrototypeOf(base) !== Object.prototype) base = Object.getPrototypeOf(base);
  publicPrototypes.set(base, prototype);
}

const listed = new PropertyList();

/** A copy, so the caller may change its objects while the query runs. */
export function storedParameters(parameters: InputMap): stored.ValueMap {
  return readValue(new ByteReader(Buffer.from(encodeProperties(parameters).bytes))) as stored.ValueMap;
}

export function plainRecord(
  names: readonly string[],
  values: stored.List,
  entities: EntityReader,
  count = names.length,
): ValueMap {
  const record: ModuleMap = {};
  for (let i = 0; i < count; i++) setOwn(record, names[i], plainValue(values[i], entities, 0) as ModuleMap[string]);
  return record as ValueMap;
}

function plainMap(entries: Iterable<readonly [string, stored.Value]>, entities: EntityReader, depth = 0): ValueMap {
  const map: ModuleMap = {};
  for (const [key, value] of entries) setOwn(map, key, plainValue(value, entities, depth) as ModuleMap[string]);
  return map as ValueMap;
}

function plainValue(value: stored.Value, entities: EntityReader, depth: number): Value {
  if (value === null || typeof value !== "object") return value;
  if (value instanceof stored.WholeFloat) return value.value;
  if (depth > MAX_VALUE_DEPTH) {
    throw argumentError(
      `The result has lists or maps nested more than ${MAX_VALUE_DEPTH} deep. Return a flatter value.`,
    );
  }
  if (stored.isList(value)) return value.map((item) => plainValue(item, entities, depth + 1));
  if (value instanceof VirtualNode)
    return { id: value.id, labels: [...value.labels], properties: plainMap(value, entities, depth + 1) };
  if (value instanceof VirtualRelationship) {
    const { id, type, start, end } = value;
    return { id, type, start: start.id, end: end.id, properties: plainMap(value, entities, depth + 1) };
  }
  if (value instanceof DerivedGraph) return plainMap(value.asMap(), entities, depth + 1);
  if (stored.isMap(value)) return plainMap(value, entities, depth + 1);
  if (value instanceof stored.NodeRef) return plainNode(value.id, entities);
  if (value instanceof stored.RelationshipRef) return plainRelationship(value.id, entities);
  if (value instanceof stored.Path || value instanceof stored.Subgraph) {
    const nodes = Array.from(value.nodes, (id) => plainNode(id, entities));
    const relationships = Array.from(value.relationships, (id) => plainRelationship(id, entities));
    return value instanceof stored.Path ? { nodes, relationships } : { nodes, edges: relationships };
  }
  if (value instanceof Uint8Array) return new Uint8Array(value);
  return Object.assign(Object.create(publicPrototypes.get(Object.getPrototypeOf(value))!), value);
}

function plainNode(id: number, entities: EntityReader): Node {
  const { names, values, count } = listed.readNode(id, entities);
  const properties = plainRecord(names, values, entities, count);
  listed.clear();
  return { id, labels: entities.labelsOf(id).slice(), properties };
}

function plainRelationship(id: number, entities: EntityReader): Relationship {
  const properties = plainMap(entities.relationshipProperties(id), entities);
  return { id, type: entities.typeOf(id), start: entities.startOf(id), end: entities.endOf(id), properties };
}
