import type { Task } from "../../core/task.ts";
import { Subgraph } from "../../core/values/value.ts";
import { TextFile } from "../../query-engine/files/text-file.ts";
import { reserveList } from "../../query-engine/runtime/operators/allocation.ts";
import type { CallContext } from "../../query-engine/runtime/procedure.ts";
import type { Holder } from "../../query-engine/runtime/stores/account.ts";
import { KeyTable } from "../../query-engine/runtime/stores/key-table.ts";
import type { Csr } from "../algorithms/csr.ts";
import { buildGraphCsr } from "../runtime/csr/build-csr.ts";
import { CsrCache } from "../runtime/csr/csr-cache.ts";
import type { BuiltCsr, CsrRequest } from "../runtime/csr/request.ts";
import { CallMemory } from "../runtime/memory/call-memory.ts";
import { isTiny, runKernel, type JobName, type JobOptions, type JobResult } from "../runtime/pool/jobs.ts";
import type { WorkerPool } from "../runtime/pool/worker-pool.ts";
import { GraphView } from "../runtime/view/graph-view.ts";
import { IndexView } from "../runtime/view/index-view.ts";
import type { TypedNames } from "../runtime/view/typed-names.ts";
import type { Declaration } from "../sdk/declarations.ts";
import type { BuiltinGraph, Caller, Identified, LoadedModules } from "./builtin-graph.ts";

export type CatalogEntry = Readonly<{
  /** With its module. */
  name: string;
  signature: string;
  declaration: Declaration<never>;
}>;

export type Services = Readonly<{ modules: LoadedModules; pool: WorkerPool }>;

/** Implements `BuiltinGraph` for one call. */
export class EngineGraph implements BuiltinGraph {
  readonly memory: CallMemory;
  /** Set for a write procedure, before `view` is first used. */
  mayWrite = false;
  /** The names in the call's arguments. Set before `view` is first used. */
  typedNames: TypedNames | undefined;
  #view: GraphView | undefined;

  constructor(
    private readonly context: CallContext,
    private readonly services: Services,
  ) {
    this.memory = new CallMemory(context.memoryLimit, context.query.memory.client);
  }

  get modules(): LoadedModules {
    return this.services.modules;
  }

  get caller(): Caller {
    return this.context.query.owner;
  }

  get queryCosts(): BuiltinGraph["queryCosts"] {
    return this.context.query;
  }

  warn(code: string, message: string): void {
    this.context.query.notify("WARNING", code, message);
  }

  *openFile(...[path, encoding, content]: Parameters<BuiltinGraph["openFile"]>): Task<TextFile> {
    const { query } = this.context;
    return content
      ? TextFile.at({ name: path, content }, query, encoding)
      : yield* TextFile.open(path, query, encoding);
  }

  get view(): GraphView {
    return (this.#view ??= new GraphView(this.context, this.mayWrite, this.typedNames));
  }

  get indexes(): IndexView {
    return new IndexView(this.view, this);
  }

  /** Whether `view.warnings` has names to check. */
  get hasNotedNames(): boolean {
    return this.#view?.warnings.hasNoted ?? false;
  }

  get account(): Holder {
    const { memory, context } = this;
    return {
      graph: context.transaction,
      reserve: (bytes) => context.query.reserve(bytes),
      hold: (bytes) => memory.charge(bytes),
      release: (bytes) => void (memory.used -= bytes),
    };
  }

  reserve(bytes: number): void {
    this.memory.charge(bytes);
    this.context.query.reserve(bytes);
  }

  *buildList<Item>(length: number, itemBytes: number, itemAt: (index: number) => Item): Task<Item[]> {
    reserveList(length, itemBytes, this);
    const items: Item[] = [];
    for (let i = 0; i < length; i++) {
      items.push(itemAt(i));
      if (this.shouldPause()) yield;
    }
    return items;
  }

  reportProgress(fraction: number): void {
    this.context.reportProgress(fraction);
  }

  shouldPause(turns = 1): boolean {
    const { query } = this.context;
    return (query.fuel -= turns) < 0 && query.refuel();
  }

  *csr(options: CsrRequest = {}): Task<BuiltCsr> {
    const { transaction, subgraph } = this.view;
    return yield* this.#checked(
      yield* this.context.query.owner.caches.of(CsrCache).get({ transaction, subgraph }, options, this.memory),
      options,
    );
  }

  *csrOf(nodes: readonly Identified[], relationships: readonly Identified[], request: CsrRequest = {}): Task<BuiltCsr> {
    const [nodeIds, relationshipIds] = [nodes, relationships].map((entities) => {
      const ids = this.memory.int32(entities.length);
      entities.forEach(({ id }, i) => (ids[i] = id));
      return ids;
    });
    const subgraph = new Subgraph(
      nodeIds.sort().filter((id, i) => i === 0 || id !== nodeIds[i - 1]),
      relationshipIds,
    );
    const built = yield* buildGraphCsr({ transaction: this.context.transaction, subgraph }, request, this.memory);
    return yield* this.#checked(built, request);
  }

  /** A weight that the caller did not name is a default, which a graph need not have. */
  *#checked(built: BuiltCsr, request: CsrRequest): Task<BuiltCsr> {
    const { warnings } = this.view;
    yield* warnings.checkCsr(built, request, (weight) => !warnings.typed.has(weight));
    return built;
  }

  *distinct<Entity extends Identified>(entities: readonly Entity[]): Task<Entity[]> {
    const seen = new KeyTable(this.account);
    const kept: Entity[] = [];
    for (const entity of entities) {
      if (seen.add(entity.id)) kept.push(entity);
      if (this.shouldPause()) yield;
    }
    return kept;
  }

  *compute<Name extends JobName>(name: Name, graph: Csr, options: JobOptions<Name>): Task<JobResult<Name>> {
    const job = { name, graph, options };
    const context = { memory: this.memory, progress: (fraction: number) => this.context.reportProgress(fraction) };
    if (!isTiny(job)) return yield* this.services.pool.run(job, context);
    yield;
    return runKernel(job, context);
  }

  *computeAll<Name extends JobName>(
    name: Name,
    graph: Csr,
    optionSets: readonly JobOptions<Name>[],
  ): Task<JobResult<Name>[]> {
    if (optionSets.length === 1) return [yield* this.compute(name, graph, optionSets[0])];
    const { limit, used } = this.memory;
    const fractions = optionSets.map(() => 0);
    const runs = optionSets.map((options, i) => {
      const memory = this.memory.fork(used + (limit - used) / optionSets.length);
      const progress = (fraction: number): void => {
        fractions[i] = fraction;
        this.reportProgress(fractions.reduce((sum, each) => sum + each) / fractions.length);
      };
      return { memory, task: this.services.pool.run({ name, graph, options }, { memory, progress }) };
    });
    try {
      // The first step of each hands its job to the pool.
      for (const { task } of runs) task.next();
      const results: JobResult<Name>[] = [];
      for (const { memory, task } of runs) {
        results.push(yield* task);
        const kept = memory.used - used;
        memory.close();
        this.memory.charge(kept);
      }
      return results;
    } finally {
      for (const { memory, task } of runs) {
        task.return(undefined as never);
        memory.close();
      }
    }
  }
}
