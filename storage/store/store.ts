import { ByteWriter } from "../../core/bytes/bytes.ts";
import { writeValue } from "../../core/bytes/codec.ts";
import { ErrorCode, KithError } from "../../core/errors.ts";
import { MemoryMeter } from "../../core/memory/memory-meter.ts";
import type { Task } from "../../core/task.ts";
import type { Value } from "../../core/values/value.ts";
import { ChangeFeed, type ChangeListener } from "../changes/change-feed.ts";
import { ChangeSet } from "../changes/change-set.ts";
import { dropVersions } from "../changes/clean-up.ts";
import { undoChanges } from "../changes/rollback.ts";
import { ConstraintSet } from "../constraints/constraint-set.ts";
import type { IndexKind } from "../indexes/index-kind.ts";
import { IndexSet, type IndexedGraph } from "../indexes/index-set.ts";
import { IndexUpkeep } from "../indexes/upkeep.ts";
import { UndoLog, Writer } from "../mvcc/undo-log.ts";
import { LabelSets } from "../names/label-sets.ts";
import { NameTable } from "../names/name-table.ts";
import { NodeTable } from "../tables/node-table.ts";
import { RelationshipTable } from "../tables/relationship-table.ts";
import { INDEX_KINDS } from "./index-kinds.ts";
import type { Journal } from "./journal.ts";
import { Metadata } from "./metadata.ts";
import { applySchemaChange, type SchemaChange } from "./schema.ts";
import { Transaction } from "./transaction.ts";

/** What a commit keeps on the heap until its versions are dropped. */
const WRITER_BYTES = 300;

export type StoreOptions = Readonly<{
  /** Stores that share a memory limit share a meter. */
  meter?: MemoryMeter;
  /** Besides the built-in ones. */
  indexKinds?: readonly IndexKind[];
}>;

/** One graph, and the life cycle of the transactions on it. */
export class Store implements IndexedGraph {
  readonly meter: MemoryMeter;
  readonly labels: NameTable;
  readonly types: NameTable;
  readonly keys: NameTable;
  readonly labelSets: LabelSets;
  readonly nodes: NodeTable;
  readonly relationships: RelationshipTable;
  readonly undo: UndoLog;
  readonly indexes: IndexedGraph["indexes"];
  readonly upkeep: IndexUpkeep;
  readonly constraints: ConstraintSet;
  readonly metadata: Metadata;

  /** Counts the commits that changed anything, and the changes of schema and metadata. */
  time = 0;
  /** About what old versions have taken since the start, and how much of that has been given back. */
  supersededBytes = 0;
  reclaimedBytes = 0;
  /** Without one, changes are visible at once. */
  journal: Journal | undefined;
  readonly #feed: ChangeFeed;
  /** Oldest snapshot first. */
  readonly #open = new Set<Transaction>();
  /** Being committed or rolled back. */
  readonly #ending = new Set<Transaction>();
  /** Commits whose undo entries someone may still need, oldest first. */
  #committed: ChangeSet[] = [];
  #cleaning = false;
  #isReplacingGraph = false;

  /** `runInBackground` is handed the clean-up of old versions, and the work of listeners and indexes. */
  constructor(
    private readonly runInBackground: (task: Task) => void,
    { meter = new MemoryMeter(), indexKinds = [] }: StoreOptions = {},
  ) {
    const kinds = [...INDEX_KINDS, ...indexKinds];
    this.upkeep = new IndexUpkeep(runInBackground);
    const indexes = {
      node: new IndexSet(this, "node", kinds, this.upkeep),
      relationship: new IndexSet(this, "relationship", kinds, this.upkeep),
    };
    this.meter = meter;
    this.labels = new NameTable("labels", meter);
    this.types = new NameTable("relationship types", meter);
    this.keys = new NameTable("property keys", meter);
    this.labelSets = new LabelSets(this.labels, meter);
    this.nodes = new NodeTable(meter, this, (id) => indexes.node.entityRemoved(id));
    this.relationships = new RelationshipTable(meter, this, (id) => indexes.relationship.entityRemoved(id), this.nodes);
    this.undo = new UndoLog(meter, this);
    this.indexes = indexes;
    this.constraints = new ConstraintSet(this);
    this.metadata = new Metadata(meter);
    this.#feed = new ChangeFeed(runInBackground, () => this.#startCleanUp());
  }

  /** Gives the function that unsubscribes. */
  subscribe(listener: ChangeListener): () => void {
    return this.#feed.subscribe(listener);
  }

