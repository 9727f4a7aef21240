/** A space as the chunks of a snapshot: a head, its records and its upper links. docs/storage-format.md specifies them. */
import { ByteReader, ByteWriter } from "../../../core/bytes/bytes.ts";
import type { Task } from "../../../core/task.ts";
import { FRAME_TARGET_BYTES } from "../../files/format.ts";
import type { Space } from "./space.ts";

const Chunk = { Head: 1, Records: 2, UpperLinks: 3 } as const;

/** Nothing may be linked meanwhile. Vectors may be added and removed. */
export function* saveSpace({ records, graph }: Space): Generator<Buffer, void, void> {
  const { count, layout } = records;
  const out = new ByteWriter();
  const begin = (...numbers: number[]): void => {
    out.length = 0;
    for (const number of numbers) out.unsigned(number);
  };
  begin(Chunk.Head, layout.dimensions, Number(layout.hasFloats), graph.linked, graph.entry);
  yield out.view();
  const perChunk = Math.ceil(FRAME_TARGET_BYTES / records.bytesOf(0, 1).length);
  for (let from = 1; from <= count; from += perChunk) {
    const to = Math.min(from + perChunk, count + 1);
    begin(Chunk.Records, to - from);
    out.raw(records.bytesOf(from, to));
    yield out.view();
  }
  begin(Chunk.UpperLinks);
  for (const [slot, links] of graph.upperLinks) {
    for (const number of [slot, links.length, ...links]) out.unsigned(number);
    if (out.length < FRAME_TARGET_BYTES) continue;
    yield out.view();
    begin(Chunk.UpperLinks);
  }
  yield out.view();
}

/** Fills the spaces that `create` gives, but for their counts of live records. */
export function* loadSpaces(
  chunks: readonly Buffer[],
  create: (dimensions: number, hasFloats: boolean) => Space,
): Task {
  let space!: Space;
  for (const chunk of chunks) {
    const input = new ByteReader(chunk);
    const kind = input.unsigned();
    if (kind === Chunk.Head) {
      space = create(input.unsigned(), input.unsigned() === 1);
      space.graph.linked = input.unsigned();
      space.graph.entry = input.unsigned();
    } else if (kind === Chunk.Records) {
      const { records } = space;
      const from = records.count + 1;
      records.reserve((records.count += input.unsigned()));
      chunk.copy(records.bytesOf(from, records.count + 1), 0, input.position);
    } else {
      while (input.position < chunk.length) {
        const slot = input.unsigned();
        space.graph.setUpperLinks(
          slot,
          Array.from({ length: input.unsigned() }, () => input.unsigned()),
        );
      }
    }
    yield;
  }
}
