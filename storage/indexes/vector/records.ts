/**
 * Approximate copies of vectors, in memory that distances.wat reads. Each has a record, numbered by its *slot*:
 *
 *     | scale | square | id | twin | components ... | link count | links ... |
 *
 * Components are 32-bit floats, or bytes that are multiplied by the scale. `square` is the squared length. Slot 0 is the
 * probe, which holds the vector that is being searched for, and elsewhere 0 stands for no slot. Records are only added,
 * so a slot keeps its meaning while a search pauses. The layout is in snapshots: docs/storage-format.md.
 */
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import { DISTANCES } from "./binaries.ts";

type Kernels = Readonly<{
  /** Fills `distances` for the first `count` slots of `list`. They are squared, or -2 times the inner product. */
  measure: (from: number, count: number) => void;
  hasNearer: (from: number, count: number, bound: number) => number;
}>;

type Memory = { readonly buffer: ArrayBuffer; grow(pages: number): number };

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => Memory;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

export type Layout = Readonly<{ dimensions: number; hasFloats: boolean; isInnerProduct: boolean; mostLinks: number }>;

export const PROBE = 0;
export const NO_SLOT = 0;
/** In place of the id of a vector that has been removed. Its record stays, for searches to pass through. */
export const REMOVED = -1;
export const LIST_LENGTH = 256;

/** In words of four bytes. */
const Field = { Scale: 0, Square: 1, Id: 2, Twin: 3, Components: 4 } as const;
const WORD_BYTES = 4;
const FIRST_RECORD = 2 * LIST_LENGTH * WORD_BYTES;
const PAGE_BYTES = 65_536;
/** Keeps every address a small integer. */
const MOST_BYTES = 2 ** 31 - 2 * PAGE_BYTES;
const LARGEST_BYTE = 127;

let compiled: object | undefined;

export class Records {
  /** The highest slot in use. */
  count = 0;
  readonly kernels: Kernels;
  /** These views are replaced when the memory grows. `words` begins with the list of slots that the kernels read. */
  words!: Int32Array;
  distances!: Float32Array;
  readonly componentBytes: number;
  readonly #memory: Memory;
  readonly #strideWords: number;
  readonly #linksWord: number;
  #floats!: Float32Array;
  #bytes!: Int8Array;
  #metered = 0;

  constructor(
    readonly layout: Layout,
    private readonly meter: MemoryMeter,
  ) {
    const { dimensions, hasFloats, isInnerProduct, mostLinks } = layout;
    const length = (this.componentBytes = roundUp(dimensions * (hasFloats ? WORD_BYTES : 1), 32));
    this.#linksWord = Field.Components + length / WORD_BYTES;
    const stride = roundUp(WORD_BYTES * (this.#linksWord + 1 + mostLinks), 64);
    this.#strideWords = stride / WORD_BYTES;
    const memory = (this.#memory = new WebAssembly.Memory({ initial: 0 }));
    const form = hasFloats ? 1 + Number(isInnerProduct) : 0;
    compiled ??= new WebAssembly.Module(Uint8Array.from(DISTANCES));
    this.kernels = new WebAssembly.Instance(compiled, {
      host: { memory, first: FIRST_RECORD, stride, length, form },
    }).exports;
    this.reserve(0);
  }

  get isFull(): boolean {
    return WORD_BYTES * this.#start(this.count + 2) > MOST_BYTES;
  }

  idAt(slot: number): number {
    return this.words[this.#start(slot) + Field.Id];
  }

  setId(slot: number, id: number): void {
    this.words[this.#start(slot) + Field.Id] = id;
  }

  /** The next record in a chain of those with the same components. */
  twinOf(slot: number): number {
    return this.words[this.#start(slot) + Field.Twin];
  }

  setTwin(slot: number, twin: number): void {
    this.words[this.#start(slot) + Field.Twin] = twin;
  }

  /** Where in `words` the number of its links is. They follow. */
  linksAt(slot: number): number {
    return this.#start(slot) + this.#linksWord;
  }

  /** Gives the new slot. */
  append(id: number, vector: Float64Array): number {
    this.reserve(this.count + 1);
    this.write(++this.count, vector);
    this.setId(this.count, id);
    return this.count;
  }

  write(slot: number, vector: Float64Array): void {
    const start = this.#start(slot);
    if (this.layout.hasFloats) return this.#floats.set(vector, start + Field.Components);
    let largest = 0;
    for (let i = 0; i < vector.length; i++) {
      const size = Math.abs(vector[i]);
      if (size > largest) largest = size;
    }
    const bytes = this.#bytes;
    const first = WORD_BYTES * (start + Field.Components);
    const [scale, inverse] = [largest / LARGEST_BYTE, LARGEST_BYTE / (largest || 1)];
    let square = 0;
    for (let i = 0; i < vector.length; i++) {
      const scaled = vector[i] * inverse;
      // The sum is positive, so cutting it off rounds.
      const byte = ((scaled + 128.5) | 0) - 128;
      bytes[first + i] = byte;
      // Rounding adds its own square to every distance, on average.
      square += byte * byte - (byte - scaled) * (byte - scaled);
    }
    this.#floats[start + Field.Scale] = scale;
    this.#floats[start + Field.Square] = this.layout.isInnerProduct ? 0 : square * scale * scale;
  }

  /** Whether the two have the same distance from every vector. */
  areTwins(a: number, b: number): boolean {
    const { words } = this;
    const [startA, startB] = [this.#start(a), this.#start(b)];
    for (let i = 0; i < this.#linksWord; i++)
      if (words[startA + i] !== words[startB + i] && i !== Field.Id && i !== Field.Twin) return false;
    return true;
  }

  /** The records from slot `from` up to `to`, as a view. */
  bytesOf(from: number, to: number): Buffer {
    return Buffer.from(
      this.#memory.buffer,
      WORD_BYTES * this.#start(from),
      WORD_BYTES * this.#strideWords * (to - from),
    );
  }

  /** Makes room up to this slot. Growing copies nothing. */
  reserve(slot: number): void {
    const needed = WORD_BYTES * this.#start(slot + 1);
    const memory = this.#memory;
    if (needed <= this.#metered) return;
    const bytes = roundUp(Math.min(MOST_BYTES, needed + Math.min(needed / 8, 2 ** 22)), PAGE_BYTES);
    memory.grow((bytes - this.#metered) / PAGE_BYTES);
    this.meter.bytes += bytes - this.#metered;
    this.#metered = bytes;
    this.words = new Int32Array(memory.buffer);
    this.#floats = new Float32Array(memory.buffer);
    this.#bytes = new Int8Array(memory.buffer);
    this.distances = this.#floats.subarray(LIST_LENGTH, 2 * LIST_LENGTH);
  }

  /** Takes it off the meter. It can still be read. */
  release(): void {
    this.meter.bytes -= this.#metered;
  }

  #start(slot: number): number {
    return FIRST_RECORD / WORD_BYTES + slot * this.#strideWords;
  }
}

function roundUp(amount: number, unit: number): number {
  return Math.ceil(amount / unit) * unit;
}
