import type { Task } from "../../core/task.ts";
import type { RowStream } from "../runtime/procedure.ts";

type Step = ReturnType<RowStream["next"]>;

/** Runs a task, and then is the stream that the task has returned. `yield*` would resume two generators for each row. */
export class PreparedStream implements RowStream {
  #stream: RowStream | undefined;

  constructor(private readonly preparation: Task<RowStream>) {}

  next(): Step {
    return this.#stream ? this.#stream.next() : this.#after(this.preparation.next());
  }

  throw(error: unknown): Step {
    return this.#stream ? this.#stream.throw(error) : this.#after(this.preparation.throw(error));
  }

  return(): Step {
    (this.#stream ?? (this.preparation as Task<unknown>)).return(undefined);
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }

  /** A task that has failed or was ended returns nothing. */
  #after(step: ReturnType<Task<RowStream | undefined>["next"]>): Step {
    if (!step.done) return step;
    this.#stream = step.value;
    return this.#stream?.next() ?? { done: true, value: undefined };
  }
}
