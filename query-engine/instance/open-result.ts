/**
 * A query between its RUN and its last row. It runs only as far as its client pulls, with three exceptions:
 *
 *  - One row is computed ahead, to tell whether there are more.
 *  - An auto-commit write holds back its first rows. If it ends within them, it commits before any is sent,
 *    and until then a conflict can be retried without the client knowing.
 *  - `finish` runs it to its end and keeps the rows, so that another query of the transaction can follow it.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { ErrorCode, KithError } from "../../core/errors.ts";
import { HEAP_ONLY } from "../../core/memory/budget.ts";
import { waitFor, type Pause, type Task } from "../../core/task.ts";
import type { QueryResult, SlicedRowSink, Summary } from "../../core/values/result.ts";
import type { Value } from "../../core/values/value.ts";
import { QueryMemory } from "../memory/query-memory.ts";
import type { RowStream } from "../runtime/procedure.ts";
import { QueryBudget } from "../runtime/query-budget.ts";
import { QueryContext } from "../runtime/query-context.ts";
import type { Statement } from "../runtime/statement.ts";
import { CapturedRow } from "./captured-row.ts";
import type { ClientTransaction } from "./client-transaction.ts";
import { mayWrite } from "./statement.ts";

const ROWS_HELD_BACK = 1000;
/** A query that keeps meeting conflicts is attempted at least so often, and for at least so long. */
const RETRY = { attempts: 3, forMs: 2000, longestWaitMs: 100 };

export class OpenResult implements QueryResult {
  readonly columns: readonly string[];
  readonly writes: boolean;
  #query: QueryContext | undefined;
  #stream: RowStream | undefined;
  /** Rows that were computed and not yet sent, in order: the captured ones from `#sent` on, then the one ahead. */
  #captured: (CapturedRow | undefined)[] = [];
  #sent = 0;
  #ahead: Value[] | undefined;
  #summary: Summary | undefined;
  #startedAt = 0;
  readonly #timer: NodeJS.Timeout | undefined;

  /** `requestBytes` is what the statement keeps: its text, its parameters and its plan. */
  constructor(
    private readonly owner: ClientTransaction,
    private readonly statement: Statement,
    private readonly requestBytes: number,
  ) {
    owner.account.hold(requestBytes);
    this.columns = statement.columns;
    this.writes = mayWrite(statement);
    owner.results.add(this);
    this.#timer = owner.startQueryTimer();
  }

