/** Joins a cached plan with the literals and parameters of one run. */
import { ErrorCode, KithError } from "../../core/errors.ts";
import type { Task } from "../../core/task.ts";
import { suggestion } from "../../core/text/spelling.ts";
import { sizeOf } from "../../core/values/size.ts";
import type { Value, ValueMap } from "../../core/values/value.ts";
import type { Store } from "../../storage/store/store.ts";
import type { Command, CommandOf } from "../ast/command-ast.ts";
import type { BinderWarning } from "../binder/context/name-slips.ts";
import { LISTED_ROWS } from "../prepare/filtered-listing.ts";
import type { Linked } from "../prepare/plan-cache.ts";
import type { CompiledQuery } from "../prepare/prepare.ts";
import type { Variant } from "../prepare/variants.ts";
import { rowCount } from "../runtime/arguments.ts";
import type { RowStream } from "../runtime/procedure.ts";
import { Profile, PROFILE_COLUMNS } from "../runtime/profile.ts";
import type { QueryContext } from "../runtime/query-context.ts";
import type { Behaviour, Statement } from "../runtime/statement.ts";
import type { Database } from "./database.ts";
import { PreparedStream } from "./prepared-stream.ts";
import type { Session } from "./session.ts";
import { storedParameter, storedParameters } from "./stored-parameters.ts";

export const BATCHED = "A periodic commit";

export function mayWrite({ type, runsGivenQuery }: Statement): boolean {
  return type !== "r" || runsGivenQuery;
}

export function* openStatement(
  text: string,
  given: ValueMap,
  session: Session,
  database: Database,
  variables?: readonly string[],
): Task<Statement> {
  const { plans, store } = database;
  session.rights.requireLogin();
  const { linked, literals, wasCached } = yield* plans.lookUp(text, session, variables);
  const { body, listing, parameterNames, warnings, parsingSeconds, planningSeconds } = linked.prepared;
  const query = body.kind === "Query" ? body : undefined;
  if (query) session.isolationLevels.next = undefined;
  const { columns, type, autoCommitOnly, mayJoinTransaction, start } = !query
    ? commandBehaviour(linked, session, database)
    : listing
      ? filtering(listing, queryBehaviour(query, linked), parameterNames.indexOf(LISTED_ROWS), session, database)
      : queryBehaviour(query, linked);
  // EXPLAIN needs no parameters, but shows the plan for them if it has them all.
  const lacksParameters = query?.mode === "explain" && !parameterNames.every((name) => given.has(name));
  return {
    columns,
    type,
    autoCommitOnly,
    mayJoinTransaction,
    start: warnings.length === 0 ? start : withWarnings(start, warnings),
    text,
    literals,
    parameters: lacksParameters ? [] : parameterNames.map((name) => parameterValue(name, given, store)),
    runsGivenQuery: query?.runsGivenQuery ?? false,
    memoryLimit: query?.memoryLimit ?? Infinity,
    planBytes: linked.bytes,
    parsingSeconds: wasCached ? 0 : parsingSeconds,
    planningSeconds: wasCached ? 0 : planningSeconds,
    costEstimate: query?.cost ?? 0,
  };
}

function withWarnings(start: Behaviour["start"], warnings: readonly BinderWarning[]): Behaviour["start"] {
  return (query) => {
    for (const { code, message } of warnings) query.notify("WARNING", code, message);
    return start(query);
  };
}

function parameterValue(name: string, given: ValueMap, store: Store): Value {
  if (name === LISTED_ROWS) return [];
  const value = given.has(name) ? given.get(name) : storedParameter(store, name);
  if (value !== undefined) return value;
  const known = [...given.keys(), ...storedParameters(store).map((stored) => stored.name)];
  const remedy = suggestion(name, known, "Send it with the query.");
  throw new KithError(ErrorCode.ParameterMissing, `Parameter $${name} not provided. ${remedy}`);
}

