/**
 * Cypher compares values in three ways:
 *
 *     equals    `=`                  null if it depends on a null; NaN equals nothing
 *     compare   `<`, `<=`, ...       null across kinds; false with NaN
 *     order     ORDER BY, DISTINCT   total: kinds sort as `Kind` lists them, NaN after all numbers, null last
 *
 * Integers and floats meet by their exact values, and zoned times by the instant that they name.
 */
import type { Point } from "./point.ts";
import {
  LocalDate,
  LocalDateTime,
  NANOS_PER_DAY,
  NANOS_PER_SECOND,
  SECONDS_PER_DAY,
  toUtc,
  ZonedDateTime,
  type Duration,
  type LocalTime,
  type ZonedTime,
} from "./temporal.ts";
import { INSTANT, Kind, kindOf } from "./types.ts";
import {
  isList,
  isMap,
  isNumeric,
  NodeRef,
  WholeFloat,
  type List,
  type Numeric,
  type Path,
  type Subgraph,
  type Value,
  type ValueMap,
} from "./value.ts";
import { DerivedGraph, VirtualEntity, VirtualNode } from "./virtual.ts";

export function equals(a: Value, b: Value): boolean | null {
  if (a === null || b === null) return null;
  if (typeof a === "string" || (typeof a === "number" && typeof b === "number")) return a === b;
  if (a instanceof NodeRef) return b instanceof NodeRef && a.id === b.id;
  if (isNumeric(a)) return isNumeric(b) && compareNumbers(a, b) === 0;
  if (isList(a)) return isList(b) && a.length === b.length && allEqual(a, b);
  if (isMap(a)) {
    if (!isMap(b) || a.size !== b.size || orderVirtual(a, b) !== 0) return false;
    const keys = [...a.keys()];
    return keys.every((key) => b.has(key)) && allEqual(valuesAt(a, keys), valuesAt(b, keys));
  }
  return order(a, b) === 0;
}

function allEqual(a: List, b: List): boolean | null {
  let result: boolean | null = true;
  for (let i = 0; i < a.length; i++) {
    const equal = equals(a[i], b[i]);
    if (equal === false) return false;
    if (equal === null) result = null;
  }
  return result;
}

const SELF_COMPARABLE = Kind.Boolean | INSTANT.kinds;

/** Negative, zero or positive; NaN when a NaN makes every comparison false; null when the two do not compare. */
export function compare(a: Value, b: Value): number | null {
  if (typeof a === "string") return typeof b === "string" ? compareStrings(a, b) : null;
  const sign = orderMoments(a, b);
  if (!Number.isNaN(sign)) return sign;
  if (isNumeric(a)) return isNumeric(b) ? compareNumbers(a, b) : null;
  const kind = kindOf(a);
  if (kind !== kindOf(b)) return null;
  if (kind & SELF_COMPARABLE) return order(a, b);
  if (kind === Kind.Duration) return (a as Duration).months === (b as Duration).months ? order(a, b) : null;
  if (!isList(a) || !isList(b)) return null;
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (equals(a[i], b[i]) !== true) return compare(a[i], b[i]);
  }
  return a.length - b.length;
}

/** Whether DISTINCT and grouping take the two for one value. */
export function equivalent(a: Value, b: Value): boolean {
  return a === b || (typeof a !== "string" && order(a, b) === 0);
}

export function order(a: Value, b: Value): number {
  // Kept this short so that V8 inlines it into a sort's comparison.
  if (typeof a === "number" && typeof b === "number") {
    if (a < b) return -1;
    if (a >= b) return a > b ? 1 : 0;
  }
  return orderOthers(a, b);
}

/** The order of two dates or date-times of one kind, and NaN for any other pair. It allocates nothing. */
export function orderMoments(a: Value, b: Value): number {
  // A distance of over a hundred days is rounded, which cannot change its sign.
  let nanos: number;
  if (a instanceof ZonedDateTime && b instanceof ZonedDateTime) {
    const clocks = a.nanoOfDay - b.nanoOfDay - (a.offsetSeconds - b.offsetSeconds) * NANOS_PER_SECOND;
    nanos = (a.epochDay - b.epochDay) * NANOS_PER_DAY + clocks;
  } else if (a instanceof LocalDate && b instanceof LocalDate) {
    nanos = (a.epochDay - b.epochDay) * NANOS_PER_DAY;
  } else if (a instanceof LocalDateTime && b instanceof LocalDateTime) {
    nanos = (a.epochDay - b.epochDay) * NANOS_PER_DAY + (a.nanoOfDay - b.nanoOfDay);
  } else {
    return NaN;
  }
  return nanos < 0 ? -1 : nanos > 0 ? 1 : 0;
}

function orderOthers(a: Value, b: Value): number {
  if (typeof a === "string" && typeof b === "string") return compareStrings(a, b);
  const sign = orderMoments(a, b);
  if (!Number.isNaN(sign)) return sign;
  if (isNumeric(a) && isNumeric(b)) {
    const result = compareNumbers(a, b);
    return Number.isNaN(result) ? Number(Number.isNaN(a)) - Number(Number.isNaN(b)) : result;
  }
  const kind = kindOf(a);
  return kind - kindOf(b) || orderWithinKind(kind, a, b);
}

