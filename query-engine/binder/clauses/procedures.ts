import { ErrorCode } from "../../../core/errors.ts";
import { suggestion } from "../../../core/text/spelling.ts";
import { Kind, UNKNOWN } from "../../../core/values/types.ts";
import type { CallProcedure, Name } from "../../ast/ast.ts";
import type { Column } from "../../runtime/procedure.ts";
import { whyUnavailable, type CallableShape } from "../context/catalog.ts";
import type { BindContext } from "../context/context.ts";
import { checkArguments } from "../expressions/calls.ts";
import { bindExpression, bindPredicate, type Place } from "../expressions/expressions.ts";
import { resultType } from "../expressions/virtual-entities.ts";
import { conjunctsOf, type Expr } from "../tree/bound-expression.ts";
import type { Step } from "../tree/steps.ts";

/** A `standalone` call is the whole query: it may leave out its parentheses, and yields everything by default. */
export function bindProcedureCall(clause: CallProcedure, standalone: boolean, place: Place): Step[] {
  const { context, scope } = place;
  const { name } = clause.procedure;
  const procedure = context.catalog.procedures.get(name);
  if (!procedure) throw unknownProcedure(clause.procedure, context);
  const { columns, runsGivenQuery, ignoresGraph } = procedure;
  if (procedure.writes) context.writeCount++;
  else context.readCount++;
  context.runsGivenQuery ||= runsGivenQuery;
  // What a procedure writes, and the queries that it runs, are checked as they happen.
  if (!ignoresGraph && !runsGivenQuery && !name.startsWith("mg.")) context.privileges.add("MATCH");
  const writes = procedure.writes || runsGivenQuery;

  const args = clause.args
    ? bindArguments(clause, procedure, place)
    : implicitArguments(clause, procedure, standalone, context);
  const outputs = yielded(clause, columns, standalone).map(({ column: wanted, alias }) => {
    const column = columns.findIndex((candidate) => candidate.name === wanted.name);
    if (column < 0) throw unknownColumn(name, wanted, columns, context);
    return { column, variable: context.declare(scope, alias ?? wanted, resultType(columns[column].type, context)) };
  });
  const isVoid = columns.length === 0;
  const steps: Step[] = [
    { kind: "CallProcedure", name, args, memoryLimit: clause.memoryLimit, writes, ignoresGraph, isVoid, outputs },
  ];
  if (clause.where)
    steps.push({ kind: "Filter", predicates: conjunctsOf(bindPredicate(clause.where, place, "WHERE")) });
  return steps;
}

function bindArguments(clause: CallProcedure, { args: declared }: CallableShape, place: Place): Expr[] {
  const nodes = clause.args!;
  const args = nodes.map((node) => bindExpression(node, place));
  const firstKinds = args[0]?.type.kinds ?? 0;
  // A leading graph is in no signature. When only the run can tell whether there is one, it checks the rest too.
  if (firstKinds & Kind.Graph && firstKinds & UNKNOWN.kinds & ~(Kind.Graph | Kind.Null)) return args;
  const skipped = firstKinds & Kind.Graph ? 1 : 0;
  checkArguments(clause.procedure.name, declared, args.slice(skipped), nodes.slice(skipped), clause, place.context);
  return args;
}

/** Without parentheses, each required argument is the parameter of the same name. */
function implicitArguments(
  clause: CallProcedure,
  { args }: CallableShape,
  standalone: boolean,
  context: BindContext,
): Expr[] {
  const required = args.filter(({ optional }) => !optional);
  if (required.length > 0 && !standalone) {
    throw context.error(
      clause,
      `Inside a larger query, '${clause.procedure.name}' needs its arguments in parentheses.`,
    );
  }
  return required.map(({ name }) => ({ kind: "Parameter", slot: context.parameterSlot(name), type: UNKNOWN }));
}

function yielded(
  clause: CallProcedure,
  columns: readonly Column[],
  standalone: boolean,
): readonly { column: Name; alias?: Name }[] {
  const { yields = standalone ? "*" : [], start, end } = clause;
  if (yields !== "*") return yields;
  return columns.filter(({ deprecated }) => !deprecated).map(({ name }) => ({ column: { name, start, end } }));
}

function unknownProcedure(procedure: Name, context: BindContext): Error {
  const { name } = procedure;
  const remedy = context.catalog.functions.has(name)
    ? `It is a function: use RETURN ${name}(...).`
    : (whyUnavailable(context.catalog, name) ??
      suggestion(name, context.catalog.procedures.keys(), "See CALL mg.procedures() YIELD name."));
  return context.error(procedure, `There is no procedure named '${name}'. ${remedy}`, ErrorCode.ProcedureNotFound);
}

function unknownColumn(procedure: string, wanted: Name, columns: readonly Column[], context: BindContext): Error {
  const names = columns.map(({ name }) => name);
  const remedy = suggestion(
    wanted.name,
    names,
    names.length > 0 ? `It yields ${names.join(", ")}.` : "It yields nothing, so drop the YIELD.",
  );
  return context.error(
    wanted,
    `The procedure named '${procedure}' has no result field named '${wanted.name}'. ${remedy}`,
  );
}
