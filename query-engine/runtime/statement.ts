/** A statement that is ready to run: a plan, with the literals and parameters of one run. */
import type { Summary } from "../../core/values/result.ts";
import type { Value } from "../../core/values/value.ts";
import type { RowStream } from "./procedure.ts";
import type { QueryContext } from "./query-context.ts";

export type Behaviour = Readonly<{
  columns: readonly string[];
  type: Summary["type"];
  /** Set if it cannot be part of an explicit transaction: what to call it in the refusal. */
  autoCommitOnly?: string;
  /** Set if it can all the same, in one that has changed no data. */
  mayJoinTransaction?: boolean;
  start: (query: QueryContext) => RowStream;
}>;

export type Statement = Behaviour &
  Pick<Summary, "parsingSeconds" | "planningSeconds" | "costEstimate"> &
  Readonly<{
    text: string;
    literals: readonly Value[];
    parameters: readonly Value[];
    memoryLimit: number;
    /** Of its plan, which it keeps alive even if the cache does not. */
    planBytes: number;
    runsGivenQuery: boolean;
  }>;
