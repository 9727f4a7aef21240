/**
 * Where only distinct results count, a path that reaches a node a second time can stop there. So the ends of k hops cost
 * about k passes over the relationships, however many paths there are:
 *
 *     Expand (a)-[r]->(b), Expand (b)-[s]->(c), Filter {r <> s}, Distinct {c}
 *                        ^ PrunePaths (b) after [r]                 ^ PrunePaths (c)
 *
 * The earlier path may have used a relationship that the rest of the pattern needs, so the pruner is told of those.
 */
import { freeVariables, reference, type Variable } from "../../binder/tree/bound-expression.ts";
import { ignoresRepeats, isRepeatable, uniquenessPair } from "../../rewrite/traits.ts";
import { LONGEST_PRUNED_TRAIL } from "../../runtime/walks/trail-pruner.ts";
import { isHop, startOfRun, variablesBoundBy, type Hop } from "./dataflow.ts";
import { expressionsOf, type Operator, type Plan } from "../plan/plan.ts";

export function withPathPruning(plan: Plan): Plan {
  for (let end = plan.length - 1; end > 0; end--) {
    const last = plan[end];
    if (last.kind !== "Distinct" && !(last.kind === "Aggregate" && last.calls.every(ignoresRepeats))) continue;
    const start = startOfRun(plan, end);
    const run = plan.slice(start, end + 1);
    if (run.flatMap(expressionsOf).every(isRepeatable)) plan = plan.toSpliced(start, run.length, ...pruned(run));
    end = start;
  }
  return plan;
}

function pruned(given: Plan): Plan {
  const hopCount = given.filter(isHop).length;
  const run = hopCount > 1 ? given.flatMap(withUniquenessFirst) : given;
  return run.flatMap((operator, at): Operator[] => {
    const [before, after] = [run.slice(0, at + 1), run.slice(at + 1)];
    if (operator.kind === "ExpandVariable") return [{ ...operator, endsOnly: needsOnlyEnds(operator, after) }];
    const hop = operator.kind === "Filter" && operator.predicates.every(uniquenessPair) ? run[at - 1] : operator;
    const waitsForFilter = after[0]?.kind === "Filter" && after[0].predicates.every(uniquenessPair);
    if (hopCount < 2 || hop?.kind !== "Expand" || hop.into || waitsForFilter) return [operator];
    return [operator, ...prunerFor(hop.to, before, after)];
  });
}

/** The other predicates can then follow the pruner, and see each node once. */
function withUniquenessFirst(operator: Operator): Operator[] {
  if (operator.kind !== "Filter") return [operator];
  const parts = [
    operator.predicates.filter(uniquenessPair),
    operator.predicates.filter((predicate) => !uniquenessPair(predicate)),
  ];
  return parts.filter((predicates) => predicates.length > 0).map((predicates) => ({ ...operator, predicates }));
}

function readsOf(operator: Operator): Variable[] {
  const ends = isHop(operator) ? [operator.from, ...(operator.into ? [operator.to] : [])] : [];
  return [
    ...ends,
    ...freeVariables(operator.kind === "Distinct" ? operator.keys.map(reference) : expressionsOf(operator)),
  ];
}

function needsOnlyEnds({ walk, relationship }: Extract<Hop, { kind: "ExpandVariable" }>, after: Plan): boolean {
  return (
    walk.algorithm === "dfs" &&
    !walk.filters.some(({ path, weight }) => path || weight) &&
    !after.flatMap(readsOf).includes(relationship)
  );
}

function prunerFor(node: Variable, before: Plan, after: Plan): Operator[] {
  const hopsIn = (plan: Plan): Map<Variable, Hop> => new Map(plan.filter(isHop).map((hop) => [hop.relationship, hop]));
  const [earlier, later] = [hopsIn(before), hopsIn(after)];
  /** For each earlier relationship, the later ones that must differ from it. */
  const rivals = new Map<Variable, Variable[]>();
  const live = new Set<Variable>();
  for (const operator of after) {
    const parts =
      operator.kind === "Filter"
        ? operator.predicates.map((predicate): Operator => ({ kind: "Filter", predicates: [predicate] }))
        : [operator];
    for (const part of parts) {
      const pair = part.kind === "Filter" ? uniquenessPair(part.predicates[0]) : undefined;
      const [used, needed] = [earlier, later].map((hops) => pair?.find((variable) => hops.has(variable)));
      if (used && needed) rivals.set(used, [...(rivals.get(used) ?? []), needed]);
      else for (const variable of readsOf(part)) live.add(variable);
    }
  }
  // The last operator may bind a key to the variable that it reads.
  for (const variable of after.slice(0, -1).flatMap(variablesBoundBy)) live.delete(variable);
  if (!live.delete(node) || before.flatMap(variablesBoundBy).some((variable) => live.has(variable))) return [];

  // The pruner takes every earlier relationship to be barred from every later hop.
  const contested = new Set([...rivals.values()].flat());
  const barsAll = [...rivals].every(([used, own]) =>
    [...contested].every((needed) => own.includes(needed) || !mayMeet(earlier.get(used)!, later.get(needed)!)),
  );
  if (!barsAll || rivals.size + contested.size > LONGEST_PRUNED_TRAIL) return [];
  return [{ kind: "PrunePaths", node, trail: [...rivals.keys()], remaining: contested.size, context: [...live] }];
}

function mayMeet({ types: some }: Hop, { types: others }: Hop): boolean {
  const isOpen = [some, others].some((types) => types.length === 0 || types.some((type) => typeof type !== "string"));
  return isOpen || some.some((type) => others.includes(type));
}
