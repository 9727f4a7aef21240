/**
 * One column of one page: it turns values into the cells of `cell-page.ts`, and back. Each kind of value takes the form
 * in which a query can use it with the least work. Only what has no such form is kept as the bytes of the codec.
 */
import { ByteReader, ByteWriter, readAscii, readUtf8, utf8Length, writeUtf8 } from "../../core/bytes/bytes.ts";
import { readValue, writeValue } from "../../core/bytes/codec.ts";
import { EncodedValue, heapBytesOfFloats, type Stored } from "../../core/bytes/encoded-value.ts";
import { HEAP_ONLY, type Budget } from "../../core/memory/budget.ts";
import { MemoryMeter } from "../../core/memory/memory-meter.ts";
import { isList, toDouble, WholeFloat, type Float, type Value } from "../../core/values/value.ts";
import {
  ARENA_VALUE_LIMIT,
  CELL_BYTES,
  CellPage,
  FIRST_ARENA_TAG,
  locate,
  NO_BYTES,
  offsetOf,
  sizeOf,
  Tag,
} from "./cell-page.ts";
import {
  encodeFloats,
  FLOAT_BYTES,
  isPackable,
  packEncoded,
  packFloats,
  unpackFloats,
  writeFloats,
} from "./packed-floats.ts";
import { PAGE_SIZE } from "./page.ts";
import { LONGEST_DICTIONARY_STRING, StringDictionary, UNSEEN } from "./string-dictionary.ts";
import { isTemporalTag, TemporalCell, unpackTemporal, usesExtras } from "./temporal-cells.ts";

/** The objects around the arrays. */
const OVERHEAD_BYTES = 740;
/** The objects around the bytes of a large value. */
const LARGE_OVERHEAD_BYTES = 300;
/** What a byte of a short list or map usually takes on the heap. */
const HEAP_BYTES_PER_BYTE = 16;
/** Decoding a shorter value costs no more than a turn of a loop. */
const SMALLEST_RESERVED = 64;
/** After so many new strings in a row, a page takes its strings for unique, and offers the dictionary only a sample. */
const UNIQUE_RUN = 32;
const SAMPLE_INTERVAL = 16;
/** The floats of a longer list would be a large value when encoded. */
const MOST_ARENA_FLOATS = Math.floor((ARENA_VALUE_LIMIT - 4) / (1 + FLOAT_BYTES));

const reader = new ByteReader(NO_BYTES);
let writer = new ByteWriter();
const temporal = new TemporalCell();
const arenaFloats = new Float64Array(MOST_ARENA_FLOATS);

export class ValuePage extends CellPage {
  /** By slot. */
  #large: Map<number, EncodedValue | Float64Array> | null = null;
  #dictionary: StringDictionary | null = null;
  #unseenStrings = 0;
  #cellsWithExtras = 0;

  constructor(meter: MemoryMeter) {
    super(meter);
    meter.addOnHeap(OVERHEAD_BYTES);
  }

  /** `isOperand` is for a reader that may keep several values at once. */
  get(slot: number, budget?: Budget, isOperand?: boolean): Value {
    const position = this.positionOf(slot);
    // Kept this short so that V8 inlines it into a query's loops.
    return this.tagAt(position) === Tag.Number
      ? this.payloads[position]
      : this.#getOther(slot, position, budget, isOperand);
  }

  /** The same, but a large value is given encoded. So it never fails, and `set` takes the result. */
  stored(slot: number): Stored {
    const position = this.positionOf(slot);
    const tag = this.tagAt(position);
    if (tag === Tag.Number) return this.payloads[position];
    if (tag === Tag.Large) return this.largeAt(slot);
    if (tag === Tag.LargeFloats) return encodeFloats(this.floatsAt(slot));
    return position < 0 ? null : this.#getOther(slot, position, undefined, false);
  }

  /** For a `DictionaryString`. */
  textAt(position: number): string {
    return this.#dictionary!.read(this.payloads[position] | 0);
  }

  /** For a `Large` value. */
  largeAt(slot: number): EncodedValue {
    return this.#large!.get(slot) as EncodedValue;
  }

  hasLargeFloats(slot: number): boolean {
    return this.tagAt(this.positionOf(slot)) === Tag.LargeFloats;
  }

  /** For `LargeFloats`. */
  floatsAt(slot: number): Float64Array {
    return this.#large!.get(slot) as Float64Array;
  }

  /** What emptying the slot would give back in the end. */
  bytesAt(slot: number): number {
    const position = this.positionOf(slot);
    const tag = this.tagAt(position);
    if (tag === Tag.Absent) return 0;
    const payload = this.payloads[position];
    const outside = tag >= FIRST_ARENA_TAG ? sizeOf(payload) : tag >= Tag.Large ? payload : usesExtras(tag) ? 8 : 0;
    return CELL_BYTES + outside + (this.count === 1 ? OVERHEAD_BYTES : 0);
  }

