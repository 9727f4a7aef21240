/** Values as text, in the notation of the openCypher TCK. Keys are sorted, so equal maps print alike. */
import { argumentError } from "../errors.ts";
import { MAX_VALUE_DEPTH } from "../limits.ts";
import { sortedKeys } from "../values/compare.ts";
import type { EntityReader } from "../values/entity-reader.ts";
import { Point } from "../values/point.ts";
import {
  isInteger,
  isList,
  isMap,
  isNumeric,
  NodeRef,
  Path,
  RelationshipRef,
  Subgraph,
  toDouble,
  type Numeric,
  type Value,
  type ValueMap,
} from "../values/value.ts";
import { DerivedGraph, VirtualNode, VirtualRelationship } from "../values/virtual.ts";
import { formatTemporal } from "./temporal-text.ts";

export function formatValue(value: Value, entities: EntityReader): string {
  return format(value, entities, 0);
}

/** The shortest text that reads back as the same number. A float always has a point or an exponent. */
export function formatNumber(value: Numeric): string {
  return isInteger(value) ? String(value) : formatFloat(toDouble(value));
}

/** As `toString()` has it, after Memgraph: `6` for 6.0, and `inf`, `-inf` and `nan`. */
export function numberToString(value: Numeric): string {
  const text = formatNumber(value);
  return text.endsWith(".0") ? text.slice(0, -2) : text === "NaN" ? "nan" : text.replace("Infinity", "inf");
}

const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/** The console runs this too, and a browser has no `Buffer`. */
export function formatHex(bytes: Uint8Array): string {
  return globalThis.Buffer?.from(bytes).toString("hex") ?? Array.from(bytes, (byte) => HEX_PAIRS[byte]).join("");
}

export function formatPoint({ srid, x, y, z }: Point): string {
  const height = z === null ? "" : `, z: ${formatFloat(z)}`;
  return `point({srid: ${srid}, x: ${formatFloat(x)}, y: ${formatFloat(y)}${height}})`;
}

function formatFloat(value: number): string {
  if (Object.is(value, -0)) return "-0.0";
  const text = String(value);
  return Number.isInteger(value) && !text.includes("e") ? `${text}.0` : text.replace("e+", "e");
}

function format(value: Value, entities: EntityReader, depth: number): string {
  if (value === null || typeof value === "boolean") return String(value);
  if (typeof value === "string") return quote(value);
  if (isNumeric(value)) return formatNumber(value).replace("Infinity", "Inf");
  if (depth > MAX_VALUE_DEPTH) {
    throw argumentError(`A value may nest at most ${MAX_VALUE_DEPTH} lists and maps to be printed. Flatten it.`);
  }
  if (isList(value)) return `[${value.map((item) => format(item, entities, depth + 1)).join(", ")}]`;
  if (value instanceof VirtualNode) return `(${formatContents(value.labels, value, entities)})`;
  if (value instanceof VirtualRelationship) return `[${formatContents([value.type], value, entities)}]`;
  if (value instanceof DerivedGraph) return formatMap(value.asMap(), entities, depth);
  if (isMap(value)) return formatMap(value, entities, depth);
  if (value instanceof NodeRef) return formatNode(value.id, entities);
  if (value instanceof RelationshipRef) return formatRelationship(value.id, entities);
  if (value instanceof Path) return formatPath(value, entities);
  if (value instanceof Subgraph) {
    const edges = Array.from(value.relationships, (id) => formatRelationship(id, entities));
    const nodes = Array.from(value.nodes, (id) => formatNode(id, entities));
    return `{edges: [${edges.join(", ")}], nodes: [${nodes.join(", ")}]}`;
  }
  if (value instanceof Point) return formatPoint(value);
  if (value instanceof Uint8Array) return `bytes('${formatHex(value)}')`;
  return quote(formatTemporal(value));
}

function formatMap(map: ValueMap, entities: EntityReader, depth: number): string {
  const entries = sortedKeys(map).map((key) => `${formatName(key)}: ${format(map.get(key)!, entities, depth + 1)}`);
  return `{${entries.join(", ")}}`;
}

function formatNode(id: number, entities: EntityReader): string {
  return `(${formatContents(entities.labelsOf(id), entities.nodeProperties(id), entities)})`;
}

function formatRelationship(id: number, entities: EntityReader): string {
  return `[${formatContents([entities.typeOf(id)], entities.relationshipProperties(id), entities)}]`;
}

function formatContents(names: readonly string[], properties: ValueMap, entities: EntityReader): string {
  const prefix = names.map((name) => `:${formatName(name)}`).join("");
  return properties.size === 0 ? prefix : `${prefix}${prefix && " "}${formatMap(properties, entities, 0)}`;
}

function formatPath({ nodes, relationships }: Path, entities: EntityReader): string {
  const steps = relationships.map((id, i) => {
    const [before, after] = entities.startOf(id) === nodes[i] ? ["-", "->"] : ["<-", "-"];
    return before + formatRelationship(id, entities) + after + formatNode(nodes[i + 1], entities);
  });
  return `<${formatNode(nodes[0], entities)}${steps.join("")}>`;
}

export function formatName(name: string): string {
  return /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "'": "\\'", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function quote(text: string): string {
  return `'${text.replace(/[\\'\n\r\t]/g, (character) => ESCAPES[character])}'`;
}
