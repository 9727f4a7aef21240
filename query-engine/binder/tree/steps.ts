/** What the binder makes of clauses: a list of steps, each of which turns a stream of rows into another. */
import type { Direction } from "../../../storage/cursors/adjacency-cursor.ts";
import type { CsvFormat, Expansion } from "../../ast/ast.ts";
import type { Expr, Token, Variable } from "./bound-expression.ts";

type Of<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind } & Fields>;

export type Assignment = Readonly<{ variable: Variable; value: Expr }>;

export type AggregateCall = Readonly<{
  variable: Variable;
  name: string;
  /** Empty for `count(*)`. */
  args: readonly Expr[];
  distinct: boolean;
}>;

export type SortKey = Readonly<{ value: Expr; descending: boolean }>;

export type Creation = Readonly<{
  variable: Variable;
  /** A map. */
  properties?: Expr;
  /** MERGE refuses a null property, as it could never match it. */
  merging: boolean;
}>;

/** Steps that leave the planner no choice: they are operators as they stand. */
export type SimpleStep =
  /** Drops a row unless every predicate is true. */
  | Of<"Filter", { predicates: readonly Expr[] }>
  | Of<"Project", { assignments: readonly Assignment[] }>
  | Of<"Unwind", { list: Expr; variable: Variable }>
  | Of<"Load", { source: Expr; csv?: CsvFormat<Expr>; variable: Variable }>
  /** With a `weight`, each row stands for so many. */
  | Of<"Aggregate", { keys: readonly Assignment[]; calls: readonly AggregateCall[]; weight?: Variable }>
  | Of<"Distinct", { keys: readonly Variable[] }>
  /** With `top`, only so many rows are needed: the sum of its expressions. */
  | Of<"OrderBy", { keys: readonly SortKey[]; top?: readonly Expr[] }>
  | Of<"Skip", { count: Expr }>
  | Of<"Limit", { count: Expr }>
  | Of<"Produce", { columns: readonly Variable[] }>
  | Of<"CreateNode", Creation & { labels: readonly Token[] }>
  | Of<"CreateRelationship", Creation & { type: Token; start: Variable; end: Variable }>
  /** `target.a.b = value`, or `+=`. With an empty path it sets all the properties of the target. */
  | Of<"SetProperty", { target: Expr; path: readonly Token[]; value: Expr; merge: boolean }>
  | Of<"SetLabels", { target: Expr; labels: readonly Token[]; remove: boolean }>
  | Of<"Delete", { target: Expr; detach: boolean }>
  | Of<
      "CallProcedure",
      {
        name: string;
        args: readonly Expr[];
        memoryLimit?: number;
        writes: boolean;
        ignoresGraph?: boolean;
        /** A procedure without columns passes each input row on, once. */
        isVoid: boolean;
        outputs: readonly Readonly<{ column: number; variable: Variable }>[];
      }
    >
  /** Commits after every so many rows. */
  | Of<"PeriodicCommit", { rows: Expr }>;

/** Steps that run other steps for each row. `Body` is a list of steps here, and a plan after planning. */
export type NestingStep<Body> =
  /** Every row of the body; if it has none, one row with `outputs` null. */
  | Of<"Optional", { body: Body; outputs: readonly Variable[] }>
  /** Every row of the body. */
  | Of<"Apply", { body: Body }>
  /** Runs the body for its effects, and passes the input row on. */
  | Of<"Foreach", { body: Body }>
  /** Every row of each branch in turn. The branches assign the same variables. */
  | Of<"Union", { branches: readonly Body[] }>
  | Of<"Merge", { match: Body; onMatch: Body; create: Body; outputs: readonly Variable[] }>;

/** Where WITH, RETURN or CALL { } promises that what follows sees every earlier write, of every row. */
export type ClauseBoundary = Of<"ClauseBoundary">;

export type Step = SimpleStep | NestingStep<readonly Step[]> | Match | ClauseBoundary;

export type StepOf<Kind extends Step["kind"]> = Extract<Step, { kind: Kind }>;

/** A graph pattern as a set of constraints, which the planner may solve in any order. */
export type Match = Of<
  "Match",
  {
    /** The nodes to find. An end of a relationship that is not among them is known already. */
    nodes: readonly Variable[];
    relationships: readonly PatternRelationship[];
    /** Named paths, each available once its parts are. */
    paths: readonly Assignment[];
    predicates: readonly Expr[];
  }
>;

export type PatternRelationship = Readonly<{
  /** A list of relationships if there is a `walk`. */
  variable: Variable;
  left: Variable;
  right: Variable;
  /** As seen from `left`. */
  direction: Direction;
  /** Any of these; any type at all when empty. */
  types: readonly Token[];
  walk?: Walk;
}>;

/** The variables through which a lambda sees the step that it judges. */
export type WalkLambda = Readonly<{
  relationship: Variable;
  node?: Variable;
  path?: Variable;
  weight?: Variable;
  body: Expr;
  /** A test that every node of the path must pass anyway, so it holds whichever way the walk runs. */
  isImplied?: boolean;
}>;

export type Walk = Readonly<{
  algorithm: Expansion["algorithm"] | "allbfs";
  min?: Expr;
  max?: Expr;
  /** How many paths KSHORTEST gives. */
  limit?: Expr;
  filters: readonly WalkLambda[];
  weight?: WalkLambda;
  total?: Variable;
}>;

export function walkExpressions({ min, max, limit, filters, weight }: Walk): Expr[] {
  return [min, max, limit, weight?.body, ...filters.map((filter) => filter.body)].filter((expr) => expr !== undefined);
}
