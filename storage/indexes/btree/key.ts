/**
 * An index key: values written as 32-bit words, so that comparing words compares the values.
 *
 *     number              its double, in two words; from 2^53 on, a third holds what rounding lost
 *     string              tag, characters packed four bytes a word, a zero byte; if cut short, a hash
 *     boolean             tag, 0 or 1
 *     temporal, point     tag, its sort fields as numbers
 *     list, map, bytes    tag, hash
 *     null, NaN, others   tag
 *
 * Tags lie where a double keeps its NaNs, so a number needs none.
 *
 * Invariant: values that are `=` have the same words, and no value's words begin another's. Different
 * values may share their words, so whoever finds an entity by a key must still check its value.
 */
import { EncodedValue, type Stored } from "../../../core/bytes/encoded-value.ts";
import { sortFields } from "../../../core/values/compare.ts";
import { Kind, kindOf } from "../../../core/values/types.ts";
import { isList, isMap, isNumeric, WholeFloat, type Numeric, type Value } from "../../../core/values/value.ts";

/** The lowest word. A key counts as followed by any number of them, so they need not be stored. */
export const PAD = 1 << 31;
/** Sorts before every id. */
export const BEFORE_IDS = -1;

const LOWEST_NUMBER = 0x800fffff | 0;
const HIGHEST_NUMBER = 0x7ff00000;
const tagOf = (kind: Kind): number => HIGHEST_NUMBER + 32 - Math.clz32(kind);
export const STRING_TAG = tagOf(Kind.String);

/** The lowest and highest first word of each stretch of values, in the order of ORDER BY. The last has only null. */
export const SORTED_STRETCHES: readonly (readonly [number, number])[] = [
  [tagOf(Kind.Map), tagOf(Kind.Boolean)],
  [LOWEST_NUMBER, HIGHEST_NUMBER],
  [tagOf(Kind.Float), tagOf(Kind.Float)],
  [tagOf(Kind.Null), tagOf(Kind.Null)],
];

/** In UTF-16 units. Beyond this, strings are told apart by a hash of their length and ending. */
const LONGEST_TEXT = 64;
export const FEWEST_WORDS_OF_CUT_TEXT = LONGEST_TEXT / 4;
const HASHED_ENDING = 1024;
/** Hashing goes no deeper, so an argument of any depth is safe. */
const HASHED_DEPTH = 8;

const HASHED_KINDS = Kind.List | Kind.Map | Kind.Bytes;
const UNSTORED_KINDS = Kind.Node | Kind.Relationship | Kind.Path | Kind.Graph;

/** Whether a value that starts with this word is a map, a list or bytes, which sort before all else that is stored. */
export const isHashTag = (word: number): boolean => word > HIGHEST_NUMBER && word <= tagOf(Kind.Bytes);

export const isCut = (value: Stored): boolean => typeof value === "string" && value.length >= LONGEST_TEXT;

const double = new DataView(new ArrayBuffer(8));

/** Made to be reused: only the first `length` words and `parts` ends count. */
export class Key {
  readonly words: number[] = [];
  length = 0;
  /** Where each value ends. */
  readonly ends: number[] = [];
  parts = 0;
  /** Orders the entries that share a key. */
  id = BEFORE_IDS;
  /** Bit `part % 32` is set for each appended string that was cut short. */
  #cutParts = 0;

  clear(id = BEFORE_IDS): this {
    this.length = 0;
    this.parts = 0;
    this.id = id;
    this.#cutParts = 0;
    return this;
  }

  push(word: number): void {
    this.words[this.length++] = word;
  }

  endPart(): void {
    this.ends[this.parts++] = this.length;
  }

  append(value: Stored): void {
    this.#write(value, 0);
    this.endPart();
  }

