/**
 * Group commit. One write and one sync take every record that arrived during the previous pair:
 *
 *     arrivals   a      b   c  d        e
 *     disk       [write a, sync][write b c d, sync][write e, sync]
 *     visible                   a                  b c d           e
 *
 * Invariant: one group is under way at a time. So a record gets its time when its group starts, a group
 * succeeds or fails whole, and a failed one leaves no gap in the times.
 */
import { ErrorCode, KithError } from "../../core/errors.ts";
import { SerialQueue } from "../../core/serial-queue.ts";
import type { DataDirectory } from "../files/data-directory.ts";
import { DISK_REMEDY, reasonOf } from "../files/errors.ts";
import {
  encodeFrames,
  FILE_HEADER_BYTES,
  FRAME_HEADER_BYTES,
  FrameKind,
  NO_PAYLOAD,
  type Frame,
} from "../files/format.ts";
import type { Store } from "../store/store.ts";
import { LogFile } from "./log-file.ts";

/** After so long without a group, the log is synced and says so. Damage to its last records then shows as damage. */
const IDLE_MS = 100;

export type LogOptions = Readonly<{
  syncEveryCommits: number;
  logFileBytes: number;
  onWarning: (message: string) => void;
}>;

/** The file to go on in, and the latest `syncedTime` among its frames. If it `isFinished`, the next record starts another. */
export type LogTail = Readonly<{ file: LogFile; declaredTime: number; isFinished?: boolean }>;

/** A record has `publish`, and a part has `placed`. */
type Entry = Readonly<{ kind: FrameKind; payload: Buffer; publish?: () => void; placed?: (offset: number) => void }>;
type Group = Readonly<{ entries: Entry[]; done: Promise<void> }>;

export class LogWriter {
  /** During a backup, which might copy one file and miss the next. */
  isHeld = false;
  /** The large commits that have a part in the current file, and so must end in it. */
  readonly #streams = new Set<number[]>();
  readonly #turns = new SerialQueue();
  #waiting: Group | undefined;
  #file: LogFile | undefined;
  /** Takes no more records, and has yet to be told of its successor. */
  #previous: LogFile | undefined;
  #wantsNewFile = false;
  #cleanUp: (() => Promise<void>) | undefined;
  #writtenTime: number;
  #syncedTime: number;
  /** The latest `syncedTime` that a frame holds. */
  #declaredTime: number;
  #timer: "off" | "on" | "outrun" = "off";
  #isFailing = false;
  #isClosed = false;

  /** Without a file to go on in, the first record makes one. */
  constructor(
    private readonly store: Store,
    private readonly directory: DataDirectory,
    private readonly options: LogOptions,
    tail: LogTail | undefined,
  ) {
    this.#file = tail?.file;
    this.#wantsNewFile = tail?.isFinished === true;
    this.#writtenTime = this.#syncedTime = store.time;
    this.#declaredTime = tail?.declaredTime ?? store.time;
    if (this.#declaredTime < store.time) this.#awaitIdleness();
  }

  /** Settles after `publish` has been called, or fails without that. */
  append(kind: FrameKind, payload: Buffer, publish: () => void): Promise<void> {
    return this.#enqueue({ kind, payload, publish });
  }

  /** Adds the part's offset to `parts`, by which its commit will name it. Call `endParts` once that has ended. */
  appendPart(payload: Buffer, parts: number[]): Promise<void> {
    const placed = (offset: number): void => {
      parts.push(offset);
      this.#streams.add(parts);
    };
    return this.#enqueue({ kind: FrameKind.Part, payload, placed });
  }

  endParts(parts: number[]): void {
    this.#streams.delete(parts);
  }

  /** Goes on in a new file, now or as soon as it may, so that the current one can be pruned. */
  startNewFile(): Promise<void> {
    return this.#turns.take(async () => {
      this.#wantsNewFile = this.#file !== undefined && this.#file.firstTime <= this.store.time;
      if (this.#wantsNewFile) await this.#currentFile().catch((error: unknown) => this.#noteFailure(error));
    });
  }

  /** Throws unless the disk holds exactly the published records. */
  makeExact(): Promise<void> {
    return this.#turns.take(() => this.#makeExact());
  }

  /** No record is written until `cleanUp` has succeeded. It is tried at once, and then again and again. */
  requireCleanUp(cleanUp: () => Promise<void>): Promise<void> {
    this.#cleanUp = cleanUp;
    this.#awaitIdleness();
    return this.finishCleanUp();
  }