  get openWriters(): Writer[] {
    return [...this.#open].filter((open) => open.hasChanges).map((open) => open.writer);
  }

  get openTransactions(): ReadonlySet<Transaction> {
    return this.#open;
  }

  get hasEndingTransactions(): boolean {
    return this.#ending.size > 0;
  }

  begin(): Transaction {
    if (this.#isReplacingGraph) throw beingReplaced();
    const transaction = new Transaction(this, this.time);
    this.#open.add(transaction);
    return transaction;
  }

  /** Visible once the journal has it. If this throws, the transaction is still open and must be rolled back. */
  *commit(transaction: Transaction): Task {
    yield* this.#commit(transaction);
    this.#releaseNames(transaction);
  }

  *#commit(transaction: Transaction): Task {
    if (!this.#open.has(transaction) || this.#ending.has(transaction)) {
      throw new Error("A transaction that has ended cannot commit.");
    }
    if (transaction.hasChanges) {
      const { writer } = transaction;
      const changes = new ChangeSet(this, writer);
      const publish = (): void => {
        writer.commitTime = ++this.time;
        this.#committed.push(changes);
        this.#feed.enqueue(changes);
        this.meter.addOnHeap(WRITER_BYTES);
        this.supersededBytes += writer.supersededBytes += WRITER_BYTES;
      };
      this.#ending.add(transaction);
      try {
        yield* transaction.verifyDeletions();
        yield* this.constraints.check(changes, transaction);
        if (this.journal) yield* this.journal.commit(changes, publish, transaction.pins?.newKeys.splice(0));
        else publish();
      } finally {
        this.#ending.delete(transaction);
      }
    }
    this.#close(transaction);
  }

  /** Commits, and goes on with the same object as a new transaction. This is how a query commits in batches. */
  *commitAndContinue(transaction: Transaction): Task {
    yield* this.#commit(transaction);
    transaction.writer = new Writer();
    transaction.time = this.time;
    transaction.addedBytes = 0;
    // The next snapshot may see these keys on what others have written.
    transaction.pins?.newKeys.splice(0);
    transaction.supersededBefore = this.supersededBytes;
    this.#open.add(transaction);
  }

  /** Must be run to its end. Does nothing to a transaction that has ended, or is ending. */
  *rollback(transaction: Transaction): Task {
    if (!this.#open.has(transaction) || this.#ending.has(transaction)) return;
    this.#ending.add(transaction);
    yield* undoChanges(this, transaction.writer);
    this.#ending.delete(transaction);
    this.#close(transaction);
    this.#releaseNames(transaction);
  }

  /** False if there was nothing to do. */
  *changeSchema(change: SchemaChange): Task<boolean> {
    if (this.journal) return yield* this.#whileOpen(this.journal.changeSchema(change, () => this.time++));
    const hasChanged = yield* this.#whileOpen(applySchemaChange(this, change, { validate: true }));
    if (hasChanged) this.time++;
    return hasChanged;
  }

  /** Takes any value that a property could hold. Undefined removes the key. */
  *setMetadata(namespace: string, key: string, value: Value | undefined): Task {
    // The same values are refused with and without a journal.
    writeValue(new ByteWriter(), value ?? null);
    const change = { namespace, key, value };
    const publish = (): void => {
      this.metadata.apply(change);
      this.time++;
    };
    if (this.journal) yield* this.#whileOpen(this.journal.setMetadata(change, publish));
    else if (this.#isReplacingGraph) throw beingReplaced();
    else publish();
  }

  get isCleaningUp(): boolean {
    return this.#cleaning;
  }

  /** Runs `replacement` with no old versions left and no transaction open, which it refuses to wait for. */
  *replaceGraph(replacement: Task): Task {
    if (this.#open.size > 0 || this.#isReplacingGraph) {
      throw new KithError(
        ErrorCode.ExecutionFailed,
        "A snapshot cannot be recovered while transactions are open. End them, and try again.",
      );
    }
    this.#isReplacingGraph = true;
    const { time } = this;
    try {
      while (this.#cleaning || this.#feed.oldestPending < Infinity) yield;
      yield* replacement;
    } finally {
      this.#isReplacingGraph = false;
      if (this.time !== time) this.#feed.announceReplacement();
      this.upkeep.start();
    }
  }

  /** Makes a change that is no transaction count as one, for `replaceGraph`. */
  *#whileOpen<T>(change: Task<T>): Task<T> {
    const transaction = this.begin();
    try {
      return yield* change;
    } finally {
      this.#close(transaction);
    }
  }

  #close(transaction: Transaction): void {
    this.#open.delete(transaction);
    this.#feed.deliver();
    this.#startCleanUp();
    this.upkeep.endSearches(transaction);
    this.upkeep.start();
  }

  #startCleanUp(): void {
    if (this.#cleaning || !this.#isSeenByAll(this.#committed[0])) return;
    this.#cleaning = true;
    this.runInBackground(this.#cleanUp());
  }

  /** Most transactions have a few names, which go in the first step. */
  #releaseNames(transaction: Transaction): void {
    const release = transaction.pins?.release();
    transaction.pins = undefined;
    if (release?.next().done === false) this.runInBackground(release);
  }

  /** Whether no transaction and no listener can still read what the commit replaced. */
  #isSeenByAll(commit: ChangeSet | undefined): boolean {
    if (commit === undefined || commit.time >= this.#feed.oldestPending) return false;
    const [oldest] = this.#open;
    return oldest === undefined || commit.time <= oldest.time;
  }

  *#cleanUp(): Task {
    let done = 0;
    while (this.#isSeenByAll(this.#committed[done])) {
      const changes = this.#committed[done];
      yield* dropVersions(changes);
      this.meter.addOnHeap(-WRITER_BYTES);
      this.reclaimedBytes += changes.writer.supersededBytes;
      if (++done % 64 === 0) yield;
      // Under steady writes this loop may never end, so it lets go as it works.
      if (done * 2 > this.#committed.length) {
        this.#committed = this.#committed.slice(done);
        done = 0;
      }
    }
    this.#committed = this.#committed.slice(done);
    this.#cleaning = false;
    this.upkeep.start();
  }
}

function beingReplaced(): KithError {
  return new KithError(ErrorCode.ExecutionFailed, "A snapshot is being recovered. Try again once that has ended.");
}
