import { resolve } from "node:path";
import type { Task } from "../../core/task.ts";
import { Durability, type DurabilityOptions } from "../../storage/durability.ts";
import { Store } from "../../storage/store/store.ts";
import type { Transaction } from "../../storage/store/transaction.ts";
import { DerivedCaches } from "../memory/derived-caches.ts";
import { PlanCache } from "../prepare/plan-cache.ts";
import { Admission } from "./admission.ts";
import type { ClientTransaction } from "./client-transaction.ts";
import type { Instance } from "./instance.ts";

export type DirectoryOptions = Omit<DurabilityOptions, "run">;

/** One graph, with its log, its plans and its CSRs. Make one with `Instance.addDatabase`. */
export class Database {
  readonly store: Store;
  readonly plans: PlanCache;
  readonly caches: DerivedCaches;
  /** Oldest first. */
  readonly transactions = new Set<ClientTransaction>();
  readonly admission = new Admission(this.transactions);
  /** Both are undefined for a database that lives only in memory. */
  durability: Durability | undefined;
  directory: string | undefined;
  #nextEnd: { promise: Promise<void>; settle: () => void } | undefined;

  constructor(
    readonly instance: Instance,
    readonly name: string,
  ) {
    const { scheduler, memory, prepareThread, options } = instance;
    this.store = new Store((task) => scheduler.spawn(task), { meter: memory.meter, indexKinds: options.indexKinds });
    memory.stores.add(this.store);
    this.store.nodes.typedRuns.pool = memory;
    memory.caches.add(this.store.nodes.typedRuns);
    this.plans = new PlanCache(this.store, memory, prepareThread, {
      ...options,
      listings: instance.statements.listings,
    });
    this.caches = new DerivedCaches(this.store, memory);
  }

  /** Loads a directory's data, and keeps every change there from then on. Call it before the first session. */
  async keepIn(options: DirectoryOptions): Promise<Durability> {
    const directory = resolve(options.directory);
    const run: DurabilityOptions["run"] = (task) => this.instance.scheduler.run(task);
    this.durability = await Durability.open(this.store, { ...options, directory, run });
    this.directory = directory;
    return this.durability;
  }

  get bookmark(): string {
    return `kithdb:${this.store.time}`;
  }

  /** Settles when the next writer commits or rolls back, which may end a conflict. */
  get nextWriterEnd(): Promise<void> {
    if (this.#nextEnd === undefined) {
      let settle!: () => void;
      const promise = new Promise<void>((resolve) => (settle = resolve));
      this.#nextEnd = { promise, settle };
    }
    return this.#nextEnd.promise;
  }

  /** Runs the store's commit or rollback of `transaction`. */
  *end(transaction: Transaction, ending: Task): Task {
    const { hasChanges } = transaction;
    yield* ending;
    if (!hasChanges) return;
    this.#nextEnd?.settle();
    this.#nextEnd = undefined;
  }

  /** Call once every session is closed. */
  async close(): Promise<void> {
    this.caches.close();
    this.store.nodes.typedRuns.clear();
    this.instance.memory.caches.delete(this.store.nodes.typedRuns);
    this.store.upkeep.stop();
    await this.durability?.close();
  }
}
