import { waitFor, type Task } from "../../core/task.ts";
import type { Disk, DiskFile } from "./disk.ts";
import {
  decodeFileHeader,
  decodeFrame,
  FILE_HEADER_BYTES,
  FRAME_HEADER_BYTES,
  frameSize,
  MARKER_BYTES,
  type FileHeader,
  type FileKind,
  type Frame,
} from "./format.ts";

const WINDOW_BYTES = 1024 * 1024;

export type PlacedFrame = Readonly<{ frame: Frame; offset: number; end: number }>;

/** Finds the intact frames of one file. */
export class FrameReader {
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;

  private constructor(
    readonly path: string,
    readonly size: number,
    readonly header: FileHeader & Readonly<{ version: number }>,
    private readonly file: DiskFile,
  ) {}

  /** Keeps the file open while `read` runs. Throws `Damage` for a bad header. */
  static *with<T>(disk: Disk, path: string, kind: FileKind, read: (reader: FrameReader) => Task<T>): Task<T> {
    const file = yield* waitFor(disk.open(path, "read"));
    try {
      const header = decodeFileHeader(kind, yield* waitFor(file.read(0, FILE_HEADER_BYTES)), path);
      return yield* read(new FrameReader(path, yield* waitFor(file.size()), header, file));
    } finally {
      yield* waitFor(file.close());
    }
  }

  /** Undefined unless an intact frame starts exactly here. */
  *frameAt(offset: number): Task<PlacedFrame | undefined> {
    const size = frameSize(this.header.marker, yield* this.#bytes(offset, FRAME_HEADER_BYTES));
    if (size === undefined || offset + size > this.size) return undefined;
    const frame = decodeFrame(yield* this.#bytes(offset, size));
    return frame && { frame, offset, end: offset + size };
  }

  /** The first intact frame that starts here or later. */
  *frameFrom(start: number): Task<PlacedFrame | undefined> {
    for (let offset = start; offset + FRAME_HEADER_BYTES <= this.size;) {
      const placed = yield* this.frameAt(offset);
      if (placed) return placed;
      yield* this.#bytes(offset, FRAME_HEADER_BYTES);
      const found = this.#window.indexOf(this.header.marker, offset + 1 - this.#windowStart);
      const next = this.#windowStart + (found >= 0 ? found : this.#window.length - MARKER_BYTES + 1);
      offset = Math.max(next, offset + 1);
    }
    return undefined;
  }

  *#bytes(offset: number, length: number): Task<Buffer> {
    const end = Math.min(offset + length, this.size);
    if (offset < this.#windowStart || end > this.#windowStart + this.#window.length) {
      const wanted = Math.min(Math.max(length, WINDOW_BYTES), this.size - offset);
      this.#window = yield* waitFor(this.file.read(offset, Math.max(wanted, 0)));
      this.#windowStart = offset;
    }
    return this.#window.subarray(offset - this.#windowStart, end - this.#windowStart);
  }
}
