/** The part of Cypher that the oracle generates, prints and evaluates, as plain data. */
import type { Key, Value } from "./graph.ts";

export type Comparison = "=" | "<>" | "<" | "<=" | ">" | ">=";
export type Operator =
  Comparison | "AND" | "OR" | "XOR" | "IN" | "STARTS WITH" | "CONTAINS" | "+" | "-" | "*" | "/" | "%";
export type FunctionName =
  "id" | "type" | "labels" | "size" | "length" | "nodes" | "relationships" | "coalesce" | "toLower" | "abs";
export type AggregateName = "count" | "sum" | "avg" | "min" | "max" | "collect";

/** A literal, or else a parameter. Another value of `key` may take its place when the query runs again. */
export type Constant = { kind: "constant"; value: Value; key?: Key; parameter?: string };

/** It is always a whole item of a projection. `count(*)` has no argument. */
export type Aggregate = { kind: "aggregate"; name: AggregateName; distinct?: boolean; argument?: Expression };

export type Expression =
  | Constant
  | Aggregate
  | { kind: "variable"; name: string }
  | { kind: "property"; of: Expression; key: Key | "year" }
  | { kind: "hasLabel"; of: Expression; label: string }
  | { kind: "list"; items: Expression[] }
  | { kind: "not"; operand: Expression }
  | { kind: "isNull"; operand: Expression; negated: boolean }
  | { kind: "binary"; operator: Operator; left: Expression; right: Expression }
  | { kind: "function"; name: FunctionName; arguments: Expression[] }
  | { kind: "case"; when: Expression; then: Expression; otherwise: Expression }
  | { kind: "quantifier"; name: "all" | "any" | "none"; variable: string; list: Expression; where: Expression }
  | { kind: "pattern"; pattern: Pattern }
  | { kind: "comprehension"; pattern: Pattern; where?: Expression; value: Expression }
  | { kind: "subquery"; form: "EXISTS" | "COUNT" | "COLLECT"; clauses: Clause[] };

export type PropertyMap = [Key, Expression][];

/** A node needs all of `labels`, unless `anyLabel` is set. */
export type NodePattern = { variable?: string; labels: string[]; anyLabel?: boolean; properties: PropertyMap };

export type Hop = {
  variable?: string;
  types: string[];
  direction: "out" | "in" | "both";
  length?: { min: number; max?: number };
  properties: PropertyMap;
  to: NodePattern;
};

export type Pattern = { variable?: string; start: NodePattern; hops: Hop[] };

export type Item = { value: Expression; alias: string };
export type SortKey = { value: Expression; descending: boolean };

export type Projection = {
  kind: "WITH" | "RETURN";
  items: Item[];
  distinct?: boolean;
  orderBy?: SortKey[];
  skip?: Constant;
  limit?: Constant;
  where?: Expression;
};

export type Match = { kind: "MATCH"; optional?: boolean; patterns: Pattern[]; where?: Expression };

export type Update =
  | { kind: "SET"; variable: string; key: Key; value: Expression }
  | { kind: "LABEL"; variable: string; label: string; remove: boolean }
  | { kind: "CREATE" | "MERGE"; pattern: Pattern }
  | { kind: "DELETE"; variables: string[] };

export type Clause =
  | Match
  | Projection
  | Update
  | { kind: "UNWIND"; list: Expression; alias: string }
  | { kind: "CALL"; optional?: boolean; imports: string[]; importsByWith?: boolean; query: Query };

/** Several branches are a UNION, which keeps duplicates if `all` is set. */
export type Query = { branches: Clause[][]; all?: boolean };

export const constant = (value: Value): Constant => ({ kind: "constant", value });
export const variable = (name: string): Expression => ({ kind: "variable", name });
export const property = (name: string, key: Key): Expression => ({ kind: "property", of: variable(name), key });
export const not = (operand: Expression): Expression => ({ kind: "not", operand });
export const isNull = (operand: Expression, negated = false): Expression => ({ kind: "isNull", operand, negated });

export function binary(left: Expression, operator: Operator, right: Expression): Expression {
  return { kind: "binary", operator, left, right };
}

export function call(name: FunctionName, ...operands: Expression[]): Expression {
  return { kind: "function", name, arguments: operands };
}

export function isUpdating({ branches }: Query): boolean {
  return branches.flat().some(({ kind }) => ["SET", "LABEL", "CREATE", "MERGE", "DELETE"].includes(kind));
}

/** A copy of a part of a query, with each constant replaced. */
export function mapConstants<Part>(part: Part, replace: (constant: Constant) => Constant): Part {
  if (typeof part !== "object" || part === null) return part;
  if (Array.isArray(part)) return part.map((item) => mapConstants(item, replace)) as Part;
  if ("kind" in part && part.kind === "constant") return replace(part as unknown as Constant) as Part;
  return Object.fromEntries(Object.entries(part).map(([name, child]) => [name, mapConstants(child, replace)])) as Part;
}

export function parametersOf(query: Query): Map<string, Value> {
  const parameters = new Map<string, Value>();
  mapConstants(query, (each) => {
    if (each.parameter) parameters.set(each.parameter, each.value);
    return each;
  });
  return parameters;
}
