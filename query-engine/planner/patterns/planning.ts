import type { IndexDefinition } from "../../../storage/indexes/definition.ts";
import type { IndexStatistics } from "../../binder/context/catalog.ts";
import type { ExprOf, Variable } from "../../binder/tree/bound-expression.ts";
import type { RewriteContext } from "../../rewrite/rewrites.ts";
import type { Estimate, Estimates } from "../estimates/estimates.ts";
import type { ProbeList } from "../estimates/probe-list.ts";
import type { Optimisation } from "../plan/optimisations.ts";
import type { Plan } from "../plan/plan.ts";
import type { Assumption } from "../plan/probe.ts";

/** What solving a pattern needs of the planner of its statement. */
export interface Planning extends RewriteContext {
  readonly estimates: Estimates;
  readonly indexes: readonly IndexStatistics[];
  readonly searchIndexes: readonly IndexDefinition[];
  readonly probes: ProbeList;
  /** Whether a plan may rest on the labels that all relationships of a type have at their ends. */
  readonly infersLabels: boolean;
  /** The most rows that a hash table should take. It is 0 where a write could outdate the table. */
  readonly largestHashTable: number;
  /** While it is set, only the figures of a plan are wanted, and rough ones will do. */
  readonly isEstimating: boolean;
  /** How many more moves the searches of this statement may weigh. It bounds the time of planning. */
  movesLeft: number;
  uses(optimisation: Optimisation): boolean;
  isHinted(index: IndexDefinition): boolean;
  assume(assumptions: readonly Assumption[]): void;
  /** For one of `runs` runs. Subqueries with the same `name` share the answer. */
  estimateSubquery(subquery: ExprOf<"Subquery">, runs?: number, name?: string): Estimate;
  /** Says how often the subquery will run, for when it is planned. */
  expectRuns(subquery: ExprOf<"Subquery">, runs: number): void;
  /** Makes operators into a plan of their own, which is expected to run `runs` times. */
  finish(operators: Plan, runs?: number): Plan;
}

/** What the rest of the query needs of the rows of a pattern. */
export type Demand = Readonly<{
  /** Of rows that agree on the `needed` variables, it may take only their number, or only one. */
  repeats: "kept" | "counted" | "ignored";
  needed: ReadonlySet<Variable>;
  /** The properties that it reads in each row. */
  reads?: ReadonlyMap<Variable, ReadonlySet<string>>;
  /** About how many rows it reads before it stops. */
  limit?: number;
  /** It keeps only the first `count` rows by this property, and none without a value if it `skipsNulls`. */
  order?: Readonly<{ variable: Variable; key: string; descending: boolean; count: number; skipsNulls?: boolean }>;
  /** The pattern is that of a MERGE, so the degrees in it change as the query runs. */
  isMerged?: boolean;
}>;

export const EVERY_ROW: Demand = { repeats: "kept", needed: new Set() };
