/**
 * Hashes values for DISTINCT, grouping and joins.
 *
 * Invariant: values that are `equivalent` hash alike. So a number is hashed by its nearest double,
 * whatever its form, and a map without regard to the order of its keys.
 */
import { sortFields } from "./compare.ts";
import { isMoment, LocalDate, NANOS_PER_DAY, NANOS_PER_SECOND, ZonedDateTime, type LocalDateTime } from "./temporal.ts";
import { Kind, kindOf } from "./types.ts";
import {
  NodeRef,
  toDouble,
  type List,
  type Numeric,
  type Path,
  type RelationshipRef,
  type Subgraph,
  type Value,
  type ValueMap,
} from "./value.ts";
import { VirtualEntity } from "./virtual.ts";

/**
 * How many nested values may count. A list or map shares its budget among its members, which
 * bounds both the stack and the work on a value that holds the same list many times over.
 */
export const HASH_BUDGET = 2 ** 24;

/** A well-mixed 32-bit integer. It may change between versions, so never store it. */
export function hashValue(value: Value): number {
  if (typeof value === "number") return hashDouble(value);
  if (typeof value === "string") return hashString(value);
  if (value instanceof NodeRef) return mix(value.id ^ NODE_SALT);
  return isMoment(value) ? hashMoment(value) : hashWithin(value, HASH_BUDGET);
}

const NODE_SALT = 0x3c6ef372;
const RELATIONSHIP_SALT = 0x510e527f;
const DATE_SALT = 0x1f83d9ab;

/** This and the other exported parts let a large value be hashed in steps, with the same result. */
export function hashWithin(value: Value, budget: number): number {
  const kind = kindOf(value);
  switch (kind) {
    case Kind.Integer:
    case Kind.Float:
      return hashDouble(toDouble(value as Numeric));
    case Kind.String:
    case Kind.Node:
    case Kind.Date:
    case Kind.LocalDateTime:
    case Kind.ZonedDateTime:
      return hashValue(value);
    case Kind.Relationship:
      return mix((value as RelationshipRef).id ^ RELATIONSHIP_SALT);
    case Kind.Null:
    case Kind.Boolean:
      return mix(combine(kind, Number(value)));
    case Kind.List:
      return hashList(value as List, budget);
    case Kind.Map:
      return value instanceof VirtualEntity ? mix(value.id) : hashMap(value as ValueMap, budget);
    case Kind.Bytes:
      return hashNumbers(kind, value as Uint8Array);
    case Kind.Path:
    case Kind.Graph: {
      const { nodes, relationships } = value as Path | Subgraph;
      return hashNumbers(hashNumbers(kind, nodes), relationships);
    }
    default:
      return hashNumbers(kind, sortFields(kind, value));
  }
}

function hashMoment(moment: LocalDate | LocalDateTime | ZonedDateTime): number {
  if (moment instanceof LocalDate) return mix(moment.epochDay ^ DATE_SALT);
  const nanos = moment.nanoOfDay - (moment instanceof ZonedDateTime ? moment.offsetSeconds * NANOS_PER_SECOND : 0);
  const days = Math.floor(nanos / NANOS_PER_DAY);
  return mix(combine((moment.epochDay + days) | 0, hashDouble(nanos - days * NANOS_PER_DAY)));
}

function hashList(list: List, budget: number): number {
  const count = Math.min(list.length, budget);
  const share = Math.floor(budget / (count + 1));
  let hash = combine(Kind.List, list.length);
  for (let i = 0; i < count; i++) hash = combine(hash, hashWithin(list[i], share));
  return mix(hash);
}

function hashMap(map: ValueMap, budget: number): number {
  let hash = combine(Kind.Map, map.size);
  if (map.size <= budget) {
    const share = Math.floor(budget / (map.size + 1));
    for (const [key, value] of map) hash = addEntry(hash, hashString(key), hashWithin(value, share));
  }
  return mix(hash);
}

/** A sum does not depend on the order of the entries. */
export function addEntry(hash: number, keyHash: number, valueHash: number): number {
  return (hash + mix(combine(keyHash, valueHash))) | 0;
}

function hashNumbers(seed: number, numbers: ArrayLike<number | bigint>): number {
  return mix(addNumbers(seed, numbers, 0, numbers.length));
}

export function addNumbers(hash: number, numbers: ArrayLike<number | bigint>, start: number, end: number): number {
  for (let i = start; i < end; i++) hash = combine(hash, hashDouble(Number(numbers[i])));
  return hash;
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function hashDouble(value: number): number {
  // This takes -0 too. NaN has many bit patterns.
  if ((value | 0) === value) return mix(value | 0);
  if (Number.isNaN(value)) return 0x7ff80000;
  double[0] = value;
  return mix(combine(mix(halves[0]), halves[1]));
}

function hashString(text: string): number {
  return mix(addUnits(combine(Kind.String, text.length), text, 0, text.length));
}

/** Takes the units in pairs, so `start` must be even. */
export function addUnits(hash: number, text: string, start: number, end: number): number {
  let i = start + 1;
  for (; i < end; i += 2) hash = combine(hash, text.charCodeAt(i - 1) | (text.charCodeAt(i) << 16));
  return i === end ? combine(hash, text.charCodeAt(i - 1)) : hash;
}

/** Depends on the order of its arguments. */
export function combine(hash: number, word: number): number {
  const product = Math.imul(Math.imul(hash, 0x2c1b3c6d) + word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** MurmurHash3's finaliser: a permutation in which each bit in affects every bit out. */
export function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}