  /** The doubles of a page that holds a number in every slot, as a view that the next change may spoil. */
  numbers(): Readonly<{ values: Float64Array; hasWholeFloats: boolean }> | undefined {
    const { tags } = this;
    if (this.count < PAGE_SIZE) return undefined;
    let seen = 0;
    for (let slot = 0; slot < PAGE_SIZE; slot++) seen |= 1 << tags[slot];
    if (seen & ~((1 << Tag.Number) | (1 << Tag.WholeFloat))) return undefined;
    return { values: this.payloads, hasWholeFloats: (seen & (1 << Tag.WholeFloat)) !== 0 };
  }

  /** Does what `writeValue(out, get(slot))` does, but copies a value that is already in that form. */
  encode(slot: number, out: ByteWriter): void {
    const position = this.positionOf(slot);
    const tag = this.tagAt(position);
    if (tag === Tag.Large) return out.raw(this.largeAt(slot).bytes);
    if (tag === Tag.LargeFloats) return writeFloats(out, this.floatsAt(slot));
    if (tag !== Tag.Encoded) return writeValue(out, this.stored(slot) as Value);
    const payload = this.payloads[position];
    out.raw(this.arena.subarray(offsetOf(payload), offsetOf(payload) + sizeOf(payload)));
  }

  /** Null empties the slot. Throws for a value that cannot be stored, and then changes nothing. */
  set(slot: number, value: Stored, budget?: Budget): void {
    if (typeof value === "number") this.#put(slot, Tag.Number, value);
    else if (value === null) this.#remove(slot);
    else if (typeof value === "string" && value.length < ARENA_VALUE_LIMIT) this.#putString(slot, value, budget);
    else if (typeof value === "boolean") this.#put(slot, Tag.Boolean, Number(value));
    else if (value instanceof WholeFloat) this.#put(slot, Tag.WholeFloat, value.value);
    else if (value instanceof EncodedValue) this.#putLarge(slot, packEncoded(value) ?? ownCopy(value));
    else if (isList(value) && isPackable(value)) this.#putFloats(slot, value, budget);
    else if (temporal.pack(value)) this.#putTemporal(slot);
    else this.#putEncoded(slot, value, budget);
    this.reclaimArena();
  }

  override release(): void {
    const dictionary = this.#dictionary;
    for (let position = 0; dictionary !== null && position < this.tags.length; position++) {
      if (this.tags[position] === Tag.DictionaryString) dictionary.release(this.payloads[position]);
    }
    this.#leaveDictionary();
    super.release();
    this.meter.addOnHeap(-OVERHEAD_BYTES - LARGE_OVERHEAD_BYTES * (this.#large?.size ?? 0));
  }

  #getOther(slot: number, position: number, budget: Budget | undefined, isOperand: boolean | undefined): Value {
    const tag = this.tagAt(position);
    if (tag === Tag.DictionaryString) return this.textAt(position);
    if (tag === Tag.Absent) return null;
    if (isTemporalTag(tag)) return unpackTemporal(this, position);
    const payload = this.payloads[position];
    if (tag === Tag.WholeFloat) return new WholeFloat(payload);
    if (tag === Tag.Boolean) return payload === 1;
    if (tag >= FIRST_ARENA_TAG) return this.#decode(tag, offsetOf(payload), sizeOf(payload), budget);
    return this.#decodeLarge(slot, budget, isOperand);
  }

  #decode(tag: number, offset: number, size: number, budget: Budget | undefined): Value {
    const { arena } = this;
    if (tag === Tag.Ascii) return readAscii(arena, offset, offset + size);
    if (tag === Tag.Utf8) return readUtf8(arena, offset, offset + size);
    if (size >= SMALLEST_RESERVED) budget?.reserve(HEAP_BYTES_PER_BYTE * size);
    if (tag === Tag.Floats) {
      for (let i = 0; i * FLOAT_BYTES < size; i++) arenaFloats[i] = arena.readDoubleLE(offset + i * FLOAT_BYTES);
      return unpackFloats(arenaFloats, size / FLOAT_BYTES);
    }
    reader.buffer = arena;
    reader.position = offset;
    const value = readValue(reader);
    reader.buffer = NO_BYTES;
    return value;
  }