  pull(limit: number, sink: SlicedRowSink): Promise<Summary | undefined> {
    return this.owner.perform(this.#pull(limit, sink));
  }

  /** Runs the query to its end. */
  finish(rows: "keep" | "discard"): Task {
    return rows === "keep" ? this.#capture(Infinity) : this.#produce(Infinity, () => undefined);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#stop();
    const { owner } = this;
    if (!owner.results.delete(this)) return;
    owner.account.release(this.requestBytes);
    if (this.#query)
      owner.instance.options.onQueryEnd?.(this.statement.text, performance.now() - this.#startedAt, owner.username);
  }

  *#pull(limit: number, sink: SlicedRowSink): Task<Summary | undefined> {
    if (this.#query === undefined && this.writes && !this.owner.isExplicit) yield* this.#startWithRetries();
    let left = limit;
    for (; left > 0 && this.#sent < this.#captured.length; left--) {
      const captured = this.#captured[this.#sent]!;
      this.#captured[this.#sent++] = undefined;
      this.#query!.release(captured.bytes);
      const rest = sink(captured.row, captured);
      if (rest) yield* rest instanceof Promise ? waitFor(rest) : rest;
      else if (this.#sent % 64 === 0) yield;
    }
    if (this.#sent < this.#captured.length) return undefined;
    yield* this.#produce(left, sink);
    if (this.#summary) this.close();
    return this.#summary;
  }

  *#startWithRetries(): Task {
    const { owner } = this;
    const { database } = owner;
    let giveUpAt: number | undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        return yield* this.#capture(ROWS_HELD_BACK);
      } catch (error) {
        if (!(error instanceof KithError && error.code === ErrorCode.Conflict) || owner.committedBatches > 0)
          throw error;
        giveUpAt ??= performance.now() + RETRY.forMs;
        if (attempt >= RETRY.attempts && performance.now() > giveUpAt) throw error;
      }
      const snapshotTime = owner.transaction.time;
      this.#stop();
      this.#query = undefined;
      yield* owner.restart();
      // With no commit since the snapshot, the other writer is still open.
      if (database.store.time === snapshotTime) giveUpAt += yield* this.#awaitWriter();
    }
  }

  /** A commit that has begun will end, however slow the disk. Gives the extra milliseconds spent waiting for one. */
  *#awaitWriter(): Task<number> {
    const { database } = this.owner;
    const ended = database.nextWriterEnd;
    const wait = (): Promise<void> => Promise.race([ended, sleep(RETRY.longestWaitMs)]);
    yield wait();
    const since = performance.now();
    while (database.nextWriterEnd === ended && database.store.hasEndingTransactions) yield wait();
    return performance.now() - since;
  }

  #capture(limit: number): Task {
    const hold = (bytes: number): void => this.#query!.hold(bytes);
    return this.#produce(limit, (row, entities) => void this.#captured.push(new CapturedRow(row, entities, hold)));
  }

  /** Ends with a row ahead, or with the summary. */
  *#produce(limit: number, sink: SlicedRowSink): Task {
    if (this.#summary) return;
    const query = this.#query ?? this.#start();
    const { memory, transaction } = query;
    const stream = this.#stream!;
    transaction.budget = new QueryBudget(query);
    memory.resume();
    for (let left = limit; ;) {
      let next: Value[] | Pause = this.#ahead;
      if (next === undefined) {
        const step = stream.next();
        if (step.done) break;
        next = step.value;
      }
      if (Array.isArray(next)) {
        this.#ahead = left-- === 0 ? next : undefined;
        if (this.#ahead) return memory.suspend();
        const rest = sink(next, transaction);
        if (rest === undefined) continue;
        memory.suspend();
        yield* rest instanceof Promise ? waitFor(rest) : this.#finishRow(rest, memory);
      } else {
        memory.check();
        yield next;
      }
      memory.resume();
    }
    yield* this.#complete(query);
  }

  /** The sink reads the store, which checks the query's memory. What others add between its steps is not the query's. */
  *#finishRow(rest: Task, memory: QueryMemory): Task {
    for (const pause of rest) {
      memory.suspend();
      yield pause;
      memory.resume();
    }
  }

  #start(): QueryContext {
    const { owner, statement } = this;
    const memory = new QueryMemory(owner.account, statement.memoryLimit);
    this.#startedAt = performance.now();
    this.#query = new QueryContext(owner, memory, statement.literals, statement.parameters);
    this.#stream = statement.start(this.#query);
    return this.#query;
  }

  *#complete(query: QueryContext): Task {
    const { memory, transaction, updates, notifications } = query;
    const { owner, statement } = this;
    if (transaction.indexChanges > 0) yield* query.keepUpIndexes();
    memory.check();
    yield* transaction.verifyDeletions();
    clearTimeout(this.#timer);
    owner.progress = undefined;
    const executionSeconds = (performance.now() - this.#startedAt) / 1000;
    if (!owner.isExplicit) yield* owner.commit();
    const { type, parsingSeconds, planningSeconds, costEstimate } = statement;
    owner.instance.activity.noteQuery(type, executionSeconds);
    const bookmark = owner.isExplicit ? undefined : owner.database.bookmark;
    this.#summary = {
      type,
      counters: updates,
      notifications,
      bookmark,
      parsingSeconds,
      planningSeconds,
      executionSeconds,
      costEstimate,
    };
  }

  #stop(): void {
    this.#stream?.return();
    this.#query?.close();
    // The transaction outlives the query, whose values the budget would keep alive.
    if (this.#query) this.#query.transaction.budget = HEAP_ONLY;
    this.#captured = [];
    this.#sent = 0;
    this.#ahead = undefined;
  }
}
