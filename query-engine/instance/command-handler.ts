/** How a statement that is not a query is declared. Each family has a file, and `index.ts` gathers them. */
import { waitFor, type Pause, type Task } from "../../core/task.ts";
import type { Summary } from "../../core/values/result.ts";
import type { Value } from "../../core/values/value.ts";
import type { Command, CommandOf, ShowSubject } from "../ast/command-ast.ts";
import type { ListingColumns } from "../prepare/filtered-listing.ts";
import type { QueryContext } from "../runtime/query-context.ts";
import type { Database } from "./database.ts";
import type { Instance } from "./instance.ts";
import type { Session } from "./session.ts";

export type Invocation<Invoked extends Command = Command> = Readonly<{
  command: Invoked;
  /** The values of the command's expressions, in the order in which they are written. */
  operands: readonly Value[];
  query: QueryContext;
  session: Session;
  database: Database;
  instance: Instance;
}>;

export type Handler<Invoked extends Command = Command> = Readonly<{
  columns?: readonly string[] | ((command: Invoked) => readonly string[]);
  type: Summary["type"];
  /** Set if it cannot be part of an explicit transaction: what to call it in the refusal. */
  autoCommitOnly?: string;
  /** Whether it can all the same, in one that has changed no data. Neo4j's clients change the schema that way. */
  mayJoinTransaction?: (command: Invoked) => boolean;
  /** Gives the rows. A generator may pause between them, as a `Task` does. */
  run: (invocation: Invocation<Invoked>) => Iterable<Value[] | Pause> | void;
}>;

/** Its rows have the `details` after the `columns`. Only YIELD gives those. */
export type ShowHandler = Handler<CommandOf<"Show">> & ListingColumns;

/** Total, so a statement that the parser gains does not compile until it has a handler. */
export type Handlers = { readonly [Kind in Exclude<Command["kind"], "Show">]: Handler<CommandOf<Kind>> };

export type ShowHandlers = Readonly<Record<ShowSubject, ShowHandler>>;

export type Statements = Readonly<{
  handlerOf: (command: Command) => Handler;
  listings: Readonly<Record<ShowSubject, ListingColumns>>;
}>;

/** For a change of several steps, which the client's interruption must not leave half done. */
export function runToEnd({ instance }: Database, change: Task): Task {
  return waitFor(instance.scheduler.run(change));
}

/** Tells the client that a statement had nothing to do, or how it was taken. */
export function notify({ notifications }: QueryContext, code: string, title: string): void {
  notifications.push({ severity: "INFO", code, title, description: title });
}
