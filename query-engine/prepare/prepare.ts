/** From text to a compiled statement. It is pure, and takes and gives plain data, so it runs on any thread. */
import { ErrorCode, KithError } from "../../core/errors.ts";
import type { Summary } from "../../core/values/result.ts";
import type { Value } from "../../core/values/value.ts";
import { privilegesFor } from "../access/privileges.ts";
import type { Expression, QueryStatement } from "../ast/ast.ts";
import type { Command, CommandOf, ShowSubject } from "../ast/command-ast.ts";
import type { Privilege } from "../ast/privilege.ts";
import { bindRowCount } from "../binder/clauses/projection.ts";
import type { Catalog } from "../binder/context/catalog.ts";
import { BindContext } from "../binder/context/context.ts";
import { LiteralSlots } from "../binder/context/literal-slots.ts";
import type { BinderWarning } from "../binder/context/name-slips.ts";
import { Scope } from "../binder/context/scope.ts";
import { bindExpression } from "../binder/expressions/expressions.ts";
import { bindExpressionQuery, bindStatementQuery } from "../binder/query.ts";
import type { Expr } from "../binder/tree/bound-expression.ts";
import type { Step } from "../binder/tree/steps.ts";
import { compile } from "../compiler/compile.ts";
import type { Program } from "../compiler/program.ts";
import { parse } from "../parser/parse.ts";
import { effectsOf } from "../planner/refine/effects.ts";
import type { UsedCount } from "../planner/estimates/graph-sizes.ts";
import { explain } from "../planner/explain.ts";
import type { Optimisation } from "../planner/plan/optimisations.ts";
import type { Plan } from "../planner/plan/plan.ts";
import type { Assumption, Measurements, Probe } from "../planner/plan/probe.ts";
import { Planner } from "../planner/planner.ts";
import { queryOverListing, type ListingColumns } from "./filtered-listing.ts";
import { checkStackUse } from "./stack-limits.ts";

/** Beyond this many, variables live in an array: V8 saves every local of a generator at each `yield`. */
const MOST_LOCALS = 256;

export type PrepareRequest = Readonly<{
  text: string;
  /** Parameters that are also variables, from the start of the query. */
  variables?: readonly string[];
  /** The offsets of the literals that were lifted out. */
  literalStarts: readonly number[];
  literalValues: readonly Value[];
  catalog: Catalog;
  listings?: Readonly<Record<ShowSubject, ListingColumns>>;
  disabled: readonly Optimisation[];
  /** The answers to the probes of an earlier plan of the same text. */
  measurements?: Measurements;
}>;

export type CompiledQuery = Readonly<{
  kind: "Query";
  mode: QueryStatement["mode"];
  program: Program;
  columns: readonly string[];
  type: Summary["type"];
  commitsInBatches: boolean;
  runsGivenQuery: boolean;
  memoryLimit?: number;
  cost: number;
  /** For EXPLAIN and PROFILE. */
  planLines: readonly string[];
  /** What the plan rests on. `probeOperands` gives one row: the operands of each probe in turn. */
  counts: readonly UsedCount[];
  assumptions: readonly Assumption[];
  probes: readonly Probe[];
  probeOperands?: Program;
  /** What it has taken the answers to its probes to be. */
  expected: Measurements;
}>;

export type Prepared = Readonly<{
  body: CompiledQuery | Command;
  /** The SHOW whose rows the query filters. */
  listing?: CommandOf<"Show">;
  /** Gives one row: the values of a command's expressions, or a query's HOPS LIMIT. */
  operands?: Program;
  privileges: readonly Privilege[];
  parameterNames: readonly string[];
  /** Every run of the statement gives them. */
  warnings: readonly BinderWarning[];
  /** The lifted literals on whose spelling this depends. */
  pinned: readonly number[];
  parsingSeconds: number;
  planningSeconds: number;
}>;

export function prepare(request: PrepareRequest): Prepared {
  const { text, literalStarts, literalValues, catalog, disabled } = request;
  const start = performance.now();
  const written = parse(text);
  const listing = written.kind === "Show" && written.filter ? written : undefined;
  const statement = listing ? queryOverListing(listing.filter!, request.listings![listing.subject]) : written;
  const parsed = performance.now();
  const context = new BindContext(text, catalog, new LiteralSlots(literalStarts, literalValues), bindExpressionQuery);
  const body = statement.kind === "Query" ? compileQuery(statement, context, request) : statement;
  const operands = operandsOf(statement).map((operand) => bindExpression(operand, { context, scope: new Scope() }));
  return {
    body,
    listing,
    operands: operands.length > 0 ? compileRow(operands, context, disabled) : undefined,
    privileges: [...(written.kind === "Query" ? [] : privilegesFor(written)), ...context.privileges],
    parameterNames: context.parameterNames,
    warnings: context.nameSlips.warnings,
    pinned: context.literals.pinned,
    parsingSeconds: (parsed - start) / 1000,
    planningSeconds: (performance.now() - parsed) / 1000,
  };
}

