import { KithError } from "../core/errors.ts";
import { SerialQueue } from "../core/serial-queue.ts";
import { runNow, waitFor, type Task } from "../core/task.ts";
import { DraftGraph, type Tables } from "./encoding/draft-graph.ts";
import { DataDirectory } from "./files/data-directory.ts";
import type { Clock, Disk } from "./files/disk.ts";
import { DISK_REMEDY, explainingFailure, reasonOf, storageError } from "./files/errors.ts";
import { prune } from "./files/pruning.ts";
import { realClock, realDisk } from "./files/real-disk.ts";
import { LogJournal } from "./log/log-journal.ts";
import { LogWriter, type LogTail } from "./log/log-writer.ts";
import { ReadView } from "./mvcc/read-view.ts";
import { Recovery, type RecoveryReport } from "./recovery/recovery.ts";
import { resume } from "./recovery/resumption.ts";
import { describeSnapshot, loadSnapshot, writeSnapshot, type SnapshotInfo } from "./snapshots/snapshot-file.ts";
import { applyAll, oppositeOf } from "./store/schema-list.ts";
import { schemaOf, type SchemaChange } from "./store/schema.ts";
import { Store } from "./store/store.ts";

export type { RecoveryReport, SnapshotInfo };

export type DurabilityOptions = Readonly<{
  /** Gets the folders `snapshots` and `wal`. Other files in it are left alone. The caller keeps other processes out. */
  directory: string;
  /** Runs a task in slices, between the clients' work. */
  run: <T>(task: Task<T>) => Promise<T>;
  /** Takes what an operator should know but no caller is told: a torn record, a damaged snapshot, a failing disk. */
  onWarning: (message: string) => void;
  /** False starts empty, and moves the existing files to a folder `set-aside-<milliseconds>`. Default true. */
  recover?: boolean;
  /** False keeps only what snapshots hold. An existing log is still replayed. Default true. */
  logEnabled?: boolean;
  /** 1, the default, syncs before each acknowledgement. With more, a power cut may lose fewer than that many commits. */
  syncEveryCommits?: number;
  /** The size at which the log goes on in a new file. Default 20 MiB. */
  logFileBytes?: number;
  /** At least 1. Default 3. */
  snapshotsKept?: number;
  disk?: Disk;
  clock?: Clock;
}>;

type Settings = Required<DurabilityOptions>;

function withDefaults(options: DurabilityOptions): Settings {
  const { recover = true, logEnabled = true, syncEveryCommits = 1, logFileBytes = 20 * 1024 * 1024 } = options;
  const { snapshotsKept = 3, disk = realDisk, clock = realClock } = options;
  if (!(snapshotsKept >= 1 && syncEveryCommits >= 1)) {
    throw new RangeError("snapshotsKept and syncEveryCommits must be at least 1.");
  }
  return { ...options, recover, logEnabled, syncEveryCommits, logFileBytes, snapshotsKept, disk, clock };
}

/** Keeps a store in a directory. Every method fails with a `KithError` that names the file and the remedy. */
export class Durability {
  readonly #log: LogWriter;
  readonly #journal: LogJournal;
  /** For all that makes or removes snapshots. */
  readonly #turns = new SerialQueue();
  /** No record will have a later time. */
  readonly #logEnd: number;
  #snapshotTime: number;
  #isClosed = false;

  private constructor(
    private readonly store: Store,
    private readonly directory: DataDirectory,
    private readonly settings: Settings,
    readonly recovery: RecoveryReport,
    tail: LogTail | undefined,
  ) {
    this.#log = new LogWriter(store, directory, settings, tail);
    this.#journal = new LogJournal(store, this.#log);
    this.#logEnd = settings.logEnabled ? Infinity : store.time;
    this.#snapshotTime = recovery.snapshot?.commitTime ?? 0;
    if (settings.logEnabled) store.journal = this.#journal;
  }

