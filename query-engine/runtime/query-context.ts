import { ErrorCode, KithError } from "../../core/errors.ts";
import { runNow, type Task } from "../../core/task.ts";
import { UpdateCounters, type Notification } from "../../core/values/result.ts";
import type { Value, ValueMap } from "../../core/values/value.ts";
import type { GraphReader } from "../../storage/reading/graph-reader.ts";
import type { SchemaChange } from "../../storage/store/schema.ts";
import type { Transaction } from "../../storage/store/transaction.ts";
import type { Rights } from "../access/rights.ts";
import type { FileSettings } from "../files/location.ts";
import type { DerivedCaches } from "../memory/derived-caches.ts";
import type { QueryMemory } from "../memory/query-memory.ts";
import { TemporaryIndexes } from "./hashed-seek.ts";
import type { Profile } from "./profile.ts";
import type { FunctionContext } from "./sliced/function-context.ts";
import { STEP_WORK } from "./sliced/work.ts";
import type { Statement } from "./statement.ts";

/** What a query needs from the transaction that it runs in. */
export interface QueryOwner {
  readonly transaction: Transaction;
  /** `sliceEnd` is when the running task must offer the thread to others, by `performance.now()`. */
  readonly scheduler: Readonly<{ sliceEnd: number }>;
  readonly caches: DerivedCaches;
  readonly startedMicros: number;
  readonly timeZone: string;
  readonly username: string | null;
  readonly rights: Rights;
  readonly files: FileSettings;
  readonly options: Readonly<{ readOnly?: boolean }>;
  /** From 0 to 1, while a procedure reports it. */
  progress: number | undefined;
  /** Commits, and goes on in a new transaction. */
  commitBatch(): Task;
  /** For a rollback to undo. Unless the statement has more to do, only an explicit transaction can still roll back. */
  noteSchemaChange(change: SchemaChange, isLastStep: boolean): void;
  /** Each of `variables` names a parameter, which the query may also use as a variable. */
  openStatement(text: string, parameters: ValueMap, variables?: readonly string[]): Task<Statement>;
  /** Ends the transaction, and runs `work` to its end while no other client has one. */
  replaceGraph(work: Task): Task;
}

/** Turns of a loop between two looks at the clock. It starts low, and rises while the turns prove cheap. */
const LEAST_FUEL = 16;
const MOST_FUEL = 1024;
const CHEAP_TANK_MS = 0.1;
/** Building a value counts as a turn for every so many bytes. */
const BYTES_PER_FUEL = 64;
/** So does other work, in the units of `sliced/work.ts`. Less than a few turns is not worth counting. */
const WORK_PER_FUEL = 64;
const FREE_WORK = 4 * WORK_PER_FUEL;
/** The size of a value of so many bytes may have taken a thousand samples to estimate. */
const SAMPLED = { bytes: 4096, fuel: 32 };
const MOST_NOTIFICATIONS = 100;
const ERRORS_OF_DATA: readonly ErrorCode[] = [ErrorCode.Type, ErrorCode.Argument, ErrorCode.Arithmetic];

/** One run of one query: the `q` of generated code. */
export class QueryContext implements FunctionContext {
  /** The same object twice: reading goes through `graph`, and only writing through `transaction`. */
  readonly graph: GraphReader;
  readonly transaction: Transaction;
  readonly statementMicros = nowMicros();
  readonly updates: UpdateCounters;
  readonly notifications: Notification[];
  /** How many queries it runs within. */
  readonly depth: number;
  /** False in a read transaction, and within a read procedure. */
  mayWrite: boolean;
  /** Its part of `memory`, which nested queries share. */
  held = 0;
  profile: Profile | undefined;
  fuel = LEAST_FUEL;
  /** The task that an operation has left for generated code to run. Null, so that it can stand for a null result. */
  deferred: Task<unknown> | null = null;
  /** Whether a test that ran sooner than the query says has raised an error, so that rows have to be tested again. */
  hasPostponedError = false;
  hops = 0;
  hopsLimit = Infinity;
  #tank = LEAST_FUEL;
  #refuelledAt = 0;
  #counters: Map<string, Value> | undefined;
  #temporaryIndexes: TemporaryIndexes | undefined;

  constructor(
    readonly owner: QueryOwner,
    readonly memory: QueryMemory,
    readonly literals: readonly Value[],
    readonly parameters: readonly Value[],
    private readonly caller?: QueryContext,
  ) {
    this.updates = caller?.updates ?? new UpdateCounters();
    this.notifications = caller?.notifications ?? [];
    this.depth = caller ? caller.depth + 1 : 0;
    this.mayWrite = !owner.options.readOnly;
    this.graph = this.transaction = owner.transaction;
  }

