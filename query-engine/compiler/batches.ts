/** Skips the rows of a batched query whose entities others have deleted. See `runtime/batches.ts`. */
import { Kind } from "../../core/values/types.ts";
import { entityKindOf } from "../binder/tree/bound-expression.ts";
import type { Operator } from "../planner/plan/plan.ts";
import type { Code } from "./code.ts";
import { tableOf } from "./scans.ts";

/** The operators that may give several rows for one, and so go on after a batch has been committed. */
export const LOOPS: ReadonlySet<Operator["kind"]> = new Set([
  "Scan",
  "SeekById",
  "SeekIndex",
  "Ends",
  "Expand",
  "ExpandVariable",
  "Unwind",
  "UnwindDistinct",
  "Load",
  "CallProcedure",
  "Optional",
  "Apply",
  "Union",
  "Choose",
  "Merge",
]);

/** `since` marks where the current plan began. */
export function emitGoneEntityFilter(code: Code, since: number): void {
  const { batches } = code;
  const scopes = [...code.outerVariables, code.live(since)];
  code.line(() => {
    const tests = scopes
      .flatMap((live) => live())
      .filter(({ variable }) => variable.type.kinds & (Kind.Node | Kind.Relationship))
      .map(({ variable, js }) =>
        entityKindOf(variable.type)
          ? `!${batches}.isGone(${tableOf(variable)}, ${js})`
          : `!${batches}.isGoneValue(${js})`,
      );
    return tests.length > 0 ? `if (${tests.join(" && ")})` : "";
  });
  code.open("");
}
