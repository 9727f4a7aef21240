/**
 * A list of steps that stays in normal form as it grows. Each new predicate moves back as far as it may, and each new
 * MATCH joins the one before it. On the way, an OPTIONAL MATCH whose null rows are then dropped becomes a plain one.
 *
 * Nothing moves past a step that writes, calls a procedure, counts rows off or is volatile.
 */
import { BOOLEAN } from "../../core/values/types.ts";
import {
  constant,
  entityKindOf,
  freeVariables,
  hasSubquery,
  operandsOf,
  operator,
  someNode,
  type Expr,
  type Variable,
} from "../binder/tree/bound-expression.ts";
import { assignedBy, capturesOf, foundBy, readsOf } from "../binder/tree/step-flow.ts";
import type { Assignment, Match, Step, StepOf } from "../binder/tree/steps.ts";
import { substitute } from "../binder/tree/transform.ts";
import { canMerge, hasRiskyKey, merged } from "./merge-matches.ts";
import { rejectsNulls } from "./nulls.ts";
import type { RewriteContext } from "./rewrites.ts";
import { isPure, isRepeatable, mayFailAsTest } from "./traits.ts";

/** These treat each row alone, so a subquery made of them is the same as its steps. */
const STREAMING: readonly Step["kind"][] = [
  "Match",
  "Filter",
  "Project",
  "Unwind",
  "Optional",
  "Apply",
  "ClauseBoundary",
];
/** These drop no row, so a test that may fail meets the same rows before them as after. */
const KEEPS_ROWS: readonly Step["kind"][] = ["Project", "Optional", "OrderBy", "Distinct", "Aggregate"];

export class StepList {
  readonly steps: Step[] = [];

  constructor(private readonly context: RewriteContext) {}

  append(step: Step): void {
    const { steps, context } = this;
    if (step.kind === "ClauseBoundary") {
      // It only ends a group of updates.
      const last = steps.findLast(({ kind }) => kind !== "Project");
      if (last && !isPure(last)) steps.push(step);
    } else if (step.kind === "Filter") {
      for (const predicate of step.predicates) this.#appendPredicate(predicate);
    } else if (step.kind === "Match") {
      this.#appendMatch(step);
    } else if (step.kind === "Apply" && context.uses("inlinedCalls") && isStreaming(step.body)) {
      for (const inner of step.body) this.append(inner);
    } else if (step.kind !== "Project" || step.assignments.length > 0) {
      steps.push(step);
    }
  }

  #appendPredicate(given: Expr): void {
    const { steps } = this;
    let [predicate, at] = [given, steps.length];
    /** The earliest place that is worth moving to, and the predicate as it reads there. */
    let best = { predicate, at };
    const mayMove = isRepeatable(given) && this.context.uses("predicateMoves");
    for (; mayMove && at > 0 && isPure(steps[at - 1]); at--) {
      const step = steps[at - 1];
      if (step.kind === "Optional" && this.#resolveOptional(at - 1, step, predicate, given)) return;
      const reads = freeVariables([predicate]);
      if (step.kind === "Match" && (mayFailAsTest(predicate) || foundBy(step).some((found) => reads.has(found)))) {
        if (hasRiskyKey(predicate, foundBy(step))) break;
        steps[at - 1] = { ...step, predicates: [...step.predicates, predicate] };
        return;
      }
      const before = movedBefore(step, predicate, reads);
      if (before === undefined) break;
      predicate = before;
      if (step.kind !== "Project" && step.kind !== "Filter") best = { predicate, at: at - 1 };
    }
    const previous = steps[best.at - 1];
    if (previous?.kind === "Filter")
      steps[best.at - 1] = { kind: "Filter", predicates: [...previous.predicates, best.predicate] };
    else steps.splice(best.at, 0, { kind: "Filter", predicates: [best.predicate] });
  }

