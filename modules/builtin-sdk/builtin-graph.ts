import type { Task } from "../../core/task.ts";
import type { TextFile } from "../../query-engine/files/text-file.ts";
import type { QueryContext, QueryOwner } from "../../query-engine/runtime/query-context.ts";
import type { Holder } from "../../query-engine/runtime/stores/account.ts";
import type { Csr } from "../algorithms/csr.ts";
import type { MemoryBudget } from "../algorithms/memory-budget.ts";
import type { Listing } from "../loading/listing.ts";
import type { UserModules } from "../loading/user-modules.ts";
import type { BuiltCsr, CsrRequest } from "../runtime/csr/request.ts";
import type { JobName, JobOptions, JobResult } from "../runtime/pool/jobs.ts";
import type { GraphView } from "../runtime/view/graph-view.ts";
import type { IndexView } from "../runtime/view/index-view.ts";

export type Identified = Readonly<{ id: number }>;

export type LoadedModules = Readonly<{ listing: Listing; users: UserModules | undefined }>;

/** A built-in reads through `reader` and writes through the view's methods, which check its rights. */
export type BuiltinView = Omit<GraphView, "transaction">;

/** The transaction of the client who made the call. */
export type Caller = Pick<QueryOwner, "rights" | "files">;

/**
 * The seam for built-in procedures and functions: all that one call may use of the engine.
 *
 *     *run(graph: BuiltinGraph) {
 *       const { csr, ids } = yield* graph.csr();
 *       const { groupOf } = yield* graph.compute("weakComponents", csr, {});
 *       for (let i = 0; i < ids.length; i++) yield { id: ids[i], component: groupOf[i] };
 *     }
 *
 * A built-in runs on the engine thread, so it has two duties:
 *
 * - It shares the thread. It runs each task with `yield*`, and a loop of its own yields whenever `shouldPause` says so.
 * - It counts its memory. It takes arrays from `memory`, and calls `reserve` before it builds large values.
 *
 * In return it obeys transactions, `project()` graphs, memory limits, timeouts and TERMINATE. A call that is stopped
 * unwinds from the `yield` at which it stands, which also cancels its work on other threads.
 */
export interface BuiltinGraph {
  /** Reads and writes single nodes and relationships. */
  readonly view: BuiltinView;
  /** Searches vector and text indexes, and lists all. */
  readonly indexes: IndexView;
  /** The graph as compressed sparse rows. It counts against the call's memory limit, whether it was cached or not. */
  csr(request?: CsrRequest): Task<BuiltCsr>;
  /** The CSR of the given entities. A node counts once, and a relationship each time, unless an end is not among the nodes. */
  csrOf(nodes: readonly Identified[], relationships: readonly Identified[], request?: CsrRequest): Task<BuiltCsr>;
  /** Runs a kernel on a worker thread, or in place when the graph is tiny. */
  compute<Name extends JobName>(name: Name, graph: Csr, options: JobOptions<Name>): Task<JobResult<Name>>;
  /** Runs a kernel once for each set of options, on as many workers as there are. Each run has an equal share of the memory. */
  computeAll<Name extends JobName>(
    name: Name,
    graph: Csr,
    optionSets: readonly JobOptions<Name>[],
  ): Task<JobResult<Name>[]>;

  /** The call's memory limit. Whatever grows with the graph comes from it. */
  readonly memory: MemoryBudget;
  /** Lets a table of values, such as a `KeyTable`, draw on the call's memory. */
  readonly account: Holder;
  /** Counts values on the heap against the call's limit, and the query's. Call it before building them. */
  reserve(bytes: number): void;
  /** `itemBytes` is what each element takes besides its slot. */
  buildList<Item>(length: number, itemBytes: number, itemAt: (index: number) => Item): Task<Item[]>;
  /** Without repeats, in order of first appearance. */
  distinct<Entity extends Identified>(entities: readonly Entity[]): Task<Entity[]>;

  /** Counts turns of a loop, and is true when it is time to `yield`. */
  shouldPause(turns?: number): boolean;
  /** The query's own counts of work and memory, for what a helper process does and holds on its behalf. */
  readonly queryCosts: Pick<QueryContext, "fuel" | "refuel" | "hold" | "release">;
  /** From 0 to 1, for work that is not done through `compute`. */
  reportProgress(fraction: number): void;
  /** Adds a warning to the query's result. */
  warn(code: string, message: string): void;

  readonly caller: Caller;
  /** Opens a path or URL, if the caller may read it. With `content`, the path is only a name. Close it when done. */
  openFile(path: string, encoding?: string, content?: FileContent): Task<TextFile>;
  readonly modules: LoadedModules;
}

type FileContent = Extract<Parameters<typeof TextFile.at>[0], { content: unknown }>["content"];
