/**
 * Two MATCH clauses as one pattern. The binder has already spelled out which relationships must differ, so merging adds
 * no such rule between the two.
 */
import { freeVariables, operandsOf, type Expr, type Variable } from "../binder/tree/bound-expression.ts";
import { foundBy } from "../binder/tree/step-flow.ts";
import type { Match } from "../binder/tree/steps.ts";
import { mayFail, stepMayFail } from "./traits.ts";

/** A larger pattern gains little, and a script of many clauses would take long to plan. */
const MOST_MERGED_VARIABLES = 48;

export function canMerge(first: Match, second: Match): boolean {
  const found = foundBy(first);
  // Which of several shortest paths is found depends on the ends that the search is given.
  const searches = [first, second].some(({ relationships }) =>
    relationships.some(({ walk }) => walk && walk.algorithm !== "dfs"),
  );
  return (
    !searches &&
    found.length + foundBy(second).length <= MOST_MERGED_VARIABLES &&
    !stepMayFail({ ...second, predicates: [] }) &&
    !second.predicates.some((predicate) => hasRiskyKey(predicate, found))
  );
}

export function merged(first: Match, second: Match): Match {
  const isNeeded = (predicate: Expr): boolean => {
    const [node] = operandsOf(predicate, "isPresent") ?? [];
    return node?.kind !== "Variable" || !first.nodes.includes(node.variable);
  };
  return {
    kind: "Match",
    nodes: [...first.nodes, ...second.nodes],
    relationships: [...first.relationships, ...second.relationships],
    paths: [...first.paths, ...second.paths],
    predicates: [...first.predicates, ...second.predicates.filter(isNeeded)],
  };
}

/**
 * Whether a seek could use the predicate with a key that reads `found` and may fail, as in `b.id = 10 / a.x`. The seek
 * might then run before the rest of the pattern that guards `a`.
 */
export function hasRiskyKey(predicate: Expr, found: readonly Variable[]): boolean {
  if (predicate.kind === "Or" || predicate.kind === "And") return predicate.args.some((arg) => hasRiskyKey(arg, found));
  if (predicate.kind !== "Operator" || predicate.args.length !== 2) return false;
  const { args } = predicate;
  return args.some((key, i) => {
    if (!mayFail(key) || mayFail(args[1 - i])) return false;
    const [inKey, inSubject] = [freeVariables([key]), [...freeVariables([args[1 - i]])]];
    return inSubject.length === 1 && !inKey.has(inSubject[0]) && found.some((variable) => inKey.has(variable));
  });
}
