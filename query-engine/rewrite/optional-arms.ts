/**
 * The OPTIONAL MATCH clauses just before an aggregate are the arms of a star, and their rows multiply. The product is
 * not made where the aggregate does not need it:
 *
 * - An arm that is only counted becomes `COUNT { }`, and each row is weighted by that.
 * - If the aggregate ignores repeats, each arm gets rows of its own, in which the other arms are null.
 */
import { BOOLEAN, INTEGER, listOf } from "../../core/values/types.ts";
import {
  constant,
  entityKindOf,
  freeVariables,
  operator,
  reference,
  type Expr,
  type Variable,
} from "../binder/tree/bound-expression.ts";
import { capturesOf, foundBy, readsOf } from "../binder/tree/step-flow.ts";
import type { AggregateCall, Step, StepOf } from "../binder/tree/steps.ts";
import { isNullWith } from "./nulls.ts";
import type { RewriteContext } from "./rewrites.ts";
import { ignoresRepeats, isPure, takesWeight } from "./traits.ts";

type Arm = StepOf<"Optional">;
type Aggregate = StepOf<"Aggregate">;

export function withOptionalArms(given: readonly Step[], context: RewriteContext): readonly Step[] {
  const steps: Step[] = [];
  for (const step of given) {
    if (step.kind !== "Aggregate" || !isPure(step)) {
      steps.push(step);
      continue;
    }
    const arms: Arm[] = [];
    for (let last; (last = steps.at(-1))?.kind === "Optional" && isPure(last); steps.pop()) arms.unshift(last);
    const aggregate = context.uses("simplerExpressions") ? countingRows(step, steps) : step;
    if (aggregate.calls.every(ignoresRepeats))
      steps.push(...(context.uses("separateOptionals") ? separated(arms, aggregate, context) : arms), aggregate);
    else if (aggregate.calls.every(takesWeight) && context.uses("countedOptionals"))
      steps.push(...counted(arms, aggregate, context));
    else steps.push(...arms, aggregate);
  }
  return steps;
}

/** What a call counts, if it is the plain count of a node or a relationship. */
function countedEntity({ name, distinct, args: [arg] }: AggregateCall): Variable | undefined {
  return name === "count" && !distinct && arg?.kind === "Variable" && entityKindOf(arg.type) ? arg.variable : undefined;
}

/** What a MATCH finds is never null, so counting it is counting rows. */
function countingRows(aggregate: Aggregate, before: readonly Step[]): Aggregate {
  const found = before.flatMap((step) => (step.kind === "Match" ? foundBy(step) : []));
  const isFound = ({ name, distinct, args: [arg] }: AggregateCall): boolean =>
    name === "count" && !distinct && arg?.kind === "Variable" && found.includes(arg.variable);
  return { ...aggregate, calls: aggregate.calls.map((call) => (isFound(call) ? { ...call, args: [] } : call)) };
}

function counted(arms: readonly Arm[], given: Aggregate, context: RewriteContext): Step[] {
  let { calls } = given;
  const kept: Arm[] = [];
  const counts: Step[] = [];
  const factors: Expr[] = [];
  for (const arm of arms.toReversed()) {
    const [{ body, outputs }, match] = [arm, arm.body.at(-1)];
    const found = match?.kind === "Match" ? foundBy(match) : [];
    const countsArm = (call: AggregateCall): boolean => found.includes(countedEntity(call)!);
    const reads = readsOf([...kept, ...counts, { ...given, calls: calls.filter((call) => !countsArm(call)) }]);
    if (outputs.some((variable) => reads.has(variable))) {
      kept.unshift(arm);
      continue;
    }
    const variable = context.newVariable(INTEGER);
    const value: Expr = { kind: "Subquery", form: "count", steps: body, captures: capturesOf(body), type: INTEGER };
    counts.unshift({ kind: "Project", assignments: [{ variable, value }] });
    const ifAny = (otherwise: Expr): Expr => {
      const when = operator("greater", BOOLEAN, reference(variable), constant(0));
      return { kind: "Case", branches: [{ when, then: reference(variable) }], otherwise, type: INTEGER };
    };
    calls = calls.map((call) => (countsArm(call) ? { ...call, args: [ifAny(constant(null))] } : call));
    factors.push(ifAny(constant(1)));
  }
  if (factors.length === 0) return [...arms, given];
  const weight = context.newVariable(INTEGER);
  const value = factors.reduce((product, factor) => operator("multiply", INTEGER, product, factor));
  return [
    ...kept,
    ...counts,
    { kind: "Project", assignments: [{ variable: weight, value }] },
    { ...given, calls, weight },
  ];
}

/** An arm that reads another belongs to its group. Each group gets one turn, and the others then match nothing. */
function separated(arms: readonly Arm[], { keys, calls }: Aggregate, context: RewriteContext): readonly Step[] {
  let groups: Arm[][] = [];
  for (const arm of arms) {
    const reads = readsOf([arm]);
    const joined = groups.filter((group) => outputsOf(group).some((variable) => reads.has(variable)));
    groups = [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), arm]];
  }
  const inKeys = freeVariables(keys.map(({ value }) => value));
  const separable = groups.filter((group) => {
    const outputs = outputsOf(group);
    const others = outputsOf(arms).filter((variable) => !outputs.includes(variable));
    const skipsNullRows = ({ args }: AggregateCall): boolean => {
      const reads = freeVariables(args);
      if (!outputs.some((variable) => reads.has(variable))) return true;
      return isNullWith(args[0], outputs) && !others.some((variable) => reads.has(variable));
    };
    return !outputs.some((variable) => inKeys.has(variable)) && calls.every(skipsNullRows);
  });
  if (separable.length < 2) return arms;
  const turn = context.newVariable(INTEGER);
  const list: Expr = { kind: "Constant", value: separable.map((_, i) => i), type: listOf(INTEGER) };
  const inTurn = (arm: Arm, i: number): Arm => {
    const predicates = [operator("equal", BOOLEAN, reference(turn), constant(i))];
    return { ...arm, body: [{ kind: "Filter", predicates }, ...arm.body] };
  };
  return [
    ...arms.filter((arm) => !separable.flat().includes(arm)),
    { kind: "Unwind", list, variable: turn },
    ...separable.flatMap((group, i) => group.map((arm) => inTurn(arm, i))),
  ];
}

function outputsOf(arms: readonly Arm[]): Variable[] {
  return arms.flatMap(({ outputs }) => outputs);
}
