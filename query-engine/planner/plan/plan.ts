/** A plan is plain data: operators in the order in which rows pass through them, starting from one empty row. */
import type { Direction } from "../../../storage/cursors/adjacency-cursor.ts";
import type { IndexDefinition } from "../../../storage/indexes/definition.ts";
import type { SubstringTest } from "../../../storage/indexes/text/substring-cursor.ts";
import type { Side } from "../../../storage/tables/node-table.ts";
import { computed, type Expr, type ExprOf, type Token, type Variable } from "../../binder/tree/bound-expression.ts";
import { expressionsOfSimpleStep } from "../../binder/tree/step-flow.ts";
import { walkExpressions, type NestingStep, type SimpleStep, type Walk } from "../../binder/tree/steps.ts";

type Of<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind } & Fields>;

export type Plan = readonly Operator[];

/** Follows relationships from `from`. With `into`, `to` is known already and only those that reach it count. */
type Hop = Readonly<{
  from: Variable;
  relationship: Variable;
  to: Variable;
  direction: Direction;
  types: readonly Token[];
  into: boolean;
}>;

export type Tests = Readonly<{
  predicates: readonly Expr[];
  /** The tests run sooner than the query says, so one that raises an error passes the row on, to a later Recheck. */
  isTentative?: boolean;
  /** Those among the predicates that read only one node, and always say the same of it. */
  remembered?: Readonly<{ node: Variable; predicates: readonly Expr[] }>;
}>;

export type SeekBounds = Readonly<{ lower?: Expr; upper?: Expr; prefix?: Expr }>;

/** What a point or trigram index looks for. A circle has a centre and a radius, and a box two corners. */
export type IndexSearch = Readonly<{ test: "circle" | "box" | SubstringTest; operands: readonly Expr[] }>;

/** The relationship of an earlier hop, with its ends. */
export type EarlierHop = Pick<Hop, "from" | "relationship" | "to" | "direction">;

/** What the store keeps a count of. */
export type StoredCount =
  | Readonly<{ kind: "node"; label?: string }>
  | Readonly<{ kind: "relationship"; type?: string; end?: Readonly<{ side: Side; label: string }> }>;

/** `estimate` is the number of rows that the planner expects the operator to give, over all of its runs. */
export type Operator = Readonly<{ estimate?: number }> & Operation;

