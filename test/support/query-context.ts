import { runNow } from "../../core/task.ts";
import { QueryMemory } from "../../query-engine/memory/query-memory.ts";
import { QueryContext } from "../../query-engine/runtime/query-context.ts";
import { Store } from "../../storage/store/store.ts";
import { accountOn } from "./memory.ts";

/** The `q` of generated code, on an empty graph. With a `sliceEnd` of 0, it pauses wherever it can. */
export function openQuery({ parameters = [], memoryLimit = Infinity, sliceEnd = Infinity } = {}) {
  const owner = { transaction: new Store(runNow).begin(), scheduler: { sliceEnd }, options: {} };
  return new QueryContext(owner, new QueryMemory(accountOn(), memoryLimit), [], parameters);
}

/** The result of a call that may have deferred its work. */
export const finished = (query, result) => (query.deferred ? query.finishDeferred() : result);
