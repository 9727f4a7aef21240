/** What the parts of a plan cost, in units of about ten nanoseconds. They only have to rank the alternatives. */
import { childrenOf, entityKindOf, forEachNode, type Expr, type Variable } from "../../binder/tree/bound-expression.ts";

export const COST = {
  /** One entity of a scan. */
  scanned: 0.6,
  /** Descending an index, and each entity of a range of a large one. */
  seek: 20,
  ranged: 1.5,
  /** Finding a node's run, which usually misses the cache, and each entry of it. */
  run: 3,
  entry: 0.4,
  /** One step of a walk of variable length. */
  step: 4,
  /** One row into a hash table, one search of it, and one row out. */
  built: 10,
  probe: 4,
  joined: 2,
  /** Looking up what was worked out for a node before. */
  remembered: 1.5,
  /** Handing a row to the rest of the query. */
  row: 3,
} as const;

/** Reading a property that is in the cache. */
const PROPERTY = 1.2;
const CACHE_MISS = 10;
/** About so many values of a column stay in the cache. */
const CACHED_VALUES = 60_000;
const CALL = 5;
const MODULE_CALL = 200;
const TYPICAL_TURNS = 5;

/** What it adds to the reading of one property, if the entity is one of `count` and is met in no particular order. */
export function costOfMiss(count: number): number {
  return CACHE_MISS * Math.max(0, 1 - CACHED_VALUES / count);
}

/** Adds the keys that the expression reads of each node and relationship. */
export function addPropertyReads(expr: Expr, reads: Map<Variable, Set<string>>): void {
  forEachNode(expr, (node) => {
    if (node.kind !== "Property" || node.subject.kind !== "Variable" || !entityKindOf(node.subject.type)) return;
    const { variable } = node.subject;
    reads.set(variable, (reads.get(variable) ?? new Set<string>()).add(node.key));
  });
}

/** Of one evaluation. `ofSubquery` gives that of a subquery. */
export function costOfExpression(expr: Expr, ofSubquery: (subquery: Expr) => number): number {
  if (expr.kind === "Subquery") return ofSubquery(expr);
  const parts = childrenOf(expr).reduce((sum, child) => sum + costOfExpression(child, ofSubquery), 0);
  switch (expr.kind) {
    case "Property":
      return parts + (entityKindOf(expr.subject.type) ? PROPERTY : 1);
    case "HasLabel":
      return parts + 0.6;
    case "Call":
      return parts + CALL;
    case "ModuleCall":
      return parts + MODULE_CALL;
    case "Comprehension":
    case "Quantifier":
    case "Reduce":
      return TYPICAL_TURNS * (parts + 1);
    case "Operator":
      return parts + (expr.name === "areDisjoint" || expr.name === "buildPath" ? 3 * CALL : 0.1);
    default:
      return parts;
  }
}