function orderWithinKind(kind: Kind, a: Value, b: Value): number {
  switch (kind) {
    case Kind.Node:
    case Kind.Relationship:
      return (a as NodeRef).id - (b as NodeRef).id;
    case Kind.Boolean:
      return Number(a) - Number(b);
    case Kind.List:
      return orderLists(a as List, b as List);
    case Kind.Map:
      return orderMaps(a as ValueMap, b as ValueMap);
    case Kind.Path:
      return orderPaths(a as Path, b as Path);
    case Kind.Graph:
      return orderGraphs(a as Subgraph, b as Subgraph);
    case Kind.Bytes:
      return Buffer.compare(a as Uint8Array, b as Uint8Array);
    case Kind.LocalTime:
      return (a as LocalTime).nanoOfDay - (b as LocalTime).nanoOfDay;
    case Kind.Duration:
      return orderDurations(a as Duration, b as Duration);
    case Kind.Null:
      return 0;
    default:
      return orderLists(sortFields(kind, a), sortFields(kind, b));
  }
}

function orderDurations(a: Duration, b: Duration): number {
  if (!hasPlainLength(a) || !hasPlainLength(b)) {
    return orderLists(sortFields(Kind.Duration, a), sortFields(Kind.Duration, b));
  }
  return (a.days - b.days) * SECONDS_PER_DAY + Number(a.seconds) - Number(b.seconds) || a.nanos - b.nanos;
}

/** Whether its seconds alone place it, and are exact in a double with room to subtract. */
function hasPlainLength({ months, days, seconds }: Duration): boolean {
  return months === 0 && Math.abs(days) < 2 ** 32 && Math.abs(Number(seconds)) < 2 ** 50;
}

const SECONDS_PER_AVERAGE_MONTH = 2_629_746n;

/** The numbers, most significant first, that place a point or temporal value among its kind. */
export function sortFields(kind: Kind, value: Value): readonly (number | bigint)[] {
  switch (kind) {
    case Kind.Date:
      return [(value as LocalDate).epochDay];
    case Kind.LocalTime:
      return [(value as LocalTime).nanoOfDay];
    case Kind.ZonedTime:
      return [(value as ZonedTime).nanoOfDay - (value as ZonedTime).offsetSeconds * NANOS_PER_SECOND];
    case Kind.LocalDateTime:
      return [(value as LocalDateTime).epochDay, (value as LocalDateTime).nanoOfDay];
    case Kind.ZonedDateTime:
      return sortFields(Kind.LocalDateTime, toUtc(value as ZonedDateTime));
    case Kind.Duration: {
      const { months, days, seconds, nanos } = value as Duration;
      const length = BigInt(months) * SECONDS_PER_AVERAGE_MONTH + BigInt(days) * BigInt(SECONDS_PER_DAY) + seconds;
      // Without months only the length counts, as in Memgraph: P1D is PT24H. With them, the TCK keeps the two apart.
      return [length, nanos, months, months === 0 ? 0 : days];
    }
    case Kind.Point: {
      const { srid, x, y, z } = value as Point;
      return [srid, x, y, z ?? 0];
    }
    default:
      throw new Error(`Kind ${kind} has no sort fields.`);
  }
}

function orderLists(a: List, b: List): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const result = order(a[i], b[i]);
    if (result !== 0) return result;
  }
  return a.length - b.length;
}

/** As the lists of their nodes and relationships, in turn. */
function orderPaths(a: Path, b: Path): number {
  let result = a.nodes[0] - b.nodes[0];
  for (let i = 1; result === 0 && i < a.nodes.length && i < b.nodes.length; i++) {
    result = a.relationships[i - 1] - b.relationships[i - 1] || a.nodes[i] - b.nodes[i];
  }
  return result || a.nodes.length - b.nodes.length;
}

function orderGraphs(a: Subgraph, b: Subgraph): number {
  const serialOf = (graph: Subgraph): number => (graph instanceof DerivedGraph ? graph.serial : 0);
  return (
    serialOf(a) - serialOf(b) ||
    a.nodes.length - b.nodes.length ||
    orderIds(a.nodes, b.nodes) ||
    orderIds(a.relationships, b.relationships)
  );
}

function orderIds(a: Int32Array, b: Int32Array): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

/** A virtual entity is more than its properties. Such come after plain maps: by graph, nodes first, and then by id. */
function orderVirtual(a: ValueMap, b: ValueMap): number {
  if (!(a instanceof VirtualEntity)) return b instanceof VirtualEntity ? -1 : 0;
  if (!(b instanceof VirtualEntity)) return 1;
  return a.graphSerial - b.graphSerial || +(b instanceof VirtualNode) - +(a instanceof VirtualNode) || a.id - b.id;
}

/** By size, then by sorted keys, then by the values at those keys. */
function orderMaps(a: ValueMap, b: ValueMap): number {
  const sign = orderVirtual(a, b) || a.size - b.size;
  if (sign !== 0) return sign;
  const keys = sortedKeys(a);
  return orderLists(keys, sortedKeys(b)) || orderLists(valuesAt(a, keys), valuesAt(b, keys));
}

export function sortedKeys(map: ValueMap): string[] {
  return [...map.keys()].sort(compareStrings);
}

function valuesAt(map: ValueMap, keys: readonly string[]): List {
  return keys.map((key) => map.get(key) ?? null);
}

/** JavaScript's relational operators compare a bigint with a number exactly. */
function compareNumbers(a: Numeric, b: Numeric): number {
  const x = a instanceof WholeFloat ? a.value : a;
  const y = b instanceof WholeFloat ? b.value : b;
  return x < y ? -1 : x > y ? 1 : x >= y ? 0 : NaN;
}

/** By code point, which is also the order of UTF-8 bytes. JavaScript's `<` goes by UTF-16 unit. */
export function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return x < 0xd800 || y < 0xd800 ? x - y : surrogatesLast(x) - surrogatesLast(y);
  }
  return a.length - b.length;
}

function surrogatesLast(unit: number): number {
  return unit < 0xe000 ? unit + 0x10000 : unit;
}
