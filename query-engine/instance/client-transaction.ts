import { copyOfText } from "../../core/bytes/bytes.ts";
import { ErrorCode, KithError } from "../../core/errors.ts";
import { waitFor, type Task } from "../../core/task.ts";
import { sizeOf } from "../../core/values/size.ts";
import type { ValueMap } from "../../core/values/value.ts";
import { oppositeOf } from "../../storage/store/schema-list.ts";
import type { SchemaChange } from "../../storage/store/schema.ts";
import type { Transaction } from "../../storage/store/transaction.ts";
import type { Rights } from "../access/rights.ts";
import type { FileSettings } from "../files/location.ts";
import type { ClientAccount } from "../memory/client-account.ts";
import type { DerivedCaches } from "../memory/derived-caches.ts";
import { forClient } from "../prepare/prepare.ts";
import { nowMicros, type QueryOwner } from "../runtime/query-context.ts";
import type { Statement } from "../runtime/statement.ts";
import type { Database } from "./database.ts";
import type { Instance } from "./instance.ts";
import type { OpenResult } from "./open-result.ts";
import { Interruption, type Scheduler } from "./scheduler.ts";
import type { Session } from "./session.ts";
import { openStatement } from "./statement.ts";

export type TransactionOptions = Readonly<{
  database?: string;
  readOnly?: boolean;
  /** For the whole transaction, and 0 for none. It replaces the server's default timeout for queries. */
  timeoutMs?: number;
  metadata?: ValueMap;
}>;

/** How much of its queries a transaction keeps for SHOW TRANSACTIONS. */
const LISTED = { queries: 20, characters: 10_000 };

/** `setTimeout` takes a longer delay for none at all. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** What to do about a timeout, by who chose it. */
const REMEDIES = {
  client: "Give it a longer timeout in the driver, or split the work.",
  default:
    "That is the server's default. Give the transaction a timeout in the driver (0 for none), " +
    "or set --query-execution-timeout-sec.",
  ceiling:
    "The operator set this limit, and a driver's timeout cannot extend it. " +
    "Raise --query-execution-timeout-sec or the setting 'query.timeout', or split the work.",
};

/**
 * A transaction as its client knows it, from BEGIN or an auto-commit RUN to its end. It may stand for several
 * of the store's: a retry after a conflict begins another, and so does each batch of a periodic commit.
 *
 * Invariant: all work goes through `perform`, so any failure rolls back, and every later call fails too.
 */
