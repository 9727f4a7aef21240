/** Looks at the steps after a MATCH, to see how little of its rows they need. */
import { entityKindOf, type Expr, type Variable } from "../binder/tree/bound-expression.ts";
import { expressionsOfStep, readsOf } from "../binder/tree/step-flow.ts";
import type { Step, StepOf } from "../binder/tree/steps.ts";
import { ignoresRepeats, isPure, takesWeight } from "../rewrite/traits.ts";
import { addPropertyReads } from "./estimates/costs.ts";
import type { Estimates } from "./estimates/estimates.ts";
import { EVERY_ROW, type Demand } from "./patterns/planning.ts";
import { extended } from "./plan/extended.ts";

/** These treat each row alone. */
const PER_ROW: readonly Step["kind"][] = ["Match", "Filter", "Project", "Unwind", "Optional", "Apply"];
/** A longer run of steps is a script, and looking through it for each step would take quadratic time. */
const FARTHEST_LOOK = 32;
const TYPICAL_LIMIT = 100;

/** For the step at `position`. `tail` is the demand on the rows that leave the list. */
export function demandAfter(steps: readonly Step[], position: number, tail: Demand, estimates: Estimates): Demand {
  const later = steps.slice(position + 1, position + 1 + FARTHEST_LOOK);
  const reads = new Map<Variable, Set<string>>();
  for (const step of later) {
    if (step.kind !== "Project" && step.kind !== "Filter" && step.kind !== "Aggregate" && step.kind !== "OrderBy")
      break;
    // A sort for the top rows drops most by its first key.
    for (const expr of expressionsOfStep(step).slice(0, step.kind === "OrderBy" ? 1 : undefined))
      addPropertyReads(expr, reads);
    if (step.kind === "Aggregate" || step.kind === "OrderBy") break;
  }
  const isFirst = position < FARTHEST_LOOK && steps.slice(0, position).every(({ kind }) => kind === "Project");
  return extended(rowsWanted(later, isFirst, tail, estimates), { reads });
}

/** `isFirst` says that the step before `later` is the outermost loop of its list. */
function rowsWanted(later: readonly Step[], isFirst: boolean, tail: Demand, estimates: Estimates): Demand {
  const end = later.findIndex((step) => !PER_ROW.includes(step.kind) || !isPure(step));
  if (end < 0 && later.length === FARTHEST_LOOK) return EVERY_ROW;
  const between = end < 0 ? later : later.slice(0, end);
  if (end < 0) {
    const limit = between.every(({ kind }) => kind === "Project") ? tail.limit : undefined;
    return tail.repeats === "ignored"
      ? { ...tail, needed: readsOf(between, new Set(tail.needed)), limit }
      : { ...tail, limit };
  }
  const [step, ...rest] = later.slice(end);
  if (!isPure(step)) return EVERY_ROW;
  switch (step.kind) {
    case "Distinct":
      return { repeats: "ignored", needed: readsOf([...between, step]) };
    case "Aggregate": {
      const repeats = step.calls.every(ignoresRepeats) ? "ignored" : step.calls.every(takesWeight) ? "counted" : "kept";
      return { repeats, needed: readsOf([...between, step]), order: isFirst ? extremeOf(step, between) : undefined };
    }
    case "Skip":
    case "Limit":
      return {
        ...EVERY_ROW,
        limit: between.every(({ kind }) => kind === "Project") ? rowsRead([step, ...rest], estimates) : undefined,
      };
    case "OrderBy": {
      const [{ value, descending }] = step.keys;
      const [property, count] = [propertyIn(value, between), rowsNeeded(rest) && rowsRead(rest, estimates)];
      return isFirst && property && count !== undefined
        ? extended(EVERY_ROW, { order: extended(property, { descending, count }) })
        : EVERY_ROW;
    }
    default:
      return EVERY_ROW;
  }
}

/** The counts of a SKIP and LIMIT that follow at once, if evaluating them a second time is harmless. */
export function rowsNeeded([first, second]: readonly (Step | undefined)[]): Expr[] | undefined {
  const counts =
    first?.kind === "Limit"
      ? [first.count]
      : first?.kind === "Skip" && second?.kind === "Limit"
        ? [first.count, second.count]
        : undefined;
  return counts?.every(({ kind }) => kind === "Constant" || kind === "Literal" || kind === "Parameter")
    ? counts
    : undefined;
}

function rowsRead(steps: readonly Step[], estimates: Estimates): number | undefined {
  return rowsNeeded(steps)?.reduce((sum, count) => sum + (estimates.number(count) ?? TYPICAL_LIMIT), 0);
}

/** A lone `min` or `max` needs only the first row in that order. */
function extremeOf({ keys, calls }: StepOf<"Aggregate">, between: readonly Step[]): Demand["order"] {
  const isExtreme = keys.length === 0 && calls.length === 1 && ["min", "max"].includes(calls[0].name);
  const property = isExtreme ? propertyIn(calls[0].args[0], between) : undefined;
  return property && { ...property, descending: calls[0].name === "max", count: 1, skipsNulls: true };
}

function propertyIn(expr: Expr, steps: readonly Step[]): Readonly<{ variable: Variable; key: string }> | undefined {
  if (expr.kind === "Variable") {
    const assignments = steps.flatMap((step) => (step.kind === "Project" ? step.assignments : []));
    const value = assignments.find(({ variable }) => variable === expr.variable)?.value;
    return value && propertyIn(value, steps);
  }
  if (expr.kind !== "Property" || expr.subject.kind !== "Variable" || !entityKindOf(expr.subject.type))
    return undefined;
  return { variable: expr.subject.variable, key: expr.key };
}