  /** Throws if it still fails. */
  async finishCleanUp(): Promise<void> {
    if (this.#cleanUp) await this.makeExact();
  }

  /** Resolves once the work that was under way has ended. */
  drain(): Promise<void> {
    return this.#turns.take(() => {});
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#turns.take(async () => {
      try {
        await this.#declareSynced();
        await this.#file?.sync();
      } finally {
        await Promise.allSettled([this.#file?.close(), this.#previous?.close()]);
        this.#file = this.#previous = undefined;
      }
    });
  }

  #enqueue(entry: Entry): Promise<void> {
    if (this.#isClosed) return Promise.reject(notSaved("the database has been closed. Repeat it after a restart."));
    if (this.#waiting === undefined) {
      const entries: Entry[] = [];
      this.#waiting = { entries, done: this.#turns.take(() => this.#commitGroup(entries)) };
    }
    this.#waiting.entries.push(entry);
    return this.#waiting.done;
  }

  async #commitGroup(entries: readonly Entry[]): Promise<void> {
    this.#waiting = undefined;
    try {
      await this.#write(entries);
    } catch (error) {
      throw await this.#abandonGroup(error);
    } finally {
      this.#awaitIdleness();
    }
    for (const { publish } of entries) publish?.();
    if (this.#isFailing) this.options.onWarning("The log can be written again.");
    this.#isFailing = false;
  }

  async #write(entries: readonly Entry[]): Promise<void> {
    const file = await this.#currentFile();
    const syncedTime = this.#syncedTime;
    let time = this.store.time;
    let offset = file.end;
    const frames = entries.map(({ kind, payload, publish, placed }): Frame => {
      placed?.(offset);
      offset += FRAME_HEADER_BYTES + payload.length;
      return { kind, sequence: publish ? ++time : 0, syncedTime, payload };
    });
    await file.append(encodeFrames(file.marker, frames), time - syncedTime >= this.options.syncEveryCommits);
    this.#writtenTime = time;
    this.#declaredTime = syncedTime;
    if (file.isSynced) this.#syncedTime = time;
  }

  /** Takes the group's records off the disk before anyone is told that they failed. */
  async #abandonGroup(error: unknown): Promise<KithError> {
    this.#noteFailure(error);
    await this.#makeExact().catch(() => {});
    const doubt = this.#file?.needsRepair
      ? " It could not be erased from the log either, so it may take effect if the server stops before the disk works again."
      : "";
    const folder = this.directory.folderOf("log");
    return notSaved(`the log in '${folder}' cannot be written: ${reasonOf(error)}.${doubt} ${DISK_REMEDY}`, error);
  }

  #noteFailure(error: unknown): void {
    if (!this.#isFailing) this.options.onWarning(`The log cannot be written, so changes fail: ${reasonOf(error)}.`);
    this.#isFailing = true;
  }

  async #makeExact(): Promise<void> {
    await this.#cleanUp?.();
    this.#cleanUp = undefined;
    await this.#file?.sync();
    this.#syncedTime = this.#writtenTime;
  }

  async #currentFile(): Promise<LogFile> {
    if (this.#cleanUp) await this.#makeExact();
    if (this.#file !== undefined && this.#isFinished(this.#file)) {
      await this.#makeExact();
      // The new file may exist even if making it fails, and recovery would then look for later records only there.
      [this.#previous, this.#file] = [this.#file, undefined];
    }
    return (this.#file ??= await this.#createFile());
  }

  #isFinished(file: LogFile): boolean {
    if (this.isHeld || file.firstTime > this.store.time || this.#streams.size > 0) return false;
    return this.#wantsNewFile || file.end >= this.options.logFileBytes;
  }

  async #createFile(): Promise<LogFile> {
    const firstTime = this.store.time + 1;
    const { path, marker } = await this.directory.create("log", firstTime);
    const file = new LogFile(await this.directory.disk.open(path, "write"), marker, firstTime, FILE_HEADER_BYTES);
    const previous = this.#previous;
    this.#previous = undefined;
    this.#wantsNewFile = false;
    // The frame only helps to notice a missing file, so no commit fails for it.
    if (previous && !this.isHeld) await this.#appendNote(previous, FrameKind.Continued, true).catch(() => {});
    await previous?.close().catch(() => {});
    return file;
  }

  #appendNote(file: LogFile, kind: FrameKind, sync: boolean): Promise<void> {
    const frame = { kind, sequence: 0, syncedTime: this.#syncedTime, payload: NO_PAYLOAD };
    return file.append(encodeFrames(file.marker, [frame]), sync);
  }

  async #declareSynced(): Promise<void> {
    await this.#makeExact();
    if (this.#file === undefined || this.#declaredTime >= this.#syncedTime) return;
    await this.#appendNote(this.#file, FrameKind.Synced, false);
    this.#declaredTime = this.#syncedTime;
  }

  /** One timer at a time, so that a busy log pays nothing for it. */
  #awaitIdleness(): void {
    if (this.#timer !== "off") return void (this.#timer = "outrun");
    this.#timer = "on";
    this.directory.clock.after(IDLE_MS, () => {
      const isIdle = this.#timer === "on";
      this.#timer = "off";
      if (this.#isClosed) return;
      if (!isIdle) return this.#awaitIdleness();
      this.#turns
        .take(() => this.#declareSynced())
        .catch((error: unknown) => {
          this.#noteFailure(error);
          this.#awaitIdleness();
        });
    });
  }
}

function notSaved(reason: string, cause?: unknown): KithError {
  return new KithError(ErrorCode.CommitFailed, `The change was not committed, because ${reason}`, { cause });
}
