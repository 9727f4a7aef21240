/** Encodes the engine's values for a host. A large one takes several slices, and counts against the query's memory. */
import { writeValue } from "../../../core/bytes/codec.ts";
import { ErrorCode, KithError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { isList, isMap, NodeRef, Path, RelationshipRef, Subgraph, type Value } from "../../../core/values/value.ts";
import { DerivedGraph } from "../../../core/values/virtual.ts";
import type { QueryContext } from "../../../query-engine/runtime/query-context.ts";
import type { FrameWriter } from "../protocol/frames.ts";
import { LARGEST_SERVER_FRAME, Tag } from "../protocol/messages.ts";

/** A frame's size is checked each time that it has grown by this much. */
const CHECK_BITS = 16;

/** The values follow each other, without a count. */
export function* writeValues(out: FrameWriter, values: readonly Value[], query: QueryContext): Task {
  for (const value of values) {
    if (!writeFlat(out, value, query)) yield* writeComposite(out, value, query);
    if (--query.fuel < 0 && query.refuel()) yield;
  }
}

/** False, with nothing written, for a value that needs `writeValues`. */
export function writeFlat(out: FrameWriter, value: Value, query: QueryContext): boolean {
  const before = out.length;
  if (typeof value !== "object" || value === null) {
    writeValue(out, value);
  } else if (value instanceof NodeRef || value instanceof RelationshipRef) {
    out.byte(value instanceof NodeRef ? Tag.Node : Tag.Relationship);
    out.unsigned(value.id);
  } else if (isList(value) || isMap(value) || value instanceof Path || value instanceof Subgraph) {
    return false;
  } else {
    writeValue(out, value);
  }
  if (before >>> CHECK_BITS !== out.length >>> CHECK_BITS) checkSize(out.length, query);
  return true;
}

export function checkSize(frameBytes: number, query: QueryContext): void {
  query.memory.check(frameBytes);
  if (frameBytes < LARGEST_SERVER_FRAME / 2) return;
  throw new KithError(ErrorCode.MemoryLimit, "A module can be given at most 1 GiB at once. Pass the data in parts.");
}

function* writeComposite(out: FrameWriter, value: Value, query: QueryContext): Task {
  if (isList(value)) {
    out.byte(Tag.List);
    out.unsigned(value.length);
    yield* writeValues(out, value, query);
  } else if (value instanceof Path) {
    out.byte(Tag.Path);
    out.unsigned(value.relationships.length);
    for (const id of value.nodes) out.unsigned(id);
    for (const id of value.relationships) out.unsigned(id);
    query.reserve(8 * value.nodes.length);
  } else if (value instanceof DerivedGraph) {
    yield* writeComposite(out, value.asMap(), query);
  } else if (value instanceof Subgraph) {
    out.byte(Tag.Map);
    out.unsigned(2);
    yield* writeMembers(out, "nodes", Tag.Node, value.nodes);
    yield* writeMembers(out, "edges", Tag.Relationship, value.relationships);
  } else if (isMap(value)) {
    out.byte(Tag.Map);
    out.unsigned(value.size);
    for (const [key, item] of value) {
      out.text(key);
      if (!writeFlat(out, item, query)) yield* writeComposite(out, item, query);
      if (--query.fuel < 0 && query.refuel()) yield;
    }
  }
}

function* writeMembers(out: FrameWriter, key: string, tag: number, ids: Int32Array): Task {
  out.text(key);
  out.byte(Tag.List);
  out.unsigned(ids.length);
  for (let i = 0; i < ids.length; i++) {
    out.byte(tag);
    out.unsigned(ids[i]);
    if (i % 4096 === 4095) yield;
  }
}
