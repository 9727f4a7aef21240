/** Calls from a query into modules. */
import { ErrorCode, KithError } from "../../core/errors.ts";
import type { Task } from "../../core/task.ts";
import { sizeOf } from "../../core/values/size.ts";
import { Kind } from "../../core/values/types.ts";
import { Subgraph, type List, type Value } from "../../core/values/value.ts";
import { DerivedGraph } from "../../core/values/virtual.ts";
import { argumentCountMessage, mayLeadWithGraph, requireArgument } from "./arguments.ts";
import { mayHoldRelationships, notOnDerived, openDerived, withRelationships } from "./derived-calls.ts";
import type { Argument, BatchOutcome, CallContext, ModuleFunction, Procedure, RowStream } from "./procedure.ts";
import type { QueryContext } from "./query-context.ts";
import { Account } from "./stores/account.ts";

export function callProcedure(
  procedure: Procedure,
  args: readonly Value[],
  memoryLimit: number,
  query: QueryContext,
): RowStream {
  const { signature } = procedure;
  const takesGraphItself = signature.args[0]?.type.kinds === Kind.Graph;
  const subgraph = args[0] instanceof Subgraph && !takesGraphItself ? args[0] : undefined;
  const complete = completeArguments(signature, subgraph ? args.slice(1) : args, query);
  if (subgraph instanceof DerivedGraph) return callOnDerived(procedure, complete, subgraph, memoryLimit, query);
  return procedure.call(complete, callContext(subgraph, memoryLimit, query));
}

export function callFunction(called: ModuleFunction, args: readonly Value[], query: QueryContext): Task<Value> {
  const { signature } = called;
  const subgraph = args[0] instanceof Subgraph && mayLeadWithGraph(signature.args) ? args[0] : undefined;
  const complete = completeArguments(signature, subgraph ? args.slice(1) : args, query);
  if (subgraph instanceof DerivedGraph) return evaluateOnDerived(called, complete, subgraph, query);
  return called.call(complete, callContext(subgraph, Infinity, query));
}

function* callOnDerived(
  procedure: Procedure,
  args: readonly Value[],
  graph: DerivedGraph,
  memoryLimit: number,
  caller: QueryContext,
): RowStream {
  const { name, writes, runsGivenQuery, columns } = procedure.signature;
  if (writes || runsGivenQuery) throw notOnDerived(`'${name}' cannot ${writes ? "write" : "run a query"}`);
  refuseRelationships(args);
  const { query, subgraph } = yield* openDerived(graph, caller);
  const converted = columns.flatMap(({ type }, column) => (mayHoldRelationships(type) ? column : []));
  try {
    for (const row of procedure.call(args, callContext(subgraph, memoryLimit, query))) {
      if (Array.isArray(row))
        for (const column of converted) row[column] = withRelationships(row[column], (id) => graph.relationshipAt(id));
      yield row;
    }
  } finally {
    query.release(query.held);
  }
}

function* evaluateOnDerived(
  called: ModuleFunction,
  args: readonly Value[],
  graph: DerivedGraph,
  caller: QueryContext,
): Task<Value> {
  refuseRelationships(args);
  const { query, subgraph } = yield* openDerived(graph, caller);
  try {
    return withRelationships(yield* called.call(args, callContext(subgraph, Infinity, query)), (id) =>
      graph.relationshipAt(id),
    );
  } finally {
    query.release(query.held);
  }
}

/** Their ids would name other relationships there. */
function refuseRelationships(args: readonly Value[]): void {
  withRelationships(args, () => {
    throw notOnDerived("A module cannot take a stored relationship");
  });
}

export function completeArguments(
  { name: callee, args: declared }: Readonly<{ name: string; args: readonly Argument[] }>,
  given: readonly Value[],
  query: QueryContext,
): Value[] {
  if (
    given.length > declared.length ||
    (given.length < declared.length && declared[given.length].default === undefined)
  ) {
    const least = declared.filter((argument) => argument.default === undefined).length;
    throw new KithError(ErrorCode.Syntax, argumentCountMessage(callee, least, declared.length));
  }
  return declared.map(({ name, type, default: fallback }, position) =>
    position < given.length ? requireArgument(given[position], { callee, name, position, type }, query) : fallback!,
  );
}

function callContext(subgraph: Subgraph | undefined, memoryLimit: number, query: QueryContext): CallContext {
  return {
    transaction: query.transaction,
    query,
    subgraph: subgraph ?? query.transaction.confinement?.subgraph,
    memoryLimit: Math.min(memoryLimit, query.memory.available),
    reportProgress: (fraction) => (query.owner.progress = fraction),
  };
}

const LARGEST_BATCH = { rows: 4096, bytes: 2 ** 20 };

/** Rows that wait for one function. Batches start at one row and double, so a LIMIT wastes at most half of the calls. */
export class CallBatch {
  readonly #account: Account;
  #argumentLists: Value[][] = [];
  #rows: List[] = [];
  #bytes = 0;
  #capacity = 1;
  #outcome: BatchOutcome = { values: [] };

  constructor(
    private readonly called: ModuleFunction,
    private readonly query: QueryContext,
  ) {
    this.#account = new Account(query);
  }

  /** True when it is time to `call`. */
  add(args: List, row: List): boolean {
    const bytes = sizeOf(args) + sizeOf(row);
    this.#account.hold(bytes);
    this.#bytes += bytes;
    this.#argumentLists.push(completeArguments(this.called.signature, args, this.query));
    return this.#rows.push(row) === this.#capacity || this.#bytes > LARGEST_BATCH.bytes;
  }

  /** Gives the rows that were added, and starts the next batch. */
  *call(): Task<readonly List[]> {
    const [rows, argumentLists] = [this.#rows, this.#argumentLists];
    const capacity = Math.min(2 * this.#capacity, LARGEST_BATCH.rows);
    if (rows.length > 0)
      this.#outcome = yield* this.called.callMany!(argumentLists, callContext(undefined, Infinity, this.query));
    this.clear();
    this.#capacity = capacity;
    return rows;
  }

  /** A failure counts only once its row is reached. */
  resultAt(index: number): Value {
    const { values, error } = this.#outcome;
    if (index >= values.length) throw error;
    return values[index];
  }

  clear(): void {
    this.#argumentLists = [];
    this.#rows = [];
    this.#bytes = 0;
    this.#capacity = 1;
    this.#account.clear();
  }
}