  /** True if `test` keeps only the matched rows of the step or only the others, and the list now says so directly. */
  #resolveOptional(at: number, { body, outputs }: StepOf<"Optional">, test: Expr, asWritten: Expr): boolean {
    if (!this.context.uses("requiredOptionals")) return false;
    if (rejectsNulls(test, outputs)) {
      this.#replace(at, [{ kind: "Apply", body }]);
      this.#appendPredicate(asWritten);
      return true;
    }
    const [tested] = operandsOf(test, "isNull") ?? [];
    const last = body.at(-1);
    if (tested?.kind !== "Variable" || last?.kind !== "Match" || !outputs.includes(tested.variable)) return false;
    if (!foundBy(last).includes(tested.variable) || !entityKindOf(tested.type)) return false;
    const exists: Expr = { kind: "Subquery", form: "exists", steps: body, captures: capturesOf(body), type: BOOLEAN };
    this.#replace(at, [
      { kind: "Filter", predicates: [operator("not", BOOLEAN, exists)] },
      { kind: "Project", assignments: outputs.map((variable) => ({ variable, value: constant(null) })) },
    ]);
    return true;
  }

  /** Puts other steps in the place of one, and appends the later ones again. */
  #replace(at: number, replacement: readonly Step[]): void {
    const [, ...later] = this.steps.splice(at);
    for (const step of [...replacement, ...later]) this.append(step);
  }

  #appendMatch(given: Match): void {
    const { steps, context } = this;
    let match = given;
    const mayMove = context.uses("mergedMatches") && isPure(given);
    for (let at = steps.length - 1; mayMove && at >= 0 && isPure(steps[at]); at--) {
      const step = steps[at];
      if (step.kind === "Match") {
        if (!canMerge(step, match)) break;
        steps[at] = merged(step, match);
        return;
      }
      if (step.kind === "Optional" && context.uses("requiredOptionals") && requires(match, step.outputs)) {
        this.#replace(at, [{ kind: "Apply", body: step.body }]);
        return this.#appendMatch(given);
      }
      if (step.kind === "Project") {
        // Computing a costly value after the match would repeat it for each of the match's rows.
        if (step.assignments.some(({ value }) => hasSubquery(value))) break;
        match = { ...match, predicates: match.predicates.map((test) => inlined(test, step.assignments)) };
      } else if (step.kind !== "Optional") break;
      const reads = readsOf([match]);
      if (assignedBy(step).some((variable) => reads.has(variable))) break;
    }
    steps.push(given);
  }
}

function isStreaming(steps: readonly Step[]): boolean {
  return steps.every((step) => STREAMING.includes(step.kind) && isPure(step));
}

function requires({ predicates }: Match, variables: readonly Variable[]): boolean {
  return predicates.some((test) => operandsOf(test, "isPresent") && rejectsNulls(test, variables));
}

/** The predicate as it reads before `step`, or undefined if it must stay after it. */
function movedBefore(step: Step, predicate: Expr, reads: ReadonlySet<Variable>): Expr | undefined {
  if (step.kind === "Skip" || step.kind === "Limit" || step.kind === "Union") return undefined;
  if (!KEEPS_ROWS.includes(step.kind) && mayFailAsTest(predicate)) return undefined;
  if (step.kind === "Aggregate" || step.kind === "Distinct") {
    if (!judgesGroupsAlike(predicate, reads) || step.keys.length === 0) return undefined;
  }
  const values = step.kind === "Project" ? step.assignments : step.kind === "Aggregate" ? step.keys : [];
  const before = inlined(predicate, values);
  const stillRead = before === predicate ? reads : freeVariables([before]);
  return assignedBy(step).some((variable) => stillRead.has(variable)) ? undefined : before;
}

/** A group may hold both `1` and `1.0`, which only a comparison treats alike. A subquery is left to run once for it. */
function judgesGroupsAlike(predicate: Expr, reads: ReadonlySet<Variable>): boolean {
  if (hasSubquery(predicate)) return false;
  if ([...reads].every(({ type }) => entityKindOf(type))) return true;
  return !mayFailAsTest(predicate) && !someNode(predicate, ({ kind }) => kind === "IsTyped");
}

/** Puts the values that are cheap to compute a second time in the place of their variables. */
function inlined(expr: Expr, assignments: readonly Assignment[]): Expr {
  const cheap = assignments.filter(({ variable, value }) => isCheap(value) && sameEntityKind(variable, value));
  return substitute(expr, new Map(cheap.map(({ variable, value }) => [variable, value])));
}

function sameEntityKind(variable: Variable, value: Expr): boolean {
  return entityKindOf(variable.type) === entityKindOf(value.type);
}

function isCheap(expr: Expr): boolean {
  if (expr.kind === "Property") return isCheap(expr.subject);
  if (expr.kind === "Call") return expr.name === "id" && expr.args[0].kind === "Variable";
  return ["Variable", "Constant", "Literal", "Parameter"].includes(expr.kind);
}