  #decodeLarge(slot: number, budget = HEAP_ONLY, isOperand = false): Value {
    const large = this.#large!.get(slot)!;
    const heapBytes = large instanceof EncodedValue ? large.heapBytes : heapBytesOfFloats(large.length);
    if (isOperand) budget.reserveOperand(heapBytes);
    else budget.reserve(heapBytes);
    return large instanceof EncodedValue ? large.decode() : unpackFloats(large);
  }

  #putString(slot: number, text: string, budget: Budget | undefined): void {
    const code = text.length <= LONGEST_DICTIONARY_STRING ? this.#codeOf(text) : UNSEEN;
    if (code >= 0) return void this.#put(slot, Tag.DictionaryString, code);
    const size = utf8Length(text);
    // The codec adds a tag and a length.
    if (size + 3 >= ARENA_VALUE_LIMIT) return this.#putEncoded(slot, text, budget);
    const offset = this.allocate(size);
    writeUtf8(text, size, this.arena, offset);
    this.#put(slot, size === text.length ? Tag.Ascii : Tag.Utf8, locate(offset, size));
  }

  /** Negative if the dictionary does not take the string. */
  #codeOf(text: string): number {
    if (++this.#unseenStrings > UNIQUE_RUN + SAMPLE_INTERVAL) this.#unseenStrings = UNIQUE_RUN;
    if (this.#unseenStrings > UNIQUE_RUN) return UNSEEN;
    const code = (this.#dictionary ??= StringDictionary.join(this.meter)).acquire(text);
    if (code !== UNSEEN) this.#unseenStrings = 0;
    return code;
  }

  #leaveDictionary(): void {
    this.#dictionary?.leave();
    this.#dictionary = null;
  }

  /** Stores what `temporal` has just packed. */
  #putTemporal(slot: number): void {
    const { tag } = temporal;
    // Counting first keeps the extras when the value replaces the only other that has them.
    if (usesExtras(tag)) this.#cellsWithExtras++;
    const position = this.#put(slot, tag, temporal.payload);
    if (!usesExtras(tag)) return;
    if (this.extras === null) this.setExtras(new Int32Array(2 * this.tags.length));
    this.extras![2 * position] = temporal.nanos;
    this.extras![2 * position + 1] = temporal.detail;
  }

  #putFloats(slot: number, list: readonly Float[], budget: Budget | undefined): void {
    const size = list.length * FLOAT_BYTES;
    if (list.length > MOST_ARENA_FLOATS) {
      budget?.reserveBuffer(size);
      return this.#putLarge(slot, packFloats(list));
    }
    const offset = this.allocate(size);
    for (let i = 0; i < list.length; i++) this.arena.writeDoubleLE(toDouble(list[i]), offset + i * FLOAT_BYTES);
    this.#put(slot, Tag.Floats, locate(offset, size));
  }

  #putEncoded(slot: number, value: Value, budget: Budget | undefined): void {
    const out = writer;
    try {
      out.length = 0;
      out.budget = budget;
      writeValue(out, value);
    } finally {
      out.budget = undefined;
      if (out.buffer.length > 64 * ARENA_VALUE_LIMIT) writer = new ByteWriter();
    }
    if (out.length < ARENA_VALUE_LIMIT) {
      const offset = this.allocate(out.length);
      out.buffer.copy(this.arena, offset, 0, out.length);
      this.#put(slot, Tag.Encoded, locate(offset, out.length));
    } else {
      const isOwn = out !== writer && out.length === out.buffer.length;
      if (!isOwn) budget?.reserveBuffer(out.buffer.length + out.length);
      this.#putLarge(slot, new EncodedValue(isOwn ? out.buffer : copyOf(out.view())));
    }
  }

  #putLarge(slot: number, value: EncodedValue | Float64Array): void {
    const size = value instanceof EncodedValue ? value.bytes.length : value.byteLength;
    this.#put(slot, value instanceof EncodedValue ? Tag.Large : Tag.LargeFloats, size);
    (this.#large ??= new Map()).set(slot, value);
    this.account(size);
    this.meter.addOnHeap(LARGE_OVERHEAD_BYTES);
  }

  /** Gives the cell's position. */
  #put(slot: number, tag: number, payload: number): number {
    const position = this.claim(slot);
    if (this.tags[position] >= Tag.ZonedTime) this.#discard(position, slot);
    this.fill(position, tag, payload);
    return position;
  }

  #remove(slot: number): void {
    const position = this.positionOf(slot);
    if (this.tagAt(position) === Tag.Absent) return;
    this.#discard(position, slot);
    this.empty(position);
    if (this.count === 0) this.#leaveDictionary();
  }

  /** Lets go of what the cell holds outside the arrays and the arena. */
  #discard(position: number, slot: number): void {
    const tag = this.tags[position];
    if (tag === Tag.DictionaryString) {
      this.#dictionary!.release(this.payloads[position]);
    } else if (tag === Tag.Large || tag === Tag.LargeFloats) {
      this.account(-this.payloads[position]);
      this.meter.addOnHeap(-LARGE_OVERHEAD_BYTES);
      this.#large!.delete(slot);
    } else if (usesExtras(tag) && --this.#cellsWithExtras === 0) {
      this.setExtras(null);
    }
  }
}

/** Stands for a column that a page does not have. Nothing may write to it. */
export const NO_VALUES = new ValuePage(new MemoryMeter());

/** A view would keep all of its buffer alive. */
function ownCopy(value: EncodedValue): EncodedValue {
  const { bytes, heapBytes } = value;
  return bytes.length === bytes.buffer.byteLength ? value : new EncodedValue(copyOf(bytes), heapBytes);
}

function copyOf(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafeSlow(bytes.length);
  bytes.copy(copy);
  return copy;
}