type Operation =
  | Exclude<SimpleStep, { kind: "Filter" | "Aggregate" }>
  /** For each key, `keySources` may have the node, or the row of a Memoize, that decides it. It is computed once for each. */
  | (Extract<SimpleStep, { kind: "Aggregate" }> & Readonly<{ keySources?: readonly (Variable | undefined)[] }>)
  | Of<"Filter", Tests>
  /** Tests its predicates again if any tentative test has raised an error, which a row that gets this far then raises. */
  | Of<"Recheck", { predicates: readonly Expr[] }>
  | NestingStep<Plan>
  /** Every node or relationship, or those with one label or type. It may leave out nodes that fail `equal`. */
  | Of<"Scan", { variable: Variable; token?: string; equal?: readonly Readonly<{ key: string; value: Expr }>[] }>
  /** The entity that `key` names, or with `many` each one that the list `key` names. */
  | Of<"SeekById", { variable: Variable; by: "id" | "elementId" | "identity"; key: Expr; many: boolean }>
  /**
   * May give more than matches, so the predicates stay in a Filter. With an `order`, it reads the property after the
   * `equal` ones in that order, and the OrderBy of its segment stops it once it has its top rows. An index that is
   * no B+ tree has only a `search`.
   */
  | Of<
      "SeekIndex",
      {
        variable: Variable;
        index: IndexDefinition;
        equal: readonly Expr[];
        range?: SeekBounds;
        order?: "ascending" | "descending";
        search?: IndexSearch;
      }
    >
  /** Like Unwind, without repeats. It feeds a seek for `IN`. */
  | Of<"UnwindDistinct", { list: Expr; variable: Variable }>
  /** The ends of a known relationship, both ways round if `direction` is "both". Those in `known` are tested. */
  | Of<
      "Ends",
      { relationship: Variable; left: Variable; right: Variable; direction: Direction; known: readonly Variable[] }
    >
  /** With `into`, `anchor` is the end that changes less often. */
  | Of<"Expand", Hop & { anchor?: Variable }>
  /** With `reversed`, it starts from the pattern's right end. With `endsOnly`, one path to each end is enough. */
  | Of<"ExpandVariable", Hop & { walk: Walk; reversed: boolean; endsOnly?: boolean }>
  /**
   * One row with the number of the hop's rows that pass the tests and are none of the `unlike` hops, unless that is 0.
   * `recurs` says that it may meet one `from` many times.
   */
  | Of<"CountHops", Hop & Tests & { unlike: readonly EarlierHop[]; recurs: boolean; variable: Variable }>
  /** One row with the number of rows of `body`, each of `weight`, unless that is 0. It takes the store's own count where it can. */
  | Of<"CountAll", { stored: StoredCount; body: Plan; weight?: Variable; variable: Variable }>
  /**
   * Joins each row with the rows of `body` that have the same `nodes`, and may have equal `keys`. The body runs when the
   * first row arrives, and again only after a variable of `context` has changed.
   */
  | Of<
      "HashJoin",
      {
        body: Plan;
        nodes: readonly Variable[];
        keys: readonly Readonly<{ probe: Expr; build: Expr }>[];
        context: readonly Variable[];
      }
    >
  /** The rows of `body`, which depend only on `node` and are found once for each. `row` numbers them. */
  | Of<"Memoize", { node: Variable; body: Plan; row: Variable }>
  /** Two plans with the same rows. The first runs if one of the `ends` has at most `limit` such relationships. */
  | Of<
      "Choose",
      {
        ends: readonly Readonly<{ node: Variable; direction: Direction }>[];
        types: readonly string[];
        limit: number;
        branches: readonly [few: Plan, many: Plan];
      }
    >
  /**
   * Drops a row if earlier ones with the same `node` and `context` lead wherever it can, by `remaining` more
   * relationships that are not in its `trail`.
   */
  | Of<"PrunePaths", { node: Variable; trail: readonly Variable[]; remaining: number; context: readonly Variable[] }>
  /** May drop a row whose `node` is no neighbour of `anchor`. */
  | Of<"Intersect", { node: Variable; anchor: Variable; direction: Direction; types: readonly Token[] }>
  /** Makes a call of the next operator's for many rows at once. That operator then reads `variable` in its place. */
  | Of<"BatchCall", { call: ExprOf<"ModuleCall">; variable: Variable }>
  /** Takes every row before it passes one on. */
  | Of<"Eager">;

export type OperatorOf<Kind extends Operator["kind"]> = Extract<Operator, { kind: Kind }>;

export function nestedPlans(operator: Operator): readonly Plan[] {
  if (operator.kind === "Merge") return [operator.match, operator.onMatch, operator.create];
  return "branches" in operator ? operator.branches : "body" in operator ? [operator.body] : [];
}

/** What the operator itself evaluates, leaving out its nested plans. A Recheck only repeats what others evaluate. */
export function expressionsOf(operator: Operator): readonly Expr[] {
  switch (operator.kind) {
    case "CountHops":
      return operator.predicates;
    case "UnwindDistinct":
      return [operator.list];
    case "BatchCall":
      return [operator.call];
    case "Scan":
      return operator.equal?.map(({ value }) => value) ?? [];
    case "SeekById":
      return [operator.key];
    case "SeekIndex":
      return [...operator.equal, ...Object.values(operator.range ?? {}), ...(operator.search?.operands ?? [])];
    case "Expand":
      return computed(operator.types);
    case "ExpandVariable":
      return [...computed(operator.types), ...walkExpressions(operator.walk)];
    case "HashJoin":
      return operator.keys.flatMap(({ probe, build }) => [probe, build]);
    case "Recheck":
    case "Ends":
    case "CountAll":
    case "Memoize":
    case "Choose":
    case "PrunePaths":
    case "Intersect":
    case "Eager":
    case "Optional":
    case "Apply":
    case "Foreach":
    case "Union":
    case "Merge":
      return [];
    default:
      return expressionsOfSimpleStep(operator);
  }
}

/** Gives the plans of the subqueries within expressions. */
export interface Subplans {
  /** That of a count ends in an Aggregate with one call. */
  subplan(subquery: ExprOf<"Subquery">): Plan;
}
