import type { ValueType } from "../../core/values/types.ts";
import type { Value } from "../../core/values/value.ts";
import type { EntityKind } from "../../storage/tables/entity-table.ts";
import type { Expr, Variable } from "../binder/tree/bound-expression.ts";

/** The rewrites, by the names under which each can be turned off. */
export const REWRITES = [
  "simplerExpressions",
  "predicateMoves",
  "mergedMatches",
  "inlinedCalls",
  "requiredOptionals",
  "inferredPredicates",
  "countedOptionals",
  "separateOptionals",
  "lateProjection",
] as const;

export type Rewrite = (typeof REWRITES)[number];

/** What the rewrites need of the statement that is being planned. */
export interface RewriteContext {
  /** Whether the statement changes nothing, so that a value is the same whenever it is computed. */
  readonly isReadOnly: boolean;
  uses(rewrite: Rewrite): boolean;
  newVariable(type: ValueType): Variable;
  /** The value of a constant or a literal. The plan is then kept only for that value. */
  valueOf(expr: Expr): Value | undefined;
  /** Whether an index of the label or type leads with the key. */
  hasIndex(kind: EntityKind, token: string, key: string): boolean;
  /** Whether anything in the statement reads the variable. */
  isRead(variable: Variable): boolean;
}
