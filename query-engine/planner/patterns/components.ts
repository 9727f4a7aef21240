/** A script may match thousands of unrelated nodes in one clause. Such a pattern is solved a component at a time. */
import { freeVariables, type Expr, type Variable } from "../../binder/tree/bound-expression.ts";
import { foundBy, foundWith, inputsOf } from "../../binder/tree/step-flow.ts";
import type { Assignment, Match, PatternRelationship } from "../../binder/tree/steps.ts";
import { isVolatile } from "../../rewrite/traits.ts";

const MOST_NODES_SEARCHED_TOGETHER = 48;

type Part = {
  kind: "Match";
  nodes: Variable[];
  relationships: PatternRelationship[];
  paths: Assignment[];
  predicates: Expr[];
};

export function componentsOf(match: Match): Match[] {
  if (match.nodes.length <= MOST_NODES_SEARCHED_TOGETHER) return [match];
  const parents = new Map(foundBy(match).map((variable) => [variable, variable]));
  const rootOf = (variable: Variable): Variable => {
    while (parents.get(variable) !== variable) {
      parents.set(variable, parents.get(parents.get(variable)!)!);
      variable = parents.get(variable)!;
    }
    return variable;
  };
  /** Gives one of the pattern's own variables among them, if there is any. */
  const unite = (variables: Iterable<Variable>): Variable | undefined => {
    const own = [...variables].filter((variable) => parents.has(variable));
    for (const variable of own) parents.set(rootOf(variable), rootOf(own[0]));
    return own.at(0);
  };
  for (const each of match.relationships)
    unite([...foundWith(each), each.left, each.right, ...freeVariables(inputsOf(each))]);
  for (const { variable, value } of match.paths) unite([variable, ...freeVariables([value])]);
  const owners = match.predicates.map((predicate) => unite(freeVariables([predicate])));

  const newPart = (): Part => ({ kind: "Match", nodes: [], relationships: [], paths: [], predicates: [] });
  const [first, last, parts] = [newPart(), newPart(), new Map<Variable, Part>()];
  const partOf = (variable: Variable): Part =>
    parts.get(rootOf(variable)) ?? parts.set(rootOf(variable), newPart()).get(rootOf(variable))!;
  for (const node of match.nodes) partOf(node).nodes.push(node);
  for (const relationship of match.relationships) partOf(relationship.variable).relationships.push(relationship);
  for (const path of match.paths) partOf(path.variable).paths.push(path);
  match.predicates.forEach((predicate, i) => {
    const owner = owners[i];
    (isVolatile(predicate) ? last : owner ? partOf(owner) : first).predicates.push(predicate);
  });
  return [first, ...parts.values(), last];
}
