/** Reads predicates as conditions on one variable, and fits those to indexes. */
import type { IndexStatistics } from "../../binder/context/catalog.ts";
import {
  entityKindOf,
  isVariable,
  MIRRORED,
  type Expr,
  type OperatorName,
  type Variable,
} from "../../binder/tree/bound-expression.ts";
import type { SeekBounds } from "../plan/plan.ts";

/** `subject <name> value`, with the subject on the left whichever way it was written. */
export type Condition = Readonly<{ predicate: Expr; subject: Expr; name: OperatorName; value?: Expr }>;

/** The conditions that one seek can use: `equal` for the leading properties, and `bounds` for the next. */
export type IndexFit = Readonly<{
  index: IndexStatistics;
  equal: readonly Condition[];
  bounds: readonly Condition[];
  range?: SeekBounds;
}>;

/** `isKnown` says whether an expression can be evaluated before the variable is found. */
export function conditionsIn(predicates: readonly Expr[], isKnown: (expr: Expr) => boolean): Condition[] {
  const conditions: Condition[] = [];
  for (const predicate of predicates) {
    if (predicate.kind !== "Operator") continue;
    const { name, args } = predicate;
    const mirrored = MIRRORED[name];
    if (args.length === 1 || isKnown(args[1]))
      conditions.push({ predicate, subject: args[0], name, value: args.at(1) });
    else if (mirrored && isKnown(args[0]))
      conditions.push({ predicate, subject: args[1], name: mirrored, value: args[0] });
  }
  return conditions;
}

/** The label that the predicate requires of the node, if that is all that it does. */
export function labelRequiredBy(predicate: Expr, node: Variable): string | undefined {
  const isTest = predicate.kind === "HasLabel" && isVariable(predicate.subject, node);
  return isTest && typeof predicate.label === "string" ? predicate.label : undefined;
}

/** The indexes that hold every entity with one of these labels or types. */
export function indexesOver(
  variable: Variable,
  tokens: readonly string[],
  indexes: readonly IndexStatistics[],
): IndexStatistics[] {
  const kind = entityKindOf(variable.type);
  return indexes.filter(
    ({ definition: { entity, token } }) => entity === kind && (token === null || tokens.includes(token)),
  );
}

export function fitIndex(variable: Variable, index: IndexStatistics, conditions: readonly Condition[]): IndexFit {
  const find = (position: number, ...names: OperatorName[]): Condition | undefined => {
    const path = index.definition.properties.at(position);
    return path && conditions.find(({ subject, name }) => names.includes(name) && readsPath(subject, variable, path));
  };
  const equal: Condition[] = [];
  for (let next; (next = find(equal.length, "equal") ?? find(equal.length, "isIn"));) equal.push(next);
  const prefix = find(equal.length, "startsWith");
  const lower = prefix ? undefined : find(equal.length, "greater", "greaterOrEqual");
  const upper = prefix ? undefined : find(equal.length, "less", "lessOrEqual");
  const bounds = [prefix, lower, upper].filter((bound) => bound !== undefined);
  const presence = bounds.length === 0 && equal.length === 0 ? find(0, "isNotNull") : undefined;
  if (presence) return { index, equal, bounds: [presence], range: {} };
  if (bounds.length === 0) return { index, equal, bounds, range: undefined };
  const range = {
    ...(lower && { lower: lower.value }),
    ...(upper && { upper: upper.value }),
    ...(prefix && { prefix: prefix.value }),
  };
  return { index, equal, bounds, range };
}

export function isSeek({ equal, range }: IndexFit): boolean {
  return equal.length > 0 || range !== undefined;
}

export function readsPath(expr: Expr, variable: Variable, path: readonly string[]): boolean {
  if (path.length === 0) return isVariable(expr, variable);
  return expr.kind === "Property" && expr.key === path.at(-1) && readsPath(expr.subject, variable, path.slice(0, -1));
}
