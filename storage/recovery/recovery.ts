/**
 * Reads a data directory: the newest snapshot that is intact, then the log. It changes no file.
 *
 * Every file vouches for a time: a snapshot for its own, a log for the one before its first, and a frame for its
 * `syncedTime`. Recovery succeeds if it reaches all of them, by whatever route, and so loses nothing that was synced.
 */
import { KithError } from "../../core/errors.ts";
import { waitFor, type Task } from "../../core/task.ts";
import { DraftGraph } from "../encoding/draft-graph.ts";
import { FILE_KINDS, type DataDirectory, type DataFile } from "../files/data-directory.ts";
import { Damage, reasonOf, storageError } from "../files/errors.ts";
import { FILE_HEADER_BYTES, FORMAT_VERSION, type FileHeader } from "../files/format.ts";
import { FrameReader } from "../files/frame-reader.ts";
import { restoreIndexes, type SavedIndex } from "../snapshots/saved-indexes.ts";
import { loadSnapshot, type SnapshotInfo } from "../snapshots/snapshot-file.ts";
import { applyAll } from "../store/schema-list.ts";
import type { Store } from "../store/store.ts";
import { emptyReading, LogReplay, type LogReading } from "./log-replay.ts";

export type RecoveryReport = Readonly<{ snapshot: SnapshotInfo | undefined; replayedRecords: number }>;

/** `marker` is undefined if the header is damaged. A log of an earlier format takes no more records. */
export type ReadLog = DataFile & LogReading & Readonly<{ marker: Buffer | undefined; isOfEarlierFormat?: boolean }>;

type UnusableSnapshot = DataFile & Readonly<{ problem: string; isDamaged: boolean }>;

export class Recovery {
  snapshot: SnapshotInfo | undefined;
  replayedRecords = 0;
  /** Those newer than the one that was loaded. */
  readonly unusableSnapshots: UnusableSnapshot[] = [];
  /** The last log that was read, which after a success is the last there is. */
  lastLog: ReadLog | undefined;
  #graph: DraftGraph;
  #savedIndexes: readonly SavedIndex[] = [];

  constructor(
    private readonly store: Store,
    private readonly directory: DataDirectory,
  ) {
    this.#graph = new DraftGraph(store);
  }

  *run(): Task {
    const { store, directory } = this;
    try {
      yield* this.#checkHeaders();
      const replay = yield* this.#loadSnapshot();
      const logs = yield* waitFor(directory.list("log"));
      yield* this.#replay(replay, logs);
      this.#requireComplete(replay.time, logs);
      yield* this.#graph.link();
      this.#graph.install();
      store.time = replay.time;
      for (const change of replay.metadata.values()) store.metadata.apply(change);
      yield* applyAll(store, replay.schema);
      yield* restoreIndexes(store, this.#savedIndexes);
      store.upkeep.start();
      this.replayedRecords = replay.replayedRecords;
    } finally {
      this.#graph.discard();
      this.#savedIndexes = [];
    }
  }

  /** Refuses a newer format, a renamed file and a mix of databases, even in files that are not needed today. */
  *#checkHeaders(): Task {
    const { directory } = this;
    let first: string | undefined;
    for (const kind of FILE_KINDS) {
      for (const { path, time } of yield* waitFor(directory.list(kind))) {
        try {
          const header = yield* FrameReader.with(directory.disk, path, kind, headerOf);
          if (header.time !== time) {
            throw storageError(`'${path}' has been renamed. Call it '${directory.pathOf(kind, header.time)}'.`);
          }
          if (first !== undefined && !header.database.equals(directory.database)) {
            throw storageError(
              `'${path}' and '${first}' belong to different databases. Move the files of one of them out of '${directory.path}'. RECOVER SNAPSHOT loads a snapshot of any database.`,
            );
          }
          first ??= path;
          directory.database = header.database;
        } catch (error) {
          // Other failures matter only if the file turns out to be needed.
          if (error instanceof KithError) throw error;
        }
      }
    }
  }

  *#loadSnapshot(): Task<LogReplay> {
    for (const file of (yield* waitFor(this.directory.list("snapshot"))).reverse()) {
      try {
        const { info, schema, metadata, indexes } = yield* loadSnapshot(this.directory.disk, file.path, this.#graph);
        this.#savedIndexes = indexes;
        this.snapshot = info;
        return new LogReplay(this.#graph, info.commitTime, schema, metadata);
      } catch (error) {
        const isDamaged = error instanceof Damage;
        const problem = isDamaged ? error.message : `'${file.path}' cannot be read: ${reasonOf(error)}.`;
        this.unusableSnapshots.push({ ...file, problem, isDamaged });
        this.#graph.discard();
        this.#graph = new DraftGraph(this.store);
      }
    }
    return new LogReplay(this.#graph, 0, [], []);
  }

  *#replay(replay: LogReplay, logs: readonly DataFile[]): Task {
    const first = logs.findLastIndex(({ time }) => time <= replay.time + 1);
    for (const file of logs.slice(Math.max(first, 0))) {
      if (file.time > replay.time + 1 || this.lastLog?.isMalformed) return;
      try {
        this.lastLog = yield* FrameReader.with(this.directory.disk, file.path, "log", function* (reader) {
          const { marker, version } = reader.header;
          return { ...file, ...(yield* replay.read(reader)), marker, isOfEarlierFormat: version < FORMAT_VERSION };
        });
      } catch (error) {
        if (!(error instanceof Damage)) {
          throw storageError(
            `'${file.path}' cannot be read: ${reasonOf(error)}. No file was changed. Check the disk and the file's permissions, or restore the directory from a backup.`,
          );
        }
        // A header is synced before the file has its name, so this is no torn write. But it may be all there was.
        const isMalformed = file.bytes !== FILE_HEADER_BYTES;
        this.lastLog = { ...file, ...emptyReading(), flaw: error, isMalformed, marker: undefined };
      }
    }
  }

  #requireComplete(time: number, logs: readonly DataFile[]): void {
    const log = this.lastLog;
    const snapshotsAhead = this.unusableSnapshots.filter((file) => file.time > time);
    const logsAhead = logs.filter((file) => file.time > (log?.time ?? -1));
    const logStopsShort = log !== undefined && (log.isMalformed || log.hasSuccessor || log.syncedTime > time);
    if (snapshotsAhead.length === 0 && logsAhead.length === 0 && !logStopsShort) return;

    const problems = snapshotsAhead.map(({ problem }) => problem);
    if (log?.flaw) problems.push(log.flaw.message);
    else if (log?.hasSuccessor || logsAhead.length > 0) {
      const place = log ? `after offset ${log.usefulEnd} of '${log.path}'` : `before '${logsAhead[0].path}'`;
      problems.push(`The log is missing a file or its records ${place}, from time ${time + 1} on.`);
    } else if (logStopsShort) problems.push(`'${log.path}' is missing the record with time ${time + 1}.`);

    const steps = [...snapshotsAhead, ...logsAhead].map(({ path }) => `move '${path}' out of the directory`);
    if (log && log.bytes !== log.usefulEnd) steps.unshift(`truncate '${log.path}' to ${log.usefulEnd} bytes`);
    throw storageError(
      `${problems.join(" ")} Starting would lose committed data, so no file was changed. Restore '${this.directory.path}' from a backup. Or, to give up every change after time ${time}, keep a copy of the directory and ${steps.join(", ")}.`,
    );
  }
}

function* headerOf(reader: FrameReader): Task<FileHeader> {
  yield;
  return reader.header;
}