export class ClientTransaction implements QueryOwner {
  readonly instance: Instance;
  readonly id: number;
  readonly startedMicros = nowMicros();
  readonly scheduler: Scheduler;
  readonly interruption = new Interruption();
  /** Oldest first. */
  readonly results = new Set<OpenResult>();
  /** The latest ones, oldest first. */
  readonly queries: string[] = [];
  progress: number | undefined;
  committedBatches = 0;
  #transaction: Transaction | undefined;
  /** Set if it began while the graph was being replaced, until it has waited for that. */
  #admitted: Promise<void> | undefined;
  #busy = false;
  #commitBegun = false;
  /** For its metadata and the queries that it lists. */
  #heldBytes = 0;
  #rollback: Promise<void> | undefined;
  /** The changes of the schema that a rollback has to make, the last first. */
  #schemaUndo: SchemaChange[] | undefined;
  readonly #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly session: Session,
    readonly database: Database,
    public options: TransactionOptions,
    readonly isExplicit: boolean,
  ) {
    const { instance } = session;
    if (options.metadata) session.account.hold((this.#heldBytes = sizeOf(options.metadata)));
    this.instance = instance;
    this.id = ++instance.lastTransactionId;
    this.scheduler = instance.scheduler;
    instance.transactions.add(this);
    database.transactions.add(this);
    this.#admitted = database.admission.reopening;
    if (isExplicit && !this.#admitted) this.#begin();
    this.#timer = this.#abortAfter(options.timeoutMs ?? 0, "The transaction", REMEDIES.client);
  }

  /** An auto-commit query takes its snapshot when it starts to run. */
  get transaction(): Transaction {
    return this.#transaction ?? this.#begin();
  }

  get username(): string | null {
    return this.session.username;
  }

  get rights(): Rights {
    return this.session.rights;
  }

  get account(): ClientAccount {
    return this.session.account;
  }

  get files(): FileSettings {
    return this.instance.files;
  }

  get caches(): DerivedCaches {
    return this.database.caches;
  }

  openStatement(text: string, parameters: ValueMap, variables?: readonly string[]): Task<Statement> {
    return openStatement(text, parameters, this.session, this.database, variables);
  }

  get timeZone(): string {
    return this.instance.timeZone;
  }

  get status(): "running" | "committing" | "aborting" {
    return this.interruption.reason ? "aborting" : this.#commitBegun ? "committing" : "running";
  }

  noteQuery(text: string): void {
    const listed = text.length > LISTED.characters ? `${copyOfText(text.slice(0, LISTED.characters))}...` : text;
    this.#hold(sizeOf(listed));
    if (this.queries.push(listed) > LISTED.queries) this.#hold(-sizeOf(this.queries.shift()!));
  }

  noteSchemaChange(change: SchemaChange, isLastStep: boolean): void {
    if (this.isExplicit || !isLastStep) (this.#schemaUndo ??= []).unshift(oppositeOf(change));
  }

  async perform<T>(task: Task<T>): Promise<T> {
    this.#busy = true;
    try {
      return await this.scheduler.run(this.#admitted ? this.#onceAdmitted(task) : task, this.interruption);
    } catch (error) {
      this.instance.activity.failures++;
      await this.rollback();
      throw forClient(error);
    } finally {
      this.#busy = false;
      // An interruption that came too late for the task must still free what the transaction holds.
      if (this.interruption.reason) void this.rollback();
    }
  }

  /** Fails the running call, or else the next one. False if it is too late: a commit that has begun goes through. */
  abort(reason: KithError): boolean {
    if (this.#commitBegun) return false;
    this.interruption.interrupt(reason);
    if (!this.#busy) void this.rollback();
    return true;
  }

  /** Applies the server's timeout to a query that starts now. The caller clears the timer when the query ends. */
  startQueryTimer(): NodeJS.Timeout | undefined {
    const { queryTimeoutMs, isQueryTimeoutDefault } = this.instance;
    if (!isQueryTimeoutDefault) return this.#abortAfter(queryTimeoutMs, "The query", REMEDIES.ceiling);
    if (this.options.timeoutMs !== undefined) return undefined;
    return this.#abortAfter(queryTimeoutMs, "The query", REMEDIES.default);
  }

  *commit(): Task {
    this.#commitBegun = true;
    yield* this.#end(this.database.store.commit(this.transaction));
    this.#schemaUndo = undefined;
    this.#leave("commits");
  }

  *commitBatch(): Task {
    yield* this.#end(this.database.store.commitAndContinue(this.transaction));
    this.committedBatches++;
  }

  /** Undoes everything, so that the query can start again on a newer snapshot. */
  *restart(): Task {
    this.#commitBegun = false;
    yield* this.#end(this.database.store.rollback(this.transaction));
    this.#transaction = undefined;
  }

  *replaceGraph(work: Task): Task {
    yield* this.restart();
    yield* this.database.admission.alone(this, this.#replace(work));
  }

  /** Not while a call is running. After a commit it only drops what is left of the results. */
  rollback(): Promise<void> {
    if (this.#rollback) return this.#rollback;
    this.interruption.reason ??= ROLLED_BACK;
    for (const result of this.results) result.close();
    const { database } = this;
    const open = this.#transaction;
    const undone = open ? this.scheduler.run(database.end(open, database.store.rollback(open))) : Promise.resolve();
    const restored = this.#schemaUndo ? undone.then(() => this.#undoSchemaChanges()) : undone;
    return (this.#rollback = restored.then(() => this.#leave("rollbacks")));
  }

  /** Another client may have made that impossible meanwhile, which only the log can be told. */
  async #undoSchemaChanges(): Promise<void> {
    for (const change of this.#schemaUndo!)
      await this.scheduler.run(this.database.store.changeSchema(change)).catch(this.instance.options.onError);
  }

  /** Does nothing for a limit of 0. */
  #abortAfter(limitMs: number, subject: string, remedy: string): NodeJS.Timeout | undefined {
    if (limitMs <= 0 || limitMs > LONGEST_TIMEOUT_MS) return undefined;
    const expire = (): void => {
      const message = `${subject} reached its timeout of ${limitMs / 1000} s, and was rolled back. ${remedy}`;
      this.abort(new KithError(ErrorCode.TimedOut, message));
    };
    return setTimeout(expire, limitMs).unref();
  }

  *#onceAdmitted<T>(task: Task<T>): Task<T> {
    yield* waitFor(this.#admitted!);
    this.#admitted = undefined;
    return yield* task;
  }

  *#replace(work: Task): Task {
    this.#commitBegun = true;
    try {
      yield* this.interruption.shield(work);
    } finally {
      // Plans hold the ids of the old graph's labels, keys and indexes.
      this.database.plans.clear();
    }
  }

  #begin(): Transaction {
    this.#transaction = this.database.store.begin();
    this.account.begin(this.#transaction);
    return this.#transaction;
  }

  #hold(bytes: number): void {
    if (!this.database.transactions.has(this)) return;
    this.#heldBytes += bytes;
    this.account.holdAnyway(bytes);
  }

  #end(ending: Task): Task {
    return this.interruption.shield(this.database.end(this.transaction, ending));
  }

  #leave(outcome: "commits" | "rollbacks"): void {
    clearTimeout(this.#timer);
    this.#hold(-this.#heldBytes);
    // The session keeps this object until its next query, but the metadata is no longer counted.
    if (this.options.metadata) this.options = { ...this.options, metadata: undefined };
    this.instance.transactions.delete(this);
    if (this.database.transactions.delete(this)) this.instance.activity[outcome]++;
  }
}

const ROLLED_BACK = new KithError(ErrorCode.InvalidRequest, "The transaction has been rolled back. Begin a new one.");
