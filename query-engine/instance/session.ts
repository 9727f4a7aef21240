import { randomUUID } from "node:crypto";
import { ErrorCode, KithError } from "../../core/errors.ts";
import type { Task } from "../../core/task.ts";
import type { QueryResult } from "../../core/values/result.ts";
import { sizeOf } from "../../core/values/size.ts";
import type { ValueMap } from "../../core/values/value.ts";
import { Rights, type Login } from "../access/rights.ts";
import type { IsolationLevel } from "../ast/command-ast.ts";
import { ClientAccount } from "../memory/client-account.ts";
import type { Statement } from "../runtime/statement.ts";
import { ClientTransaction, type TransactionOptions } from "./client-transaction.ts";
import type { Database } from "./database.ts";
import type { Instance } from "./instance.ts";
import { OpenResult } from "./open-result.ts";
import { BATCHED, mayWrite } from "./statement.ts";

/** One client's work. Apart from `interrupt`, a call is made only after the previous one has settled. */
export class Session {
  readonly uuid = randomUUID();
  readonly openedAt = new Date();
  readonly instance: Instance;
  readonly rights: Rights;
  readonly account: ClientAccount;
  /** Only reported back. `next` lasts until a query or an explicit transaction begins. */
  readonly isolationLevels: { session?: IsolationLevel; next?: IsolationLevel } = {};
  #current: ClientTransaction | undefined;

  /** `database` serves the transactions that name none. Without `isLocal` the session is no client's, and may do everything. */
  constructor(
    readonly database: Database,
    login: Login | null = null,
    isLocal?: boolean,
  ) {
    const instance = (this.instance = database.instance);
    this.rights = new Rights(instance.accounts, login, isLocal);
    this.account = new ClientAccount(instance.memory, (reason) => this.#evict(reason));
    instance.sessions.add(this);
  }

  get username(): string | null {
    return this.rights.login?.name ?? null;
  }

  begin(options: TransactionOptions = {}): void {
    if (this.#current?.isExplicit)
      throw new KithError(ErrorCode.InvalidRequest, "A transaction is open. Commit it or roll it back first.");
    this.#open(options, true);
    this.isolationLevels.next = undefined;
  }

  /** In the open transaction, or else as auto-commit with `options`. */
  async run(text: string, parameters: ValueMap = new Map(), options: TransactionOptions = {}): Promise<QueryResult> {
    const owner = this.#current?.isExplicit ? this.#current : this.#open(options, false);
    owner.noteQuery(text);
    return await owner.perform(this.#openResult(text, parameters, owner));
  }

  /** Gives a bookmark. */
  async commit(): Promise<string> {
    const owner = this.#current;
    if (!owner?.isExplicit) throw new KithError(ErrorCode.InvalidRequest, "No transaction is open. Begin one first.");
    try {
      await owner.perform(finishAndCommit(owner));
    } finally {
      this.#current = undefined;
    }
    return owner.database.bookmark;
  }

  rollback(): Promise<void> {
    const owner = this.#current;
    this.#current = undefined;
    return owner?.rollback() ?? Promise.resolve();
  }

  /** Makes the call in progress fail soon. Follow it with `rollback`. */
  interrupt(): void {
    this.#current?.interruption.interrupt(INTERRUPTED);
  }

  close(): Promise<void> {
    this.instance.sessions.delete(this);
    this.account.close();
    return this.rollback();
  }

  #open(options: TransactionOptions, isExplicit: boolean): ClientTransaction {
    if (this.#current?.results.size) void this.rollback();
    const database = options.database === undefined ? this.database : this.instance.databaseNamed(options.database);
    this.account.isEvicted = false;
    return (this.#current = new ClientTransaction(this, database, options, isExplicit));
  }

  /** Spares a transaction that has begun since the pool chose this session. */
  #evict(reason: KithError): void {
    if (this.account.isEvicted) this.#current?.abort(reason);
  }

  *#openResult(text: string, parameters: ValueMap, owner: ClientTransaction): Task<OpenResult> {
    const { account } = this;
    const requestBytes = sizeOf(text) + sizeOf(parameters);
    account.hold(requestBytes);
    let statement: Statement;
    try {
      statement = yield* owner.openStatement(text, parameters);
      checkAllowed(statement, owner);
      // Each query must see all that earlier ones write, and nothing that later ones do.
      for (const earlier of owner.results) if (earlier.writes || mayWrite(statement)) yield* earlier.finish("keep");
    } finally {
      account.release(requestBytes);
    }
    return new OpenResult(owner, statement, requestBytes + statement.planBytes);
  }
}

const INTERRUPTED = new KithError(ErrorCode.Terminated, "The query was interrupted by its client, and rolled back.");

function checkAllowed({ autoCommitOnly, mayJoinTransaction, type, text }: Statement, owner: ClientTransaction): void {
  const { isExplicit, options } = owner;
  // Neo4j's clients run the query again on its own only when they get this code, with these words.
  if (autoCommitOnly === BATCHED && isExplicit && !/\bPERIODIC\s+COMMIT\b/i.test(text)) {
    throw new KithError(
      ErrorCode.Semantic,
      `${BATCHED} is not allowed in multicommand transactions, and IN TRANSACTIONS tried to execute in an explicit transaction. Run it on its own, with the driver's session.run().`,
    );
  }
  if (autoCommitOnly && isExplicit && (!mayJoinTransaction || owner.transaction.hasChanges)) {
    throw new KithError(
      ErrorCode.NeedsAutoCommit,
      `${autoCommitOnly} is not allowed in multicommand transactions. Run it on its own, with the driver's session.run().`,
    );
  }
  if (options.readOnly && type !== "r") {
    throw new KithError(
      ErrorCode.AccessMode,
      "Writing in read access mode is not allowed. Use a write transaction or session.",
    );
  }
}

function* finishAndCommit(owner: ClientTransaction): Task {
  for (const result of owner.results) {
    if (result.writes) yield* result.finish("discard");
    result.close();
  }
  yield* owner.commit();
}