  isCutAt(part: number): boolean {
    return (this.#cutParts & (1 << part)) !== 0;
  }

  /** Copies the words and the id. */
  copy(other: Key): void {
    this.clear(other.id);
    for (let i = 0; i < other.length; i++) this.push(other.words[i]);
  }

  /** Like `KeyNode.comparePrefix`, for a key that is in no node. */
  comparePrefix(other: Key): number {
    for (let i = 0; i < other.length; i++) {
      const word = i < this.length ? this.words[i] : PAD;
      if (word !== other.words[i]) return word < other.words[i] ? -1 : 1;
    }
    return 0;
  }

  /** By words, then by id. */
  compare(other: Key): number {
    return this.comparePrefix(other) || -other.comparePrefix(this) || this.id - other.id;
  }

  /** The key without its id, as a value that an undo entry can hold. */
  save(): Value {
    return [this.parts, ...this.ends.slice(0, this.parts), ...this.words.slice(0, this.length)];
  }

  restore(saved: Value, id: number): this {
    const numbers = saved as readonly number[];
    this.clear(id);
    while (this.parts < numbers[0]) this.ends[this.parts] = numbers[++this.parts];
    for (let i = this.parts + 1; i < numbers.length; i++) this.push(numbers[i] | 0);
    return this;
  }

  /** Appends `value` as an inclusive bound. A hash has no order, so a bound leaves it out. */
  appendBound(value: Value, side: "lower" | "upper"): void {
    if (typeof value === "string") this.#writeText(value, 0);
    else if (kindOf(value) & HASHED_KINDS) this.appendKindBound(value, side);
    else this.#write(value, 0);
  }

  /** Appends a bound of all the values that compare with `value`. */
  appendKindBound(value: Value, side: "lower" | "upper"): void {
    if (isNumeric(value)) this.push(side === "lower" ? LOWEST_NUMBER : HIGHEST_NUMBER);
    else this.push(tagOf(kindOf(value)));
  }

  /** The upper bound of the strings that start with `prefix`. */
  appendPrefixEnd(prefix: string): void {
    this.#writeText(prefix, 0xff);
  }

  /** The upper bound of every value but null. */
  appendLastValue(): void {
    this.push(tagOf(Kind.Null) - 1);
  }

  #write(value: Stored, depth: number): void {
    if (typeof value === "string") {
      this.#writeText(value, 0);
      if (!isCut(value)) return;
      this.push(hashEnding(value));
      this.#cutParts |= 1 << this.parts;
    } else if (value instanceof EncodedValue) {
      if (!value.isList && !value.isMap) return this.#write(value.decode(), depth);
      this.push(tagOf(value.isList ? Kind.List : Kind.Map));
      this.push(depth < HASHED_DEPTH ? this.#hashEncoded(value, depth + 1) : 0);
    } else if (isNumeric(value)) {
      this.#writeNumber(value);
    } else {
      const kind = kindOf(value);
      this.push(tagOf(kind));
      if (kind === Kind.Boolean) this.push(Number(value));
      else if (kind & HASHED_KINDS) this.push(depth < HASHED_DEPTH ? this.#hashContents(value, depth + 1) : 0);
      else if (!(kind & (UNSTORED_KINDS | Kind.Null))) for (const n of sortFields(kind, value)) this.#writeNumber(n);
    }
  }

  #writeNumber(value: Numeric): void {
    const rounded = typeof value === "number" ? value : value instanceof WholeFloat ? value.value : Number(value);
    if (Number.isNaN(rounded)) return this.push(tagOf(Kind.Float));
    // Adding zero turns -0 into 0.
    double.setFloat64(0, rounded + 0);
    const high = double.getInt32(0);
    const low = double.getInt32(4);
    this.push(high < 0 ? high ^ ~PAD : high);
    this.push(high < 0 ? low ^ ~PAD : low ^ PAD);
    if (Math.abs(rounded) < 2 ** 53) return;
    this.push(typeof value === "bigint" ? Number(value - BigInt(rounded)) | 0 : 0);
  }

  /** A unit takes one to three bytes, the first of them never 0 or 0xff. At least one `filler` byte follows. */
  #writeText(text: string, filler: number): void {
    this.push(STRING_TAG);
    let word = 0;
    let filled = 0;
    for (let i = 0; i < text.length && i < LONGEST_TEXT; i++) {
      const rank = rankOf(text.charCodeAt(i)) + 1;
      const size = rank < 0x80 ? 1 : rank < 0x4000 ? 2 : 3;
      const code = size === 1 ? rank : size === 2 ? rank | 0x8000 : rank | 0xc00000;
      for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) {
        word = (word << 8) | ((code >> shift) & 0xff);
        if (++filled % 4 === 0) this.push(word ^ PAD);
      }
    }
    do word = (word << 8) | filler;
    while (++filled % 4 !== 0);
    this.push(word ^ PAD);
  }

  #hashContents(value: Value, depth: number): number {
    if (isList(value)) return this.#hashItems(value, depth);
    if (isMap(value)) return this.#hashEntries(value, depth);
    return (value as Uint8Array).reduce(mix, 0);
  }

  #hashEncoded(value: EncodedValue, depth: number): number {
    return value.isList ? this.#hashItems(value.items(), depth) : this.#hashEntries(value.entries(), depth);
  }

  #hashItems(items: Iterable<Stored>, depth: number): number {
    let hash = 0;
    for (const item of items) hash = this.#mixValue(hash, item, depth);
    return hash;
  }

  /** A sum, as the order of entries does not count. */
  #hashEntries(entries: Iterable<readonly [string, Stored]>, depth: number): number {
    let hash = 0;
    for (const [key, item] of entries) hash = (hash + this.#mixValue(this.#mixValue(0, key, depth), item, depth)) | 0;
    return hash;
  }

  #mixValue(hash: number, value: Stored, depth: number): number {
    const start = this.length;
    this.#write(value, depth);
    while (this.length > start) hash = mix(hash, this.words[--this.length]);
    return hash;
  }
}

/** Moves surrogates above the other units, which gives the order of code points. */
function rankOf(unit: number): number {
  return unit < 0xd800 ? unit : unit < 0xe000 ? unit + 0x2000 : unit - 0x800;
}

function hashEnding(text: string): number {
  let hash = text.length;
  for (let i = Math.max(LONGEST_TEXT, text.length - HASHED_ENDING); i < text.length; i++) {
    hash = mix(hash, text.charCodeAt(i));
  }
  return hash;
}

function mix(hash: number, word: number): number {
  const product = Math.imul((hash ^ word) + 1, 0x9e3779b1);
  return product ^ (product >>> 15);
}
