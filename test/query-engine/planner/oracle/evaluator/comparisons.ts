/** Cypher's three ways to compare values, as docs/values.md defines them. */
import type { Entity, Instant, Path, Value } from "../graph.ts";
import type { Comparison } from "../model.ts";

export type Truth = boolean | null;

const SORTED_TYPES = [
  "node",
  "relationship",
  "list",
  "path",
  "datetime",
  "date",
  "string",
  "boolean",
  "number",
  "null",
];

export function typeOf(value: Value): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return "list";
  if (typeof value === "object") return value.kind;
  return typeof value === "bigint" ? "number" : typeof value;
}

export function allOf(truths: Truth[]): Truth {
  return truths.includes(false) ? false : truths.includes(null) ? null : true;
}

export function anyOf(truths: Truth[]): Truth {
  return truths.includes(true) ? true : truths.includes(null) ? null : false;
}

export function negate(truth: Truth): Truth {
  return truth === null ? null : !truth;
}

export function equals(a: Value, b: Value): Truth {
  if (a === null || b === null) return null;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && allOf(a.map((item, i) => equals(item, b[i])));
  }
  return !Number.isNaN(a) && order(a, b) === 0;
}

export function compare(a: Value, operator: Comparison, b: Value): Truth {
  if (operator === "=") return equals(a, b);
  if (operator === "<>") return negate(equals(a, b));
  if (typeOf(a) !== typeOf(b) || ["null", "node", "relationship", "path"].includes(typeOf(a))) return null;
  if (Array.isArray(a) && Array.isArray(b)) {
    const at = a.findIndex((item, i) => i < b.length && equals(item, b[i]) !== true);
    return at < 0 ? compare(a.length, operator, b.length) : compare(a[at], operator, b[at]);
  }
  if (Number.isNaN(a) || Number.isNaN(b)) return false;
  const sign = order(a, b);
  return sign === 0 ? operator.endsWith("=") : operator.startsWith(sign < 0 ? "<" : ">");
}

/** The total order of ORDER BY. Values for which it gives 0 are one value to DISTINCT and to grouping. */
export function order(a: Value, b: Value): number {
  if (typeOf(a) !== typeOf(b)) return SORTED_TYPES.indexOf(typeOf(a)) - SORTED_TYPES.indexOf(typeOf(b));
  if (a === null || b === null) return 0;
  if (Array.isArray(a) && Array.isArray(b)) {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const sign = order(a[i], b[i]);
      if (sign !== 0) return sign;
    }
    return a.length - b.length;
  }
  if (typeof a === "object") return order(sortKey(a as Instant | Entity | Path), sortKey(b as Instant | Entity | Path));
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

function sortKey(value: Instant | Entity | Path): Value {
  if (value.kind === "path") return [value.nodes, value.relationships];
  return "text" in value ? Date.parse(value.text) : value.id;
}

/** Whether two equivalent values also look the same, as 1 and 1.0 do not. */
export function looksAlike(a: Value, b: Value): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.every((item, i) => looksAlike(item, b[i]));
  if (typeOf(a) === "datetime") return (a as Instant).text === (b as Instant).text;
  return typeOf(a) !== "number" || Object.is(a, b);
}