function queryBehaviour(first: CompiledQuery, linked: Linked): Behaviour {
  const { mode, columns, type, commitsInBatches } = first;
  if (mode === "explain")
    return { columns: ["QUERY PLAN"], type: "r", start: (query) => explained(first, linked, query) };
  const autoCommitOnly = commitsInBatches ? BATCHED : undefined;
  if (mode === "profile")
    return { columns: PROFILE_COLUMNS, type, autoCommitOnly, start: (query) => profiled(first, linked, query) };
  const { variants, operands } = linked;
  if (operands || variants?.takesMeasurements)
    return { columns, type, autoCommitOnly, start: (query) => new PreparedStream(measured(first, linked, query)) };
  return {
    columns,
    type,
    autoCommitOnly,
    start: variants ? (query) => variants.choose(query).run(query) : linked.run!,
  };
}

function* variantFor(first: CompiledQuery, { variants, run }: Linked, query: QueryContext): Task<Variant> {
  return variants ? yield* variants.measureAndChoose(query) : { query: first, run: run! };
}

function* explained(first: CompiledQuery, linked: Linked, query: QueryContext): RowStream {
  const hasParameters = query.parameters.length === linked.prepared.parameterNames.length;
  const { planLines } = hasParameters ? (yield* variantFor(first, linked, query)).query : first;
  for (const line of planLines) yield [` ${line}`];
}

function* profiled(first: CompiledQuery, linked: Linked, query: QueryContext): RowStream {
  const variant = yield* variantFor(first, linked, query);
  yield* setHopsLimit(linked, query);
  const profile = (query.profile = new Profile(variant.query.planLines));
  for (const next of variant.run(query)) if (!Array.isArray(next)) yield next;
  yield* profile.rows();
}

function* measured(first: CompiledQuery, linked: Linked, query: QueryContext): Task<RowStream> {
  const { run } = yield* variantFor(first, linked, query);
  yield* setHopsLimit(linked, query);
  return run(query);
}

function* setHopsLimit(linked: Linked, query: QueryContext): Task {
  if (linked.operands) query.hopsLimit = rowCount((yield* evaluateOperands(linked, query))[0], "HOPS LIMIT");
}

function commandBehaviour(linked: Linked, session: Session, database: Database): Behaviour {
  const { instance } = session;
  const command = linked.prepared.body as Command;
  const handler = instance.statements.handlerOf(command);
  const { type, autoCommitOnly } = handler;
  const columns = typeof handler.columns === "function" ? handler.columns(command) : (handler.columns ?? []);
  function* start(query: QueryContext): RowStream {
    const operands = yield* evaluateOperands(linked, query);
    for (const row of handler.run({ command, operands, query, session, database, instance }) ?? [])
      yield Array.isArray(row) && row.length > columns.length ? row.slice(0, columns.length) : row;
  }
  return { columns, type, autoCommitOnly, mayJoinTransaction: handler.mayJoinTransaction?.(command), start };
}

/** Runs the listing first, and puts its rows in the parameter at `slot`. */
function filtering(
  command: CommandOf<"Show">,
  filter: Behaviour,
  slot: number,
  session: Session,
  database: Database,
): Behaviour {
  const { instance } = session;
  const { run, autoCommitOnly } = instance.statements.handlerOf(command);
  function* start(query: QueryContext): RowStream {
    const rows = query.parameters[slot] as Value[];
    for (const row of run({ command, operands: [], query, session, database, instance }) ?? []) {
      if (!Array.isArray(row)) yield row;
      else {
        query.hold(sizeOf(row));
        rows.push(row);
      }
    }
    yield* filter.start(query);
  }
  return { ...filter, autoCommitOnly, start };
}

function* evaluateOperands({ operands }: Linked, query: QueryContext): Task<readonly Value[]> {
  for (const next of operands?.(query) ?? []) {
    if (Array.isArray(next)) return next;
    yield next;
  }
  return [];
}
