/**
 * Encodes a row that is too large for one step, such as `collect(n)` over a whole graph. It pauses after each chunk, and
 * counts each against the client's memory. Nothing is sent until the row is whole, so a failure leaves no trace.
 */
import type { MemoryAccount } from "../../core/memory/memory-account.ts";
import type { EntityReader } from "../../core/values/entity-reader.ts";
import type { Row } from "../../core/values/result.ts";
import { isList, isMap, NodeRef, RelationshipRef, Subgraph, type Value } from "../../core/values/value.ts";
import { DerivedGraph, VirtualEntity } from "../../core/values/virtual.ts";
import { Reply } from "../protocol/protocol.ts";
import { MAX_CHUNK_BYTES, MessageWriter } from "./message-writer.ts";
import { checkDepth, type ValueEncoder } from "./value-encoder.ts";

type Steps<Result = void> = Generator<undefined, Result, void>;

export class LargeRow {
  readonly #out: MessageWriter;
  readonly #encoder: ValueEncoder;
  /** Framed, and each held on the account. */
  #parts: Buffer[] = [];

  constructor(
    like: ValueEncoder,
    private readonly entities: EntityReader,
    private readonly account: MemoryAccount,
  ) {
    this.#out = new MessageWriter(undefined, account);
    this.#encoder = like.writingTo(this.#out);
  }

  /** Gives the message in parts. The caller releases the bytes of each from the account. */
  *encode(row: Row): Steps<Buffer[]> {
    const out = this.#out;
    try {
      out.beginMessage(Reply.RECORD, 1, "largeRow");
      yield* this.#list(row.length, row, 0);
      out.endMessage();
      this.#keep(Buffer.from(out.take()));
      return this.#parts.splice(0);
    } finally {
      for (const part of this.#parts) this.account.release(part.length);
      out.close();
    }
  }

  *#list(length: number, items: Iterable<Value>, depth: number): Steps {
    checkDepth(depth);
    this.#out.listHeader(length);
    for (const item of items) {
      const steps = this.#value(item, depth);
      if (steps) yield* steps;
    }
  }

  *#map(size: number, entries: Iterable<readonly [string, Value]>, depth: number): Steps {
    checkDepth(depth);
    this.#out.mapHeader(size);
    for (const [key, value] of entries) {
      this.#out.string(key);
      yield* this.#value(value, depth) ?? [];
    }
  }

  *#subgraph(graph: Subgraph): Steps {
    const { nodes, relationships } = graph;
    const derived = graph instanceof DerivedGraph ? graph : undefined;
    this.#out.mapHeader(2);
    this.#out.string("nodes");
    yield* this.#list(nodes.length, derived?.eachNode() ?? refsTo(nodes, NodeRef), 0);
    this.#out.string("edges");
    yield* this.#list(
      (derived?.links.starts ?? relationships).length,
      derived?.eachRelationship() ?? refsTo(relationships, RelationshipRef),
      0,
    );
  }

  *#longString(text: string): Steps {
    this.#out.stringHeader(Buffer.byteLength(text));
    for (let start = 0, end; start < text.length; start = end) {
      end = Math.min(start + MAX_CHUNK_BYTES, text.length);
      // The two halves of a surrogate pair stay together.
      if (text.codePointAt(end - 1)! > 0xffff) end++;
      this.#out.utf8(text.slice(start, end));
      yield* this.#takeChunks();
    }
  }

  /** Writes what is small at once, and gives the steps for anything else. */
  #value(value: Value, depth: number): Steps | undefined {
    if (isList(value)) return this.#afterChunks(this.#list(value.length, value, depth + 1));
    if (isMap(value) && !(value instanceof VirtualEntity))
      return this.#afterChunks(this.#map(value.size, value, depth + 1));
    if (value instanceof Subgraph) return this.#subgraph(value);
    if (typeof value === "string" && value.length > MAX_CHUNK_BYTES) return this.#longString(value);
    this.#encoder.value(value, this.entities, depth);
    return this.#out.hasFullChunk ? this.#takeChunks() : undefined;
  }

  /** A list of empty lists fills chunks too. */
  *#afterChunks(steps: Steps): Steps {
    if (this.#out.hasFullChunk) yield* this.#takeChunks();
    yield* steps;
  }

  *#takeChunks(): Steps {
    for (const chunk of this.#out.takeFullChunks()) {
      this.#keep(chunk);
      yield;
    }
  }

  #keep(part: Buffer): void {
    this.account.hold(part.length);
    this.#parts.push(part);
  }
}

function* refsTo(ids: Int32Array, Ref: typeof NodeRef | typeof RelationshipRef): Generator<Value, void, void> {
  for (const id of ids) yield new Ref(id);
}
