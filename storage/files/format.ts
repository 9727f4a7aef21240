/**
 * What logs and snapshots share: a header, then checksummed frames. docs/storage-format.md is the specification.
 * Every number here is on users' disks, so never change one: add to them under a new `FORMAT_VERSION`.
 */
import { crc32 } from "./checksum.ts";
import { Damage, newerFormat } from "./errors.ts";

export const FORMAT_VERSION = 2;

export type FileKind = "log" | "snapshot";
const MAGIC: Readonly<Record<FileKind, string>> = { log: "KITHWAL\n", snapshot: "KITHSNP\n" };

export type FileHeader = Readonly<{
  /** Random, and the start of each of the file's frames. So stored data cannot pass for a frame. */
  marker: Buffer;
  /** Random, and the same in all files of one database. */
  database: Buffer;
  /** What a snapshot shows, or what a log begins with. */
  time: number;
}>;

export const MARKER_BYTES = 4;
export const DATABASE_ID_BYTES = 16;
const TIME_BYTES = 6;
const InHeader = { Version: 8, Marker: 12, Database: 16, Time: 32, Checksum: 40 } as const;
export const FILE_HEADER_BYTES = 44;

export function encodeFileHeader(kind: FileKind, { marker, database, time }: FileHeader): Buffer {
  const bytes = Buffer.alloc(FILE_HEADER_BYTES);
  bytes.write(MAGIC[kind], "latin1");
  bytes.writeUInt32LE(FORMAT_VERSION, InHeader.Version);
  bytes.set(marker, InHeader.Marker);
  bytes.set(database, InHeader.Database);
  bytes.writeUIntLE(time, InHeader.Time, TIME_BYTES);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, InHeader.Checksum)), InHeader.Checksum);
  return bytes;
}

/** The version is read before the checksum, which a later format may put elsewhere. */
export function decodeFileHeader(
  kind: FileKind,
  bytes: Buffer,
  path: string,
): FileHeader & Readonly<{ version: number }> {
  if (bytes.toString("latin1", 0, InHeader.Version) !== MAGIC[kind]) {
    throw new Damage(path, 0, `it does not begin as a KithDB ${kind} does`);
  }
  const version = bytes.length < InHeader.Marker ? 0 : bytes.readUInt32LE(InHeader.Version);
  if (version > FORMAT_VERSION) throw newerFormat(path, version, FORMAT_VERSION);
  if (bytes.length < FILE_HEADER_BYTES) throw new Damage(path, bytes.length, "it ends within its header");
  if (crc32(bytes.subarray(0, InHeader.Checksum)) !== bytes.readUInt32LE(InHeader.Checksum)) {
    throw new Damage(path, 0, "its header fails its checksum");
  }
  return {
    version,
    marker: Buffer.from(bytes.subarray(InHeader.Marker, InHeader.Database)),
    database: Buffer.from(bytes.subarray(InHeader.Database, InHeader.Time)),
    time: bytes.readUIntLE(InHeader.Time, TIME_BYTES),
  };
}

export const FrameKind = {
  Commit: 1,
  Schema: 2,
  Metadata: 3,
  /** A leading piece of a large commit. It counts only once a `Commit` names it. */
  Part: 4,
  /** Empty. Written to an idle log, for its `syncedTime`. */
  Synced: 5,
  /** Empty. Says that the next log file exists. */
  Continued: 6,
  Summary: 7,
  Graph: 8,
  End: 9,
  /** A piece of what an index saves. */
  Index: 10,
} as const;

export type FrameKind = (typeof FrameKind)[keyof typeof FrameKind];

/** Whether a frame of the log changes the database, and so takes the next time. */
export function isRecord(kind: FrameKind): boolean {
  return kind === FrameKind.Commit || kind === FrameKind.Schema || kind === FrameKind.Metadata;
}

export type Frame = Readonly<{
  kind: FrameKind;
  /** In a log, the time of a record. In a snapshot, the frames are counted from 0. */
  sequence: number;
  /** In a log, the latest time that had been synced when this frame was written. */
  syncedTime: number;
  payload: Buffer;
}>;

const InFrame = { Checksum: 4, Length: 8, Kind: 12, Sequence: 13, SyncedTime: 19 } as const;
export const FRAME_HEADER_BYTES = 25;
/** A writer ends a frame once it is this long, so that copying and checking one fits in a slice. */
export const FRAME_TARGET_BYTES = 256 * 1024;
/** Room for the largest value under a very long name. A reader takes any greater length for damage. */
export const MAX_PAYLOAD_BYTES = 2 ** 30;

export function encodeFrames(marker: Buffer, frames: readonly Frame[]): Buffer {
  let size = 0;
  for (const { payload } of frames) size += FRAME_HEADER_BYTES + payload.length;
  const bytes = Buffer.allocUnsafe(size);
  let at = 0;
  for (const { kind, sequence, syncedTime, payload } of frames) {
    if (payload.length > MAX_PAYLOAD_BYTES) throw new RangeError("a name and its value take more than 1 GiB");
    const end = at + FRAME_HEADER_BYTES + payload.length;
    bytes.set(marker, at);
    bytes.writeUInt32LE(payload.length, at + InFrame.Length);
    bytes[at + InFrame.Kind] = kind;
    bytes.writeUIntLE(sequence, at + InFrame.Sequence, TIME_BYTES);
    bytes.writeUIntLE(syncedTime, at + InFrame.SyncedTime, TIME_BYTES);
    bytes.set(payload, at + FRAME_HEADER_BYTES);
    bytes.writeUInt32LE(crc32(bytes.subarray(at + InFrame.Length, end)), at + InFrame.Checksum);
    at = end;
  }
  return bytes;
}

/** The size of the frame that has this header, unchecked. Undefined if it is not a frame's header. */
export function frameSize(marker: Buffer, header: Buffer): number | undefined {
  if (header.length < FRAME_HEADER_BYTES || header.readInt32LE(0) !== marker.readInt32LE(0)) return undefined;
  const length = header.readUInt32LE(InFrame.Length);
  return length > MAX_PAYLOAD_BYTES ? undefined : FRAME_HEADER_BYTES + length;
}

/** Undefined if the frame fails its checksum. */
export function decodeFrame(bytes: Buffer): Frame | undefined {
  if (crc32(bytes.subarray(InFrame.Length)) !== bytes.readUInt32LE(InFrame.Checksum)) return undefined;
  return {
    kind: bytes[InFrame.Kind] as FrameKind,
    sequence: bytes.readUIntLE(InFrame.Sequence, TIME_BYTES),
    syncedTime: bytes.readUIntLE(InFrame.SyncedTime, TIME_BYTES),
    payload: bytes.subarray(FRAME_HEADER_BYTES),
  };
}

export const NO_PAYLOAD = Buffer.alloc(0);
