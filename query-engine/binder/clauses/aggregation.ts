/**
 * A projection that aggregates. Its items without aggregates are the grouping keys; the others
 * are computed from the keys and from the results of the aggregate calls inside them:
 *
 *     RETURN n.city, count(*) * 2   ->   Aggregate {k = n.city; c = count(*)},  Project {c * 2}
 */
import type { Expression, ExpressionOf } from "../../ast/ast.ts";
import { Scope } from "../context/scope.ts";
import { containsNode, isSameExpression } from "../context/syntax-walk.ts";
import { aggregateCalledBy, checkArguments } from "../expressions/calls.ts";
import { bindExpression, type Place } from "../expressions/expressions.ts";
import { reference, type Expr, type Variable } from "../tree/bound-expression.ts";
import type { AggregateCall, Assignment, Step } from "../tree/steps.ts";

type Computed = Readonly<{ expression: Expression; variable: Variable }>;

export function containsAggregate(expression: Expression): boolean {
  return containsNode(expression, (node) => aggregateCalledBy(node) !== undefined);
}

/** What is left of the input rows after grouping or DISTINCT, and how later expressions find it. */
export class Grouping {
  readonly #keys: Computed[] = [];
  readonly #results: Computed[] = [];
  readonly #assignments: Assignment[] = [];
  readonly #calls: AggregateCall[] = [];
  /** The keys that are plain variables, under their old names. */
  readonly scope: Scope;

  constructor(private readonly input: Place) {
    this.scope = new Scope(input.scope.parent);
  }

  get aggregateStep(): Step {
    return { kind: "Aggregate", keys: this.#assignments, calls: this.#calls };
  }

  addKey(expression: Expression, name?: string): Variable {
    const value = bindExpression(expression, this.input);
    const variable = value.kind === "Variable" ? value.variable : this.input.context.newVariable(value.type, name);
    this.#assignments.push({ variable, value });
    this.noteKey(expression, variable);
    return variable;
  }

  noteKey(expression: Expression, variable: Variable): void {
    if (expression.kind === "Variable") this.scope.own.set(expression.name, variable);
    else this.#keys.push({ expression, variable });
  }

  /** In `{name: n.name, total: count(*)}` the entries beside the aggregate are keys too. */
  addImpliedKeys(expression: Expression): void {
    for (const part of independentParts(expression)) {
      if (containsAggregate(part)) this.addImpliedKeys(part);
      else if (containsNode(part, ({ kind }) => READS_ROW.includes(kind))) this.addKey(part);
    }
  }

  /** Binds an item that has aggregates in it. */
  bindAggregating(expression: Expression, name: string): Expr {
    return bindExpression(expression, {
      ...this.placeAfter(expression, this.scope),
      aggregate: (call) =>
        this.#find(this.#results, call) ?? this.#addCall(call, call === expression ? name : undefined),
    });
  }

  /** The place for an expression that may use only what the grouping has computed. */
  placeAfter(whole: Expression, scope: Scope): Place {
    // Beside an aggregate, `a + b + count(*)` must not depend on how the sum happens to nest.
    const onlySimpleKeys = containsAggregate(whole);
    const { context } = this.input;
    return {
      context,
      scope,
      substitute: (node, inner) => {
        if (node.kind === "Variable") return this.#rejectLost(node, inner);
        const implied = this.#keys.find(({ expression }) => expression === node);
        if (implied) return reference(context.noteReference(implied.variable));
        if ((onlySimpleKeys && node.kind !== "Property") || isShadowed(node, inner, scope)) return undefined;
        return this.#find(this.#keys, node);
      },
      aggregate: (call) => {
        const found = this.#find(this.#results, call);
        if (found) return found;
        throw context.error(
          call,
          "This aggregate is not among the projected items. Add it to them, and sort by its name.",
        );
      },
    };
  }

  #rejectLost(node: ExpressionOf<"Variable">, scope: Scope): undefined {
    if (scope.find(node.name) || !this.input.scope.find(node.name)) return undefined;
    const cause = `Variable '${node.name}' has no single value once rows are grouped by an aggregate or DISTINCT.`;
    throw this.input.context.error(node, `${cause} Project what you need of it as an item of its own.`);
  }

  #find(candidates: readonly Computed[], node: Expression): Expr | undefined {
    const { context } = this.input;
    const found = candidates.find(({ expression }) => isSameExpression(expression, node, context.literals));
    return found && reference(context.noteReference(found.variable));
  }

  #addCall(call: ExpressionOf<"Call" | "CountStar">, alias?: string): Expr {
    const { context } = this.input;
    const { name, args: declared, returns } = aggregateCalledBy(call)!;
    const args = call.kind === "Call" ? call.args.map((arg) => bindExpression(arg, this.input)) : [];
    if (call.kind === "Call") checkArguments(name, declared, args, call.args, call, context);
    context.derivesGraphs ||= name === "derive";
    const variable = context.newVariable(returns, alias);
    this.#calls.push({ variable, name, args, distinct: call.kind === "Call" && call.distinct });
    this.#results.push({ expression: call, variable });
    return reference(variable);
  }
}

const READS_ROW: readonly Expression["kind"][] = ["Variable", "PatternComprehension", "PatternPredicate", "Subquery"];

function independentParts(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "List":
      return expression.items;
    case "Map":
      return expression.entries.map(({ value }) => value);
    case "MapProjection":
      return [
        expression.subject,
        ...expression.items.flatMap((item) => (item !== "*" && item.value ? [item.value] : [])),
      ];
    case "Call":
      return aggregateCalledBy(expression) ? [] : expression.args;
    default:
      return [];
  }
}

/** Whether the expression mentions a name that a comprehension around it has declared. */
function isShadowed(expression: Expression, inner: Scope, outer: Scope): boolean {
  if (inner === outer) return false;
  return containsNode(
    expression,
    (node) => node.kind === "Variable" && inner.find(node.name) !== outer.find(node.name),
  );
}
