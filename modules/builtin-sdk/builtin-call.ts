/** Turns a declaration into what the engine calls on its own thread. */
import { ErrorCode, KithError } from "../../core/errors.ts";
import { formatBytes } from "../../core/memory/memory-errors.ts";
import type { Task } from "../../core/task.ts";
import type { Value } from "../../core/values/value.ts";
import type { CallContext, ModuleFunction, Procedure } from "../../query-engine/runtime/procedure.ts";
import { OverBudget } from "../algorithms/memory-budget.ts";
import { documentationOf, type Documentation } from "../runtime/signatures/documentation.ts";
import { functionSignature, procedureSignature } from "../runtime/signatures/signature.ts";
import { argumentReader, resultWriter } from "../runtime/signatures/values.ts";
import { TypedNames } from "../runtime/view/typed-names.ts";
import type { FunctionDeclaration, ProcedureDeclaration } from "../sdk/declarations.ts";
import type { EngineGraph } from "./engine-graph.ts";
import { RowBlock } from "./row-block.ts";

type OpenGraph = (context: CallContext) => EngineGraph;

export function builtinProcedure(
  name: string,
  declaration: ProcedureDeclaration<EngineGraph>,
  open: OpenGraph,
): Procedure & Documentation {
  const signature = procedureSignature(name, declaration);
  const readArguments = argumentReader(name, declaration.args);
  const columns = signature.columns.map((column) => column.name);
  const writers = signature.columns.map((column) => resultWriter(`The column '${column.name}'`, column.type));
  return {
    ...documentationOf(declaration),
    signature,
    *call(args, context) {
      const graph = open(context);
      try {
        graph.mayWrite = signature.writes || signature.runsGivenQuery === true;
        graph.typedNames = new TypedNames(signature.args, args);
        const rows = declaration.run(graph, readArguments(args)) ?? [];
        if (!(Symbol.iterator in rows)) throw new Error(`${name} is built in, so it must wait with yield*, not await.`);
        for (const row of rows) {
          graph.memory.repay();
          if (row === undefined || row instanceof Promise) {
            yield row;
            continue;
          }
          // A LIMIT may close the stream at any row, so the check cannot wait for the end.
          if (graph.hasNotedNames) yield* graph.view.warnings.checkNoted();
          if (row instanceof RowBlock) {
            const { count, isKept } = row;
            // Each of the first columns has a call of its own, which V8 can then inline.
            const [first, second, ...rest] = columns.map((name) => row.columns[name]);
            for (let index = 0; index < count; index++) {
              if (isKept?.(index) === false) {
                yield;
                continue;
              }
              const values = second ? [first(index), second(index)] : [first(index)];
              for (let i = 0; i < rest.length; i++) values.push(rest[i](index));
              yield values;
            }
            continue;
          }
          const values = new Array<Value>(columns.length);
          for (let i = 0; i < columns.length; i++) values[i] = writers[i](row[columns[i]]);
          yield values;
        }
        if (graph.hasNotedNames) yield* graph.view.warnings.checkNoted();
      } catch (error) {
        throw forClient(error, `${name}: `);
      } finally {
        graph.memory.close();
      }
    },
  };
}

export function builtinFunction(
  name: string,
  declaration: FunctionDeclaration<EngineGraph>,
  open: OpenGraph,
): ModuleFunction & Documentation {
  const signature = functionSignature(name, declaration);
  const readArguments = argumentReader(name, declaration.args);
  const write = resultWriter(`The result of '${name}'`, declaration.returns);
  return {
    ...documentationOf(declaration),
    signature,
    *call(args, context) {
      const graph = open(context);
      try {
        graph.typedNames = new TypedNames(signature.args, args);
        const result = declaration.run(readArguments(args), graph);
        const value = write("isSliced" in declaration ? yield* result as Task<unknown> : result);
        if (graph.hasNotedNames) yield* graph.view.warnings.checkNoted();
        return value;
      } catch (error) {
        throw forClient(error, "");
      } finally {
        graph.memory.close();
      }
    },
  };
}

function forClient(error: unknown, prefix: string): unknown {
  if (error instanceof OverBudget) {
    const { requested, used, limit } = error.overdraft;
    return new KithError(
      ErrorCode.MemoryLimit,
      `Memory limit exceeded! ${prefix}${formatBytes(requested)} more would make ${formatBytes(used)}, and the ` +
        `limit is ${formatBytes(limit)}. Raise the limit, or call it on a smaller project() graph.`,
    );
  }
  const isOwnFailure = error instanceof KithError && error.code === ErrorCode.ProcedureFailed;
  return isOwnFailure ? new KithError(error.code, prefix + error.message, { cause: error }) : error;
}