  get transactionMicros(): number {
    return this.owner.startedMicros;
  }

  get timeZone(): string {
    return this.owner.timeZone;
  }

  get username(): string | null {
    return this.owner.username;
  }

  get roles(): readonly string[] {
    return this.owner.rights.roles;
  }

  get counters(): Map<string, Value> {
    return (this.#counters ??= new Map());
  }

  get temporaryIndexes(): TemporaryIndexes {
    return this.caller?.temporaryIndexes ?? (this.#temporaryIndexes ??= new TemporaryIndexes(this));
  }

  /** Adds to the query's summary, unless that has the same message already. */
  notify(severity: Notification["severity"], code: string, message: string): void {
    const { notifications } = this;
    if (notifications.length >= MOST_NOTIFICATIONS || notifications.some(({ title }) => title === message)) return;
    notifications.push({ severity, code, title: message, description: message });
  }

  /** For a query that has no caller. */
  close(): void {
    this.#temporaryIndexes?.close();
    this.memory.close();
  }

  /** True when the slice is over. */
  refuel(): boolean {
    const now = performance.now();
    this.#tank =
      now - this.#refuelledAt < CHEAP_TANK_MS
        ? Math.min(this.#tank * 2, MOST_FUEL)
        : Math.max(this.#tank >> 2, LEAST_FUEL);
    this.#refuelledAt = now;
    this.fuel = this.#tank;
    this.memory.operands = 0;
    if (now < this.owner.scheduler.sliceEnd) return false;
    this.memory.checkHeap();
    return true;
  }

  affords(work: number): boolean {
    if (work <= FREE_WORK) return true;
    return work <= STEP_WORK && ((this.fuel -= (work / WORK_PER_FUEL) | 0) >= 0 || !this.refuel());
  }

  charge(work: number): void {
    this.fuel = work > STEP_WORK ? 0 : this.fuel - ((work / WORK_PER_FUEL) | 0);
  }

  defer(task: Task<unknown>): undefined {
    this.deferred = task;
  }

  /** Runs the deferred task, and passes on only those of its pauses at which the slice is over. */
  *runDeferred(): Task<unknown> {
    const task = this.deferred!;
    this.deferred = null;
    try {
      for (;;) {
        if (this.refuel()) yield;
        const step = task.next();
        if (step.done) return step.value;
        if (step.value !== undefined) yield step.value;
      }
    } finally {
      // A query that is stopped midway lets the task release what it holds.
      task.return(undefined);
      this.fuel = 0;
    }
  }

  /** Runs the deferred task without a pause. */
  finishDeferred(): unknown {
    const task = this.deferred!;
    this.deferred = null;
    const result = runNow(task);
    this.fuel = 0;
    return result;
  }

  reserve(bytes: number): void {
    this.memory.reserve(bytes);
    this.fuel = bytes > MOST_FUEL * BYTES_PER_FUEL ? 0 : this.fuel - ((bytes / BYTES_PER_FUEL) | 0);
  }

  hold(bytes: number): void {
    this.held += bytes;
    this.memory.hold(bytes);
    if (bytes > SAMPLED.bytes) this.fuel -= SAMPLED.fuel;
  }

  release(bytes: number): void {
    this.held -= bytes;
    this.memory.release(bytes);
  }

  /** Takes an error of such a test. Any that the data has not caused is thrown on. */
  postpone(error: unknown): void {
    if (!(error instanceof KithError && ERRORS_OF_DATA.includes(error.code))) throw error;
    this.hasPostponedError = true;
    this.fuel = 0;
  }

  /** False once the HOPS LIMIT is spent. */
  takeHop(): boolean {
    if (this.hops >= this.hopsLimit) return false;
    this.hops++;
    return true;
  }

  /** Does this transaction's share of the work that its writes have left for indexes. */
  *keepUpIndexes(): Task {
    const { transaction, memory } = this;
    const changes = transaction.indexChanges;
    transaction.indexChanges = 0;
    for (const pause of transaction.store.upkeep.keepUp(changes)) {
      memory.check();
      yield pause;
      memory.resume();
    }
  }

  *commitBatch(): Task {
    if (this.transaction.indexChanges > 0) yield* this.keepUpIndexes();
    this.memory.check();
    yield* this.owner.commitBatch();
    this.memory.noteCommit();
  }
}

/** The wall clock gives the millisecond, which may be set. The steady clock adds the digits that it lacks. */
export function nowMicros(): number {
  const steady = performance.timeOrigin + performance.now();
  const wall = Date.now();
  return Math.floor(Math.abs(steady - wall) < 2 ? steady * 1000 : wall * 1000);
}
