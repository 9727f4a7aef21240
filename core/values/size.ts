/** What values cost on V8's heap, with 8-byte pointers. Estimates lean high: a shared part counts each time. */
import { isMoment } from "./temporal.ts";
import {
  isList,
  isMap,
  NodeRef,
  Path,
  RelationshipRef,
  Subgraph,
  WholeFloat,
  type List,
  type Value,
  type ValueMap,
} from "./value.ts";
import { DerivedGraph } from "./virtual.ts";

/** One reference, or a small integer in its place. */
export const SLOT_BYTES = 8;
/** A float that V8 has boxed. */
export const BOXED_BYTES = 16;
/** A node, relationship, whole float or large integer, with the boxed number that it may hold. */
export const OBJECT_BYTES = 48;
/** A string's header, which is at its largest when it refers to other strings. */
export const STRING_BYTES = 32;
export const LIST_BYTES = 48;
/** Key, value, chain and bucket, in a table that may be half empty. */
export const MAP_ENTRY_BYTES = 56;
const MAP_BYTES = 184;
const TYPED_ARRAY_BYTES = 200;
/** A point or a temporal value. */
const RECORD_BYTES = 120;

/** The members of one list or map that are looked at; they stand for the rest. */
const MAX_SAMPLES = 32;
/** A container shares this among its samples, so depth and sharing cannot multiply the work. */
const BUDGET = 1024;

/** The bytes that keeping `value` takes, with the slot that refers to it. */
export function sizeOf(value: Value): number {
  return estimate(value, BUDGET);
}

function estimate(value: Value, budget: number): number {
  if (typeof value === "number") return (value | 0) === value ? SLOT_BYTES : SLOT_BYTES + BOXED_BYTES;
  if (typeof value === "string") return SLOT_BYTES + STRING_BYTES + 2 * value.length;
  if (value === null || typeof value === "boolean") return SLOT_BYTES;
  return SLOT_BYTES + (typeof value === "bigint" ? OBJECT_BYTES : estimateObject(value, budget));
}

function estimateObject(value: Value & object, budget: number): number {
  if (value instanceof NodeRef || value instanceof RelationshipRef || value instanceof WholeFloat) return OBJECT_BYTES;
  if (isMoment(value)) return RECORD_BYTES;
  if (isList(value)) return LIST_BYTES + estimateItems(value, budget);
  if (isMap(value)) return MAP_BYTES + value.size * MAP_ENTRY_BYTES + estimateEntries(value, budget);
  if (value instanceof Path) return OBJECT_BYTES + 2 * (LIST_BYTES + SLOT_BYTES * value.nodes.length);
  if (value instanceof DerivedGraph) return value.bytes;
  if (value instanceof Subgraph) return 2 * TYPED_ARRAY_BYTES + value.nodes.byteLength + value.relationships.byteLength;
  return value instanceof Uint8Array ? TYPED_ARRAY_BYTES + value.length : RECORD_BYTES;
}

/** Samples are spread evenly from the first item to the last. */
function estimateItems(list: List, budget: number): number {
  const samples = Math.min(list.length, budget, MAX_SAMPLES);
  if (samples === 0) return list.length * RECORD_BYTES;
  const share = Math.floor(budget / (samples + 1));
  const stride = (list.length - 1) / Math.max(samples - 1, 1);
  let bytes = 0;
  for (let i = 0; i < samples; i++) bytes += estimate(list[Math.round(i * stride)], share);
  return Math.ceil((bytes * list.length) / samples);
}

function estimateEntries(map: ValueMap, budget: number): number {
  const samples = Math.min(map.size, budget, MAX_SAMPLES);
  if (samples === 0) return map.size * RECORD_BYTES;
  const share = Math.floor(budget / (samples + 1));
  let bytes = 0;
  let seen = 0;
  for (const [key, value] of map) {
    bytes += estimate(key, share) + estimate(value, share);
    if (++seen === samples) break;
  }
  return Math.ceil((bytes * map.size) / samples);
}
