/**
 * Calls a function in another process for many rows at a time. The loops so far become an inner generator
 * that gathers rows, and pauses whenever it has enough:
 *
 *     function* gather() { for (each row) if (batch.add([arguments], [variables])) yield true; }
 *     for (each time it pauses, and once at its end) for (each row of the batch) { restore the variables; ...
 *
 * The row restored last is the one at which the generator paused, so it finds its variables as it left them.
 */
import type { OperatorOf } from "../planner/plan/plan.ts";
import type { Code } from "./code.ts";
import { emitList } from "./expressions.ts";
import { operatorStore } from "./rows.ts";
import type { Resume, Segment } from "./segment.ts";

export function emitBatchCall({ call, variable }: OperatorOf<"BatchCall">, code: Code, segment: Segment): Resume {
  const called = code.constant({ kind: "function", name: call.name });
  const batch = operatorStore(`new ${code.runtime("CallBatch")}(${called}, q)`, code, segment);
  const args = code.stash(emitList(call.args, code));
  const carried = code.carried(segment.since);
  code.line(() => `if (${batch}.add(${args}, [${carried().map(({ save }) => save)}])) yield true;`);
  const gather = code.fresh("gather");
  segment.wrapper.opening.push(`function* ${gather}() {`);
  segment.wrapper.closing.push("yield true; }");
  return () => {
    const [signal, index] = [code.fresh("signal"), code.fresh("i")];
    code.open(`for (const ${signal} of ${gather}())`);
    code.line(`if (${signal} !== true) { yield ${signal}; continue; }`);
    const rows = code.stash(`yield* ${batch}.call()`);
    code.loop(`for (let ${index} = 0; ${index} < ${rows}.length; ${index}++)`);
    code.line(() =>
      carried()
        .map(({ target }, i) => `${target} = ${rows}[${index}][${i}];`)
        .join(" "),
    );
    code.assign(variable, `${batch}.resultAt(${index})`);
    code.batchedResults.set(call, variable);
  };
}
