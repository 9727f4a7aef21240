import { argumentError } from "../../../core/errors.ts";
import { jsonOf } from "../../../core/json/json-writer.ts";
import { MAX_VALUE_DEPTH } from "../../../core/limits.ts";
import { sortedKeys } from "../../../core/values/compare.ts";
import type { EntityReader, NodeReader, RelationshipReader } from "../../../core/values/entity-reader.ts";
import type { Row } from "../../../core/values/result.ts";
import { isList, isMap, NodeRef, Path, RelationshipRef, Subgraph, type Value } from "../../../core/values/value.ts";
import { DerivedGraph, VirtualNode, VirtualRelationship } from "../../../core/values/virtual.ts";
import type { Format } from "./format.ts";
import { printable } from "./terminal.ts";

/** One array for the rows of all results, with an object on each line. */
export class JsonFormat implements Format {
  #keys: readonly string[] = [];
  #isOpen = false;

  start(columns: readonly string[]): string {
    this.#keys = columns.map(jsonOf);
    return "";
  }

  row(row: Row, entities: EntityReader): string {
    const members = row.map((value, i) => `${this.#keys[i]}:${jsonText(value, entities)}`);
    const before = this.#isOpen ? ",\n" : "[\n";
    this.#isOpen = true;
    return `${before}{${printable(members.join(","))}}`;
  }

  end(): string {
    return "";
  }

  close(): string {
    return this.#isOpen ? "\n]\n" : "[]\n";
  }
}

/** Keys are sorted, as a driver does not keep their order. */
export function jsonText(value: Value, entities: EntityReader, depth = 0): string {
  if (value === null || typeof value !== "object") return jsonOf(value);
  if (depth > MAX_VALUE_DEPTH) {
    throw argumentError(`A value may nest at most ${MAX_VALUE_DEPTH} lists and maps to be printed. Flatten it.`);
  }
  const inner = (member: Value): string => jsonText(member, entities, depth + 1);
  if (isList(value)) return `[${value.map(inner).join(",")}]`;
  if (value instanceof VirtualNode) return nodeText(value.id, value, inner);
  if (value instanceof VirtualRelationship) return relationshipText(value.id, value, inner);
  if (value instanceof DerivedGraph) return inner(value.asMap());
  if (isMap(value))
    return `{${sortedKeys(value)
      .map((key) => `${jsonOf(key)}:${inner(value.get(key)!)}`)
      .join(",")}}`;
  if (value instanceof NodeRef) return nodeText(value.id, entities, inner);
  if (value instanceof RelationshipRef) return relationshipText(value.id, entities, inner);
  if (!(value instanceof Path || value instanceof Subgraph)) return jsonOf(value);
  const nodes = `"nodes":[${Array.from(value.nodes, (id) => nodeText(id, entities, inner)).join(",")}]`;
  const edges = `[${Array.from(value.relationships, (id) => relationshipText(id, entities, inner)).join(",")}]`;
  return value instanceof Path ? `{${nodes},"relationships":${edges}}` : `{"edges":${edges},${nodes}}`;
}

function nodeText(id: number, entities: NodeReader, textOf: (value: Value) => string): string {
  const properties = textOf(entities.nodeProperties(id));
  return `{"id":${id},"labels":${jsonOf(entities.labelsOf(id))},"properties":${properties}}`;
}

function relationshipText(id: number, entities: RelationshipReader, textOf: (value: Value) => string): string {
  const ends = `"start":${entities.startOf(id)},"end":${entities.endOf(id)}`;
  const properties = textOf(entities.relationshipProperties(id));
  return `{"id":${id},"type":${jsonOf(entities.typeOf(id))},${ends},"properties":${properties}}`;
}
