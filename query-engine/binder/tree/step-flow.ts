/** What steps evaluate, read and assign. */
import { unreachable } from "../../../core/errors.ts";
import { computed, freeVariables, type Expr, type Variable } from "./bound-expression.ts";
import { walkExpressions, type Match, type PatternRelationship, type SimpleStep, type Step } from "./steps.ts";

export function nestedSteps(step: Step): readonly (readonly Step[])[] {
  if (step.kind === "Merge") return [step.match, step.onMatch, step.create];
  return step.kind === "Union" ? step.branches : "body" in step ? [step.body] : [];
}

/** What the step itself evaluates, leaving out its nested steps. */
export function expressionsOfStep(step: Step): readonly Expr[] {
  switch (step.kind) {
    case "Match":
      return [...step.predicates, ...step.paths.map(({ value }) => value), ...step.relationships.flatMap(inputsOf)];
    case "Optional":
    case "Apply":
    case "Foreach":
    case "Union":
    case "Merge":
    case "ClauseBoundary":
      return [];
    default:
      return expressionsOfSimpleStep(step);
  }
}

export function expressionsOfSimpleStep(step: SimpleStep): readonly Expr[] {
  switch (step.kind) {
    case "Filter":
      return step.predicates;
    case "Project":
      return step.assignments.map(({ value }) => value);
    case "Unwind":
      return [step.list];
    case "Load":
      return [step.source, ...Object.values(step.csv?.options ?? {})];
    case "Aggregate":
      return [...step.keys.map(({ value }) => value), ...step.calls.flatMap(({ args }) => args)];
    case "OrderBy":
      return step.keys.map(({ value }) => value);
    case "Skip":
    case "Limit":
      return [step.count];
    case "CreateNode":
      return [...computed(step.labels), ...(step.properties ? [step.properties] : [])];
    case "CreateRelationship":
      return [...computed([step.type]), ...(step.properties ? [step.properties] : [])];
    case "SetProperty":
      return [step.target, ...computed(step.path), step.value];
    case "SetLabels":
      return [step.target, ...computed(step.labels)];
    case "Delete":
      return [step.target];
    case "CallProcedure":
      return step.args;
    case "PeriodicCommit":
      return [step.rows];
    case "Distinct":
    case "Produce":
      return [];
    default:
      return unreachable(step);
  }
}

/** The computed types, bounds and lambdas of a relationship. */
export function inputsOf({ types, walk }: PatternRelationship): Expr[] {
  return [...computed(types), ...(walk ? walkExpressions(walk) : [])];
}

/** The variables that the steps read, their own included. */
export function readsOf(steps: readonly Step[], reads = new Set<Variable>()): Set<Variable> {
  for (const step of steps) {
    for (const variable of freeVariables(expressionsOfStep(step))) reads.add(variable);
    for (const variable of directReadsOf(step)) reads.add(variable);
    for (const nested of nestedSteps(step)) readsOf(nested, reads);
  }
  return reads;
}

function directReadsOf(step: Step): readonly Variable[] {
  switch (step.kind) {
    case "Match":
      return step.relationships.flatMap(({ left, right }) => [left, right]);
    case "Distinct":
      return step.keys;
    case "Produce":
      return step.columns;
    case "CreateRelationship":
      return [step.start, step.end];
    case "Aggregate":
      return step.weight ? [step.weight] : [];
    default:
      return [];
  }
}

/** The variables that a step gives a new value, its nested steps' included. A key that is its own variable has none. */
export function assignedBy(step: Step): Variable[] {
  switch (step.kind) {
    case "Match":
      return [...foundBy(step), ...step.relationships.flatMap(lambdaVariablesOf)];
    case "Project":
      return step.assignments.map(({ variable }) => variable);
    case "Aggregate":
      return [...step.keys.filter(({ value }) => value.kind !== "Variable"), ...step.calls].map(
        ({ variable }) => variable,
      );
    case "CallProcedure":
      return step.outputs.map(({ variable }) => variable);
    default:
      return "variable" in step ? [step.variable] : nestedSteps(step).flatMap((steps) => steps.flatMap(assignedBy));
  }
}

/** The variables that the steps take from the row that they start on. */
export function capturesOf(steps: readonly Step[]): Variable[] {
  const reads = readsOf(steps);
  for (const step of steps) for (const variable of assignedBy(step)) reads.delete(variable);
  return [...reads];
}

/** The variables that a match adds to its rows. */
export function foundBy({ nodes, relationships, paths }: Match): Variable[] {
  return [...nodes, ...relationships.flatMap(foundWith), ...paths.map(({ variable }) => variable)];
}

export function foundWith({ variable, walk }: PatternRelationship): Variable[] {
  return walk?.total ? [variable, walk.total] : [variable];
}

export function lambdaVariablesOf({ walk }: Pick<PatternRelationship, "walk">): Variable[] {
  if (!walk) return [];
  return [...walk.filters, walk.weight]
    .flatMap((lambda) => [lambda?.relationship, lambda?.node, lambda?.path, lambda?.weight])
    .filter((variable) => variable !== undefined);
}