  /** Recovers into an empty store, whose changes are logged from then on. If the data is damaged, changes no file. */
  static async open(store: Store, options: DurabilityOptions): Promise<Durability> {
    if (store.time > 0 || store.journal) throw new Error("Only an empty store can be recovered into.");
    const settings = withDefaults(options);
    const directory = new DataDirectory(settings.directory, settings.disk, settings.clock);
    return explainingFailure(`The data directory '${directory.path}' cannot be opened`, async () => {
      const setAsideIn = settings.recover ? undefined : await directory.setAside();
      if (setAsideIn) settings.onWarning(`Recovery is off, so the existing data was moved to '${setAsideIn}'.`);
      const recovery = new Recovery(store, directory);
      await settings.run(recovery.run());
      const tail = await resume(directory, recovery, settings);
      const { snapshot, replayedRecords } = recovery;
      return new Durability(store, directory, settings, { snapshot, replayedRecords }, tail);
    });
  }

  /** False when a periodic or final snapshot would only repeat the newest one. */
  get hasChangesSinceSnapshot(): boolean {
    return this.store.time > this.#snapshotTime;
  }

  get isHeld(): boolean {
    return this.#log.isHeld;
  }

  /** Clients go on meanwhile. Calls take turns. One of the same time as the last replaces it. Prunes afterwards. */
  createSnapshot(): Promise<SnapshotInfo> {
    return this.#inTurn(`No snapshot was written to '${this.directory.folderOf("snapshot")}'`, async () => {
      const { store, settings } = this;
      await this.#log.finishCleanUp();
      await this.#log.startNewFile();
      const view = store.begin();
      try {
        const info = await this.#writeSnapshot(view.time, store, view, this.#journal.loggedSchema);
        this.#snapshotTime = info.commitTime;
        return info;
      } finally {
        await settings.run(store.rollback(view));
        await this.#prune();
      }
    });
  }

  /** Newest first. Leaves out a file whose beginning cannot be read. */
  listSnapshots(): Promise<SnapshotInfo[]> {
    const { directory, settings } = this;
    return explainingFailure(`'${directory.folderOf("snapshot")}' cannot be listed`, async () => {
      const snapshots: SnapshotInfo[] = [];
      for (const { path } of await directory.list("snapshot")) {
        const info = await settings.run(describeSnapshot(directory.disk, path)).catch(() => undefined);
        if (info) snapshots.unshift(info);
      }
      return snapshots;
    });
  }

  /**
   * Durably replaces the graph and schema, but not the metadata, with those of any snapshot file. Refused while a
   * transaction is open, the caller's included, and `Store.begin` throws until it ends. A failure changes nothing.
   */
  recoverSnapshot(path: string): Promise<void> {
    return this.#replace(path, `'${path}' was not recovered`, "A snapshot cannot be recovered");
  }

  /** The same, with an empty graph and schema. */
  dropGraph(): Promise<void> {
    return this.#replace(undefined, "The graph was not dropped", "The graph cannot be dropped");
  }

  /** Once this resolves and until `release`, a plain copy of the directory is a valid backup. Holds do not nest. */
  hold(): Promise<void> {
    return this.#turns.take(() => {
      this.#log.isHeld = true;
      return this.#log.drain();
    });
  }

  release(): Promise<void> {
    return this.#turns.take(async () => {
      this.#log.isHeld = false;
      if (!this.#isClosed) await this.#prune();
    });
  }

  /** The bytes in snapshots and logs. */
  diskUsage(): Promise<number> {
    return explainingFailure(`'${this.directory.path}' cannot be listed`, () => this.directory.usage());
  }

  /** Waits for the work under way and syncs the log. Takes no snapshot. Later changes fail. */
  close(): Promise<void> {
    return this.#turns.take(async () => {
      if (this.#isClosed) return;
      this.#isClosed = true;
      this.store.journal = this.#journal;
      await explainingFailure(`The log in '${this.directory.folderOf("log")}' was not synced`, () => this.#log.close());
    });
  }

  #replace(path: string | undefined, failure: string, refusal: string): Promise<void> {
    return this.#inTurn(failure, async () => {
      if (this.isHeld) throw storageError(`${refusal} during a backup. Run UNLOCK DATA DIRECTORY first.`);
      await this.settings.run(this.store.replaceGraph(this.#replaceGraph(path)));
      await this.#log.startNewFile();
      await this.#prune();
    });
  }

  #inTurn<T>(failure: string, work: () => Promise<T>): Promise<T> {
    return this.#turns.take(() => {
      if (this.#isClosed) throw storageError(`${failure}: the database has been closed.`);
      return explainingFailure(failure, work);
    });
  }

  /** Takes all that has no versions before its first pause. */
  async #writeSnapshot(time: number, tables: Tables, view: ReadView, schema: SchemaChange[]): Promise<SnapshotInfo> {
    const { store, settings } = this;
    const createdAt = settings.clock.now();
    const summary = { createdAt, nextNodeId: tables.nodes.nextId, nextRelationshipId: tables.relationships.nextId };
    const indexed = tables === store ? store : undefined;
    const contents = { summary, schema, metadata: store.metadata.all, tables, view, indexed };
    let bytes = 0;
    const { path } = await this.directory.create("snapshot", time, async (file, marker) => {
      bytes = await settings.run(writeSnapshot(file, marker, contents));
    });
    return { path, commitTime: time, createdAt, bytes };
  }

  /** The new graph is saved as a snapshot at the next time, which no record has. So no log can lead past it. */
  *#replaceGraph(path: string | undefined): Task {
    const { store } = this;
    const graph = new DraftGraph(store);
    try {
      const schema = path === undefined ? [] : yield* this.#loadForeign(path, graph);
      graph.reserveIds(store.nodes.nextId, store.relationships.nextId);
      yield* waitFor(this.#saveReplacement(graph, schema));
      yield* applyAll(store, schemaOf(store).map(oppositeOf));
      graph.install();
      this.#snapshotTime = ++store.time;
      yield* applyAll(store, schema);
    } finally {
      graph.discard();
    }
  }

  *#loadForeign(path: string, graph: DraftGraph): Task<SchemaChange[]> {
    try {
      const { schema } = yield* loadSnapshot(this.directory.disk, path, graph);
      yield* graph.link();
      // Once the graph is saved, a definition that is not valid would stop every start.
      yield* applyAll(new Store(runNow), schema);
      return schema;
    } catch (error) {
      if (error instanceof KithError) throw error;
      throw storageError(
        `'${path}' was not recovered, and the data is unchanged: ${reasonOf(error)}. SHOW SNAPSHOTS lists the files to choose from.`,
      );
    }
  }

  async #saveReplacement(graph: DraftGraph, schema: SchemaChange[]): Promise<void> {
    const { store, directory } = this;
    const time = store.time + 1;
    // A failed commit that is still in the log would be replayed on the new graph.
    await this.#log.makeExact();
    try {
      await this.#writeSnapshot(time, graph, new ReadView(store, time), schema);
    } catch (error) {
      // The file may exist, and the next commit is going to have its time.
      const path = directory.pathOf("snapshot", time);
      await this.#log
        .requireCleanUp(() => directory.remove("snapshot", path))
        .catch(() => {
          throw storageError(
            `The snapshot was not recovered: ${reasonOf(error)}. '${path}' could not be removed either, so it may take effect if the server stops before the disk works again. ${DISK_REMEDY}`,
          );
        });
      throw error;
    }
  }

  async #prune(): Promise<void> {
    if (this.isHeld) return;
    try {
      await this.#log.finishCleanUp();
      await prune(this.directory, this.settings.snapshotsKept, this.#logEnd);
    } catch (error) {
      this.settings.onWarning(`Old files were not removed from '${this.directory.path}': ${reasonOf(error)}.`);
    }
  }
}