function compileQuery(statement: QueryStatement, context: BindContext, request: PrepareRequest): CompiledQuery {
  const { mode, hopsLimit, periodicCommit, memoryLimit, indexHints: hints } = statement;
  const { variables, disabled, measurements } = request;
  const { steps, columns } = bindStatementQuery(statement.query, context, variables);
  const batchSize = periodicCommit && bindBatchSize(periodicCommit, context);
  const limitsHops = hopsLimit !== undefined;
  const planner = new Planner(context, { hints, disabled, limitsHops, memoryLimit, measurements });
  steps.push({ kind: "Produce", columns: [...columns.values()] });
  let plan = planner.plan(steps);
  if (batchSize) plan = withPeriodicCommit(plan, batchSize, planner);
  // An empty graph has no statistics to estimate from.
  const showsEstimates = planner.estimates.sizes.statistics.count("node") > 0;
  const lines = mode === "run" ? [] : explain(plan, { planner, showsEstimates });
  const profileLines = new Map(lines.flatMap(({ source }, line) => (source ? [[source, line] as const] : [])));
  const program = compile(plan, {
    planner,
    usesFrame: context.variableCount > MOST_LOCALS,
    profileLines: mode === "profile" ? profileLines : undefined,
    limitsHops,
    commitsInBatches: context.commitsInBatches,
  });
  checkStackUse(program);
  const { readCount, writeCount, commitsInBatches } = context;
  const probes = measurements || limitsHops ? [] : planner.probes.wanted;
  return {
    kind: "Query",
    mode,
    program,
    columns: [...columns.keys()],
    type: writeCount === 0 ? "r" : readCount === 0 ? "w" : "rw",
    commitsInBatches,
    runsGivenQuery: context.runsGivenQuery,
    memoryLimit,
    cost: planner.cost,
    planLines: lines.map(({ text }) => text),
    counts: planner.estimates.sizes.usedCounts,
    assumptions: planner.assumptions,
    probes: probes.map(({ probe }) => probe),
    expected: planner.probes.expected,
    probeOperands:
      probes.length > 0
        ? compileRow(
            probes.flatMap(({ operands }) => operands),
            context,
            disabled,
          )
        : undefined,
  };
}

function bindBatchSize(size: Expression, context: BindContext): Expr {
  if (context.commitsInBatches) {
    throw context.error(
      size,
      "USING PERIODIC COMMIT cannot be combined with IN TRANSACTIONS. Keep one.",
      ErrorCode.Semantic,
    );
  }
  context.commitsInBatches = true;
  return bindRowCount(size, "USING PERIODIC COMMIT", context);
}

/** Counts the rows that reach the last write. A batch ends between two of them, so no row is committed in part. */
function withPeriodicCommit(plan: Plan, rows: Expr, planner: Planner): Plan {
  const lastWrite = plan.findLastIndex((operator) => !effectsOf(operator, planner).writes.isEmpty);
  return lastWrite < 0 ? plan : plan.toSpliced(lastWrite, 0, { kind: "PeriodicCommit", rows });
}

function operandsOf(statement: QueryStatement | Command): readonly Expression[] {
  switch (statement.kind) {
    case "Query":
      return statement.hopsLimit ? [statement.hopsLimit] : [];
    case "CreateIndex":
      return [statement.name, statement.index.config].map(
        (operand) => operand ?? { kind: "Literal", value: null, start: statement.start, end: statement.end },
      );
    case "DropNamedIndex":
      return [statement.name];
    case "ShowSetting":
      return [statement.setting];
    case "SetSetting":
      return [statement.setting, statement.value];
    case "SetParameter":
      return [statement.value];
    case "TerminateTransactions":
      return statement.ids;
    case "RecoverSnapshot":
      return [statement.path];
    default:
      return "operands" in statement ? statement.operands : [];
  }
}

function compileRow(values: readonly Expr[], context: BindContext, disabled: readonly Optimisation[]): Program {
  const planner = new Planner(context, {
    hints: [],
    disabled: [...disabled, "probes", "inferredLabels"],
    limitsHops: false,
  });
  const assignments = values.map((value) => ({ variable: planner.newVariable(value.type), value }));
  const steps: Step[] = [
    { kind: "Project", assignments },
    { kind: "Produce", columns: assignments.map(({ variable }) => variable) },
  ];
  const program = compile(planner.plan(steps), { planner, usesFrame: false, limitsHops: false });
  checkStackUse(program);
  return program;
}

/** V8 reports a full stack and a string that is too long as a RangeError. Only the query is to blame for those. */
export function forClient(error: unknown): unknown {
  if (!(
    error instanceof RangeError && /call stack|Invalid (string|array) length|allocation failed/.test(error.message)
  ))
    return error;
  const message = `The query is too large or nests too deeply to run (${error.message}). Split it up.`;
  return new KithError(ErrorCode.ExecutionFailed, message, { cause: error });
}
