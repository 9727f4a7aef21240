/** A snapshot is a summary, the schema, the metadata, the graph, what indexes save and an end mark, in frames counted from 0. */
import { ByteWriter } from "../../core/bytes/bytes.ts";
import { runNow, waitFor, type Task } from "../../core/task.ts";
import type { DraftGraph, Tables } from "../encoding/draft-graph.ts";
import {
  decodeMetadataChange,
  decodeSchemaChange,
  decodeSummary,
  encodeMetadataChange,
  encodeSchemaChange,
  encodeSummary,
  type Summary,
} from "../encoding/envelopes.ts";
import type { Disk, DiskFile } from "../files/disk.ts";
import { asDamage, Damage } from "../files/errors.ts";
import {
  encodeFrames,
  FILE_HEADER_BYTES,
  FRAME_HEADER_BYTES,
  FRAME_TARGET_BYTES,
  FrameKind,
  NO_PAYLOAD,
  type Frame,
} from "../files/format.ts";
import { FrameReader, type PlacedFrame } from "../files/frame-reader.ts";
import type { IndexedGraph } from "../indexes/index-set.ts";
import type { ReadView } from "../mvcc/read-view.ts";
import { NamePins } from "../names/name-pins.ts";
import type { MetadataChange } from "../store/metadata.ts";
import { keysIn, type SchemaChange } from "../store/schema.ts";
import { GraphDecoder, GraphEncoder } from "./graph-sections.ts";
import { addIndexChunk, indexChunks, type SavedIndex } from "./saved-indexes.ts";

/** On a journalling file system a commit's sync may have to wait for the snapshot's, so that one is kept short. */
const BYTES_PER_SYNC = 8 * 1024 * 1024;

export type SnapshotInfo = Readonly<{
  path: string;
  /** The `Store.time` that it shows. */
  commitTime: number;
  /** Milliseconds since 1970. */
  createdAt: number;
  bytes: number;
}>;

export type Catalogue = Readonly<{ schema: SchemaChange[]; metadata: MetadataChange[] }>;

type Loaded = Catalogue & Readonly<{ indexes: SavedIndex[] }>;

/** All from one moment. `view` says which versions in `tables` belong to it. `indexed` has the indexes to save. */
export type SnapshotContents = Catalogue &
  Readonly<{ summary: Summary; tables: Tables; view: ReadView; indexed?: IndexedGraph }>;

/** Writes what follows the header, and returns the size of the file. */
export function* writeSnapshot(file: DiskFile, marker: Buffer, contents: SnapshotContents): Task<number> {
  const { summary, schema, metadata, tables, view, indexed } = contents;
  const frames = new FrameWriter(file, marker);
  yield* frames.add(FrameKind.Summary, encodeSummary(summary));
  for (const change of schema) yield* frames.add(FrameKind.Schema, encodeSchemaChange(change));
  for (const change of metadata) yield* frames.add(FrameKind.Metadata, encodeMetadataChange(change));
  const out = new ByteWriter();
  const encoder = new GraphEncoder(view.store, out, (chunk) => frames.add(FrameKind.Graph, chunk));
  yield* encoder.encode(tables, view, schema.flatMap(keysIn));
  yield* frames.add(FrameKind.Graph, out.view());
  for (const chunk of indexed ? indexChunks(indexed, schema) : []) yield* frames.add(FrameKind.Index, chunk);
  yield* frames.add(FrameKind.End, NO_PAYLOAD);
  yield* frames.flush();
  return frames.end;
}

/** Waits for each write, so a slow disk slows the snapshot and costs no memory. */
class FrameWriter {
  end = FILE_HEADER_BYTES;
  #written = FILE_HEADER_BYTES;
  #synced = 0;
  #count = 0;
  #pending: Frame[] = [];

  constructor(
    private readonly file: DiskFile,
    private readonly marker: Buffer,
  ) {}

  /** A full chunk is written before this returns, so its buffer may be used again. */
  *add(kind: FrameKind, payload: Buffer): Task {
    this.#pending.push({ kind, sequence: this.#count++, syncedTime: 0, payload });
    this.end += FRAME_HEADER_BYTES + payload.length;
    if (this.end - this.#written >= FRAME_TARGET_BYTES) yield* this.flush();
    else yield;
  }

  *flush(): Task {
    yield* waitFor(this.file.write(this.#written, encodeFrames(this.marker, this.#pending)));
    this.#pending = [];
    this.#written = this.end;
    if (this.#written - this.#synced < BYTES_PER_SYNC) return;
    yield* waitFor(this.file.sync());
    this.#synced = this.#written;
  }
}

export function describeSnapshot(disk: Disk, path: string): Task<SnapshotInfo> {
  return FrameReader.with(disk, path, "snapshot", function* (reader) {
    return (yield* readSummary(reader)).info;
  });
}

/** Fills an empty graph, and leaves it unlinked. Throws `Damage`, and may then have filled a part. */
export function loadSnapshot(disk: Disk, path: string, graph: DraftGraph): Task<Loaded & { info: SnapshotInfo }> {
  return FrameReader.with(disk, path, "snapshot", function* (reader) {
    const { info, summary, end: start } = yield* readSummary(reader);
    const pins = new NamePins(graph.store);
    graph.reserveIds(summary.nextNodeId, summary.nextRelationshipId);
    try {
      const catalogue = yield* readContents(reader, start, new GraphDecoder(graph, pins));
      for (const change of catalogue.schema) graph.nameKeysOf(change);
      return { ...catalogue, info };
    } finally {
      runNow(pins.release());
    }
  });
}

function* readContents(reader: FrameReader, start: number, decoder: GraphDecoder): Task<Loaded> {
  const catalogue: Loaded = { schema: [], metadata: [], indexes: [] };
  for (let sequence = 1, offset = start; ; sequence++) {
    const { frame, end } = yield* readFrame(reader, offset, sequence);
    if (frame.kind === FrameKind.End) return catalogue;
    try {
      if (frame.kind === FrameKind.Graph) yield* decoder.load(frame.payload);
      else if (frame.kind === FrameKind.Schema) catalogue.schema.push(decodeSchemaChange(frame.payload));
      else if (frame.kind === FrameKind.Metadata) catalogue.metadata.push(decodeMetadataChange(frame.payload));
      else if (frame.kind === FrameKind.Index) addIndexChunk(catalogue.indexes, catalogue.schema, frame.payload);
      else throw new RangeError(`a frame of kind ${frame.kind} is out of place`);
    } catch (error) {
      throw asDamage(error, reader.path, offset);
    }
    offset = end;
    yield;
  }
}

function* readSummary(reader: FrameReader): Task<{ info: SnapshotInfo; summary: Summary; end: number }> {
  const { path, header, size } = reader;
  const { frame, end } = yield* readFrame(reader, FILE_HEADER_BYTES, 0);
  try {
    const summary = decodeSummary(frame.payload);
    return { info: { path, commitTime: header.time, createdAt: summary.createdAt, bytes: size }, summary, end };
  } catch (error) {
    throw asDamage(error, path, FILE_HEADER_BYTES);
  }
}

function* readFrame(reader: FrameReader, offset: number, sequence: number): Task<PlacedFrame> {
  const placed = yield* reader.frameAt(offset);
  if (placed === undefined) throw new Damage(reader.path, offset, "a frame is cut short or fails its checksum");
  if (placed.frame.sequence !== sequence) throw new Damage(reader.path, offset, `frame ${sequence} is missing`);
  return placed;
}
