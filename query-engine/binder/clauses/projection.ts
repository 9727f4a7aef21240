/** WITH and RETURN. */
import { Kind } from "../../../core/values/types.ts";
import type { ClauseOf, Expression, Projection, Span } from "../../ast/ast.ts";
import { rowCount } from "../../runtime/arguments.ts";
import { negate } from "../../runtime/operators/index.ts";
import type { BindContext } from "../context/context.ts";
import { Scope } from "../context/scope.ts";
import { bindAs, bindExpression, bindPredicate, type Place } from "../expressions/expressions.ts";
import { conjunctsOf, type Expr, type Variable } from "../tree/bound-expression.ts";
import type { Assignment, Step } from "../tree/steps.ts";
import { containsAggregate, Grouping } from "./aggregation.ts";

type Item = Readonly<{ name: string; expression: Expression }>;

/** `scope` has the projected names, in order. */
export function bindProjection(clause: ClauseOf<"With" | "Return">, input: Place): { steps: Step[]; scope: Scope } {
  const { context } = input;
  const { projection } = clause;
  const items = nameItems(clause, input);
  const aggregating = new Set(items.filter(({ expression }) => containsAggregate(expression)));
  const grouping = aggregating.size > 0 || projection.distinct ? new Grouping(input) : undefined;
  const steps: Step[] = [{ kind: "ClauseBoundary" }];
  const variables = new Map<Item, Variable>();

  const assignments: Assignment[] = [];
  const assign = (item: Item, value: Expr): Variable => {
    const variable = value.kind === "Variable" ? value.variable : context.newVariable(value.type, item.name);
    if (value.kind !== "Variable") assignments.push({ variable, value });
    variables.set(item, variable);
    return variable;
  };
  if (grouping && aggregating.size > 0) {
    for (const item of items)
      if (!aggregating.has(item)) variables.set(item, grouping.addKey(item.expression, item.name));
    for (const item of aggregating) grouping.addImpliedKeys(item.expression);
    for (const item of aggregating) assign(item, grouping.bindAggregating(item.expression, item.name));
    steps.push(grouping.aggregateStep);
  } else {
    for (const item of items) {
      const variable = assign(item, bindExpression(item.expression, input));
      grouping?.noteKey(item.expression, variable);
    }
  }
  if (assignments.length > 0) steps.push({ kind: "Project", assignments });
  if (projection.distinct) steps.push({ kind: "Distinct", keys: [...new Set(variables.values())] });

  // ORDER BY and WHERE see the new names in front of whatever survives of the old ones.
  const both = new Scope(grouping?.scope ?? input.scope);
  const scope = new Scope(input.scope.parent);
  for (const item of items) for (const { own } of [both, scope]) own.set(item.name, variables.get(item)!);
  const placeFor = (expression: Expression): Place =>
    grouping?.placeAfter(expression, both) ?? { context, scope: both };

  steps.push(...bindOrderAndRange(projection, placeFor, context));
  if (clause.kind === "With" && clause.where) {
    steps.push({
      kind: "Filter",
      predicates: conjunctsOf(bindPredicate(clause.where, placeFor(clause.where), "WHERE")),
    });
  }
  return { steps, scope };
}

function nameItems(clause: ClauseOf<"With" | "Return">, { context, scope }: Place): Item[] {
  const { star, items } = clause.projection;
  const named = new Map<string, Expression>();
  for (const item of items) {
    const name = item.alias?.name ?? defaultName(item, clause.kind, context);
    if (named.has(name)) throw context.error(item, `Two columns are named '${name}'. Rename one with AS.`);
    named.set(name, item.expression);
  }
  const starred = star ? [...scope.own.keys()].filter((name) => !named.has(name)).sort() : [];
  if (starred.length + named.size === 0 && clause.kind === "Return" && !scope.parent) {
    throw context.error(
      clause,
      "RETURN * has no variables to return. Name a part of the pattern, or return an expression.",
    );
  }
  const { start, end } = clause;
  return [
    ...starred.map((name): Item => ({ name, expression: { kind: "Variable", name, start, end } })),
    ...Array.from(named, ([name, expression]) => ({ name, expression })),
  ];
}

function defaultName(
  item: Readonly<{ expression: Expression }> & Span,
  clause: "With" | "Return",
  context: BindContext,
): string {
  if (item.expression.kind === "Variable") return item.expression.name;
  if (clause === "With") throw context.error(item, "An expression in WITH needs a name. Add one with AS.");
  context.literals.pin(item);
  return context.text.slice(item.start, item.end);
}

function bindOrderAndRange(projection: Projection, placeFor: (key: Expression) => Place, context: BindContext): Step[] {
  const steps: Step[] = [];
  const keys = projection.orderBy.map(({ expression, descending }) => ({
    value: bindExpression(expression, placeFor(expression)),
    descending,
  }));
  if (keys.length > 0) steps.push({ kind: "OrderBy", keys });
  if (projection.skip) steps.push({ kind: "Skip", count: bindRowCount(projection.skip, "SKIP", context) });
  if (projection.limit) steps.push({ kind: "Limit", count: bindRowCount(projection.limit, "LIMIT", context) });
  return steps;
}

/** A number of rows is fixed before the first row, so it sees no variable. */
export function bindRowCount(node: Expression, user: string, context: BindContext): Expr {
  if (node.kind === "Unary" && node.operator === "-" && node.operand.kind === "Literal") {
    context.literals.pin(node);
    rowCount(negate(node.operand.value), user);
  }
  return bindAs(node, { context, scope: new Scope() }, Kind.Integer, user);
}
