/**
 * A node that must pass `EXISTS { ... }` can be found from within that pattern, if the pattern is the narrower start:
 *
 *     MATCH (m:Post) WHERE (m)<-[:WROTE]-(:User {id: 7})      each different m of (m:Post)<-[:WROTE]-(:User {id: 7})
 */
import { listOf } from "../../../core/values/types.ts";
import { isVariable, operandsOf, type Expr, type ExprOf } from "../../binder/tree/bound-expression.ts";
import { capturesOf } from "../../binder/tree/step-flow.ts";
import type { Match } from "../../binder/tree/steps.ts";
import { isPure, mayFailOnSomeRows, stepMayFail } from "../../rewrite/traits.ts";
import { COST } from "../estimates/costs.ts";
import { labelRequiredBy } from "../patterns/conditions.ts";
import { covers, type Mask, type PatternNode, type Test } from "../patterns/pattern.ts";
import type { AccessPath } from "./access-paths.ts";
import type { Problem } from "./moves.ts";

export function semiJoinPaths(node: PatternNode, bound: Mask, problem: Problem): { test: Test; path: AccessPath }[] {
  const { pattern, planning } = problem;
  const isWorthIt = !planning.estimates.sizes.isSmall || !planning.uses("costModel");
  if (!planning.isReadOnly || !isWorthIt || !planning.uses("semiJoins") || !planning.uses("filterPushdown")) return [];
  return pattern.costlyTests.flatMap((test) => {
    const { predicate, needs } = test;
    if ((needs & node.bit) === 0n || !covers(bound | node.bit, needs) || pattern.readsPath(predicate)) return [];
    const key = nodesThatPass(predicate, node, problem);
    if (!key) return [];
    const { rows, cost } = planning.estimateSubquery(key, 1, `from ${node.variable.id} ${foundIds(key)}`);
    const path: AccessPath = {
      operators: () => [{ kind: "SeekById", variable: node.variable, by: "identity", key, many: true }],
      rows,
      cost: cost + rows * 2 * COST.built,
      isScattered: true,
      solves: [predicate],
      narrows: [],
    };
    return rows <= planning.largestHashTable ? [{ test, path }] : [];
  });
}

function foundIds({ steps: [match] }: ExprOf<"Subquery">): string {
  return (match as Match).relationships.map(({ variable }) => variable.id).join();
}

/** Undefined unless the test is a single pattern that has the node in it, and something narrower to start from. */
function nodesThatPass(
  predicate: Expr,
  { variable, bit }: PatternNode,
  { pattern }: Problem,
): ExprOf<"Subquery"> | undefined {
  if (predicate.kind !== "Subquery" || predicate.form !== "exists") return undefined;
  const [match, ...rest] = predicate.steps;
  if (
    match.kind !== "Match" ||
    !isPure(match) ||
    !rest.every((step) => step.kind === "Project" && step.assignments.length === 0)
  )
    return undefined;
  const { relationships, predicates } = match;
  const isJoined = relationships.some(({ left, right }) => left === variable || right === variable);
  const isNarrow =
    predicate.captures.length > 1 || predicates.some((test) => operandsOf(test, "equal", "isIn", "startsWith"));
  const mayFail = predicates.some(mayFailOnSomeRows) || stepMayFail({ ...match, predicates: [] });
  if (!isJoined || !isNarrow || mayFail || relationships.some(({ walk }) => walk)) return undefined;
  const labels = pattern
    .testsOn(bit)
    .flatMap((test) => (labelRequiredBy(test.predicate, variable) === undefined ? [] : test.predicate));
  const isKept = (test: Expr): boolean => !operandsOf(test, "isPresent")?.some((arg) => isVariable(arg, variable));
  const steps = [
    { ...match, nodes: [...match.nodes, variable], predicates: [...labels, ...predicates.filter(isKept)] },
  ];
  return {
    kind: "Subquery",
    form: "collect",
    steps,
    captures: capturesOf(steps),
    result: variable,
    type: listOf(variable.type),
  };
}
