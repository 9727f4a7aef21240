/**
 * A property value in its stored form. Two bytes there may take two hundred on the heap, and V8 ends the process when its
 * heap is full. So the store moves, logs, indexes and recovers a large value as bytes, and decodes it only for a reader
 * who has reserved `heapBytes`.
 */
import { MAX_VALUE_DEPTH } from "../limits.ts";
import type { Budget } from "../memory/budget.ts";
import type { Value } from "../values/value.ts";
import { ByteReader, ByteWriter } from "./bytes.ts";
import { readValue, Tag, writeValue } from "./codec.ts";

/** A shorter value may be decoded without asking, as it takes at most a few hundred kilobytes. */
export const LARGE_VALUE_BYTES = 2048;

/** What decoded values take on the heap, with the slot that refers to each. */
const Cost = { Slot: 12, Number: 16, String: 24, List: 48, Map: 184, Entry: 48, Object: 200 } as const;
/** V8 makes room for this many elements at a list's first `push`. */
const FIRST_LIST_CAPACITY = 17;

/** Passing over this many bytes is one of a `Budget`'s steps. */
export const BYTES_PER_STEP = 16;

export type Stored = Value | EncodedValue;

/** Its bytes never change, so pages may share them. */
export class EncodedValue {
  /** The item of a list that was read last, and where it starts. */
  #lastIndex = Infinity;
  #lastPosition = 0;

  constructor(
    readonly bytes: Buffer,
    readonly heapBytes = measure(new ByteReader(bytes), 0),
  ) {}

  get isString(): boolean {
    return this.bytes[0] === Tag.String;
  }

  get isList(): boolean {
    return this.bytes[0] === Tag.List;
  }

  get isMap(): boolean {
    return this.bytes[0] === Tag.Map;
  }

  decode(): Value {
    return readValue(new ByteReader(this.bytes));
  }

  /** Of a list. */
  *items(): Generator<Stored, void, void> {
    const input = new ByteReader(this.bytes, 1);
    for (let left = input.unsigned(); left > 0; left--) yield readStored(input);
  }

  /** Of a list that has this item. It goes on from the item that was read last, so reading all in order is linear. */
  item(index: number, budget: Budget): Stored {
    const input = new ByteReader(this.bytes, 1);
    input.unsigned();
    const resumes = index >= this.#lastIndex;
    if (resumes) input.position = this.#lastPosition;
    const skipped = resumes ? index - this.#lastIndex : index;
    const start = input.position;
    skipValues(input, skipped);
    this.#lastIndex = index;
    this.#lastPosition = input.position;
    const item = readStored(input);
    budget.charge((input.position - start) / BYTES_PER_STEP);
    return item;
  }

  /** Of a map. */
  *entries(): Generator<[string, Stored], void, void> {
    const input = new ByteReader(this.bytes, 1);
    for (let left = input.unsigned(); left > 0; left--) yield [input.text(), readStored(input)];
  }
}

/** Decodes a short value, and gives a large one as a view of the input. Throws a `RangeError` if it is malformed. */
export function readStored(input: ByteReader): Stored {
  const start = input.position;
  const tag = input.buffer[start];
  if (tag >= Tag.String && tag <= Tag.Map) {
    const heapBytes = measure(input, 0);
    if (input.position - start >= LARGE_VALUE_BYTES)
      return new EncodedValue(input.buffer.subarray(start, input.position), heapBytes);
    input.position = start;
  }
  return readValue(input);
}

export function skipValues(input: ByteReader, count: number): void {
  for (let left = count; left > 0; left--) measure(input, 0);
}

/** What `measure` gives for a list of so many floats. */
export function heapBytesOfFloats(count: number): number {
  return Cost.Slot + Cost.List + 8 * FIRST_LIST_CAPACITY + count * (Cost.Slot + 2 * Cost.Number);
}

/** What `value` takes on the heap after a restart, when none of its parts are shared. Throws if it cannot be stored. */
export function heapBytesOf(value: Value, budget?: Budget): number {
  const out = new ByteWriter();
  out.budget = budget;
  writeValue(out, value);
  return new EncodedValue(out.view()).heapBytes;
}

/** Moves past a value, and gives what it would take on the heap. */
function measure(input: ByteReader, depth: number): number {
  const tag = input.byte();
  switch (tag) {
    case Tag.Null:
    case Tag.False:
    case Tag.True:
      return Cost.Slot;
    case Tag.SmallInteger:
      return input.unsigned() < 2 ** 31 ? Cost.Slot : Cost.Slot + Cost.Number;
    case Tag.Float:
    case Tag.Integer:
      skip(input, 8);
      return Cost.Slot + 2 * Cost.Number;
    case Tag.String:
      return Cost.Slot + measureText(input);
    case Tag.Bytes:
      return Cost.Slot + Cost.Object + skip(input, input.unsigned());
    case Tag.List:
    case Tag.Map:
      return Cost.Slot + measureMembers(input, tag === Tag.Map, depth);
    default:
      input.position--;
      readValue(input);
      return Cost.Slot + Cost.Object;
  }
}

function measureMembers(input: ByteReader, isMap: boolean, depth: number): number {
  if (depth >= MAX_VALUE_DEPTH) throw new RangeError("a value nests too deeply");
  const size = input.unsigned();
  let bytes = isMap ? Cost.Map + size * Cost.Entry : Cost.List + (size > 0 ? 8 * FIRST_LIST_CAPACITY : 0);
  for (let left = size; left > 0; left--) bytes += (isMap ? measureText(input) : 0) + measure(input, depth + 1);
  return bytes;
}

/** A byte of UTF-8 gives at most one UTF-16 unit. */
function measureText(input: ByteReader): number {
  return Cost.String + 2 * skip(input, input.unsigned());
}

function skip(input: ByteReader, size: number): number {
  if ((input.position += size) > input.buffer.length) throw new RangeError("a value is cut off");
  return size;
}
