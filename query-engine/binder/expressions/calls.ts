/** Function calls, and the argument checks that they share with procedures. */
import { ErrorCode } from "../../../core/errors.ts";
import { suggestion } from "../../../core/text/spelling.ts";
import { BOOLEAN, Kind, NUMBER, type ValueType } from "../../../core/values/types.ts";
import type { Expression, ExpressionOf, Span } from "../../ast/ast.ts";
import type { AggregateFunction, FunctionArgument, ScalarFunction } from "../../functions/declaration.ts";
import { findFunction, FUNCTION_FAMILIES } from "../../functions/index.ts";
import { argumentCountMessage, mayLeadWithGraph } from "../../runtime/arguments.ts";
import { whyUnavailable } from "../context/catalog.ts";
import type { BindContext } from "../context/context.ts";
import { operator, type Expr } from "../tree/bound-expression.ts";
import { bindExpression, type Place } from "./expressions.ts";
import { bindPatternExpression } from "./subquery-expressions.ts";
import { callOnAnyEntity, resultType } from "./virtual-entities.ts";

const UNSUPPORTED_FUNCTIONS = new Map([["toenum", "Enums are not supported. Use strings instead."]]);

const WIDEST_CALL = 1000;

export function aggregateCalledBy(node: Expression): AggregateFunction | undefined {
  const called = node.kind === "CountStar" ? findFunction("count") : node.kind === "Call" && findFunction(node.name);
  return called && called.kind === "aggregate" ? called : undefined;
}

export function bindCall(node: ExpressionOf<"Call" | "CountStar">, place: Place): Expr {
  const { context } = place;
  if (node.kind === "CountStar" || aggregateCalledBy(node)) {
    if (place.aggregate) return place.aggregate(node);
    throw context.error(node, "An aggregate cannot be used here. Compute it in a WITH, and use its name.");
  }
  if (node.distinct) throw context.error(node, `DISTINCT is for aggregates, and '${node.name}' is not one. Remove it.`);
  if (node.name.toLowerCase() === "exists" && node.args.length === 1) return bindExists(node.args[0], place);

  const args = node.args.map((arg) => bindExpression(arg, place));
  const builtin = findFunction(node.name);
  if (builtin?.kind === "scalar") {
    checkArguments(builtin.name, builtin.args, args, node.args, node, context, builtin);
    const call = (values: readonly Expr[]): Expr => ({
      kind: "Call",
      name: builtin.name,
      args: values,
      type: builtin.returns,
    });
    return (
      callOnAnyEntity(builtin.name, args, context, call) ??
      call(builtin.name === "coalesce" ? inGroups(args, call) : args)
    );
  }
  const declared = context.catalog.functions.get(node.name);
  if (!declared) throw unknownFunction(node, context);
  // A user's function can walk the whole graph, and a built-in one sees only its arguments.
  if (declared.batched) context.privileges.add("MATCH");
  context.callsBatchedFunctions ||= declared.batched === true;
  // The calls of a batch share one view of the graph.
  const isGraph = ((args[0]?.type.kinds ?? 0) & ~Kind.Null) === Kind.Graph;
  const skipped = isGraph && !declared.batched && mayLeadWithGraph(declared.args) ? 1 : 0;
  checkArguments(node.name, declared.args, args.slice(skipped), node.args.slice(skipped), node, context);
  return { kind: "ModuleCall", name: node.name, args, type: resultType(declared.returns, context) };
}

/** Every argument of a JavaScript call goes on the stack twice, so a wide `coalesce` becomes one of several others. */
function inGroups(args: readonly Expr[], call: (group: readonly Expr[]) => Expr): readonly Expr[] {
  if (args.length <= WIDEST_CALL) return args;
  return Array.from({ length: Math.ceil(args.length / WIDEST_CALL) }, (_, i) =>
    call(args.slice(i * WIDEST_CALL, (i + 1) * WIDEST_CALL)),
  );
}

function bindExists(argument: Expression, place: Place): Expr {
  if (argument.kind === "PatternPredicate") return bindPatternExpression(argument, place);
  return operator("isNotNull", BOOLEAN, bindExpression(argument, place));
}

function unknownFunction(node: ExpressionOf<"Call">, context: BindContext): Error {
  const unsupported = UNSUPPORTED_FUNCTIONS.get(node.name.toLowerCase());
  if (unsupported) return context.error(node, unsupported, ErrorCode.Unsupported);
  const builtins = FUNCTION_FAMILIES.flatMap(({ functions }) => functions.map(({ name }) => name));
  const remedy = context.catalog.procedures.has(node.name)
    ? `It is a procedure: use CALL ${node.name}(...) YIELD *.`
    : (whyUnavailable(context.catalog, node.name) ??
      suggestion(node.name, [...builtins, ...context.catalog.functions.keys()], "See CALL mg.functions() YIELD name."));
  return context.error(node, `Function '${node.name}' doesn't exist. ${remedy}`);
}

/** Checks what can be checked before running: the count, and types that could never fit. */
export function checkArguments(
  name: string,
  declared: readonly FunctionArgument[],
  args: readonly Expr[],
  spans: readonly Span[],
  call: Span,
  context: BindContext,
  builtin?: ScalarFunction,
): void {
  const least = declared.filter(({ optional }) => !optional).length;
  const most = builtin?.variadic ? Infinity : declared.length;
  if (args.length < least || args.length > most) throw context.error(call, argumentCountMessage(name, least, most));
  args.forEach((arg, i) => {
    const { name: argument, type } = declared[Math.min(i, declared.length - 1)];
    context.expectKinds(arg, convertibleKinds(type, !builtin), spans[i] ?? call, `Argument '${argument}' of '${name}'`);
  });
}

/** Numbers convert to each other, and for a module a node or relationship stands for its properties. */
function convertibleKinds({ kinds }: ValueType, isModule: boolean): number {
  const numbers = kinds & NUMBER.kinds ? NUMBER.kinds : 0;
  const entities = isModule && kinds & Kind.Map ? Kind.Node | Kind.Relationship : 0;
  return kinds | numbers | entities;
}
