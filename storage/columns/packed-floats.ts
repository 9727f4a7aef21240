/** A list that holds only floats is stored as its doubles, eight bytes each, so any one is read without the others. */
import { ByteReader, ByteWriter } from "../../core/bytes/bytes.ts";
import { Tag } from "../../core/bytes/codec.ts";
import { EncodedValue, heapBytesOfFloats } from "../../core/bytes/encoded-value.ts";
import { float, isFloat, toDouble, type Float, type List, type Value } from "../../core/values/value.ts";

export const FLOAT_BYTES = Float64Array.BYTES_PER_ELEMENT;
/** The log and the indexes need a list encoded. A longer one stays in that form, as converting it would take too long. */
const MOST_PACKED = 1 << 14;

export function isPackable(list: List): list is readonly Float[] {
  if (list.length === 0 || list.length > MOST_PACKED) return false;
  for (let i = 0; i < list.length; i++) if (!isFloat(list[i])) return false;
  return true;
}

export function packFloats(list: readonly Float[]): Float64Array {
  const doubles = new Float64Array(list.length);
  for (let i = 0; i < list.length; i++) doubles[i] = toDouble(list[i]);
  return doubles;
}

/** Undefined unless `isPackable` holds for the decoded value. */
export function packEncoded({ bytes, isList }: EncodedValue): Float64Array | undefined {
  if (!isList) return undefined;
  const input = new ByteReader(bytes, 1);
  const length = input.unsigned();
  if (length === 0 || length > MOST_PACKED || bytes.length !== input.position + length * (1 + FLOAT_BYTES)) {
    return undefined;
  }
  const doubles = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    if (input.byte() !== Tag.Float) return undefined;
    doubles[i] = input.double();
  }
  return doubles;
}

export function unpackFloats(doubles: Float64Array, length = doubles.length): List {
  // V8 keeps the numbers of this array unboxed as long as no array made here has held an object.
  const list = new Array<number>(length);
  let hasWholeFloat = false;
  for (let i = 0; i < length; i++) {
    list[i] = doubles[i];
    hasWholeFloat ||= Number.isSafeInteger(doubles[i]);
  }
  return hasWholeFloat ? list.map((double): Value => float(double)) : list;
}

/** Writes what `writeValue` would for the list. */
export function writeFloats(out: ByteWriter, doubles: Float64Array): void {
  const { length } = doubles;
  out.byte(Tag.List);
  out.unsigned(length);
  out.reserve(length * (1 + FLOAT_BYTES));
  const view = new DataView(out.buffer.buffer, out.buffer.byteOffset);
  for (let i = 0; i < length; i++, out.length += 1 + FLOAT_BYTES) {
    view.setUint8(out.length, Tag.Float);
    view.setFloat64(out.length + 1, doubles[i], true);
  }
}

/** The tag, and the length in at most three bytes. */
const MOST_HEADER_BYTES = 4;

export function encodeFloats(doubles: Float64Array): EncodedValue {
  const out = new ByteWriter(MOST_HEADER_BYTES + doubles.length * (1 + FLOAT_BYTES));
  writeFloats(out, doubles);
  return new EncodedValue(out.view(), heapBytesOfFloats(doubles.length));
}
