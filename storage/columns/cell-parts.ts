/** Reads the size, one item or the numbers of a stored value, and decodes nothing else. */
import { isAscii } from "node:buffer";
import { ByteReader } from "../../core/bytes/bytes.ts";
import { readValue, Tag as CodecTag } from "../../core/bytes/codec.ts";
import { BYTES_PER_STEP, EncodedValue, skipValues } from "../../core/bytes/encoded-value.ts";
import type { Budget } from "../../core/memory/budget.ts";
import { numbersIn } from "../../core/vectors/vectors.ts";
import { float, type Value } from "../../core/values/value.ts";
import { offsetOf, sizeOf, Tag } from "./cell-page.ts";
import { FLOAT_BYTES } from "./packed-floats.ts";
import type { ValuePage } from "./value-page.ts";

/** Room for the longest vector, and little enough to decode without asking. */
const MOST_VECTOR_BYTES = 2 ** 18;

/** What `size()` gives for a list, a map, bytes or a string outside the dictionary. Undefined for anything else. */
export function sizeOfCell(page: ValuePage, slot: number, budget: Budget): number | undefined {
  const position = page.positionOf(slot);
  const tag = page.tagAt(position);
  if (tag < Tag.Large) return undefined;
  const payload = page.payloads[position];
  if (tag === Tag.Ascii) return sizeOf(payload);
  if (tag === Tag.Utf8) return countCodePoints(page.arena, offsetOf(payload), sizeOf(payload));
  if (tag === Tag.Floats) return sizeOf(payload) / FLOAT_BYTES;
  if (tag === Tag.LargeFloats) return payload / FLOAT_BYTES;
  const input = encodedAt(page, slot, position);
  const kind = input.byte();
  if (kind < CodecTag.String || kind > CodecTag.Map) return undefined;
  const size = input.unsigned();
  if (kind !== CodecTag.String) return size;
  budget.charge(size / BYTES_PER_STEP);
  const text = input.raw(size);
  return isAscii(text) ? size : countCodePoints(text, 0, size);
}

/** A negative index counts from the end, and one beyond either end gives null. Undefined unless the slot holds a list. */
export function itemOfCell(page: ValuePage, slot: number, index: number, budget: Budget): Value | undefined {
  if (index < 0) return itemFromEnd(page, slot, index, budget);
  const position = page.positionOf(slot);
  const tag = page.tagAt(position);
  if (tag === Tag.LargeFloats) {
    const doubles = page.floatsAt(slot);
    return index < doubles.length ? float(doubles[index]) : null;
  }
  if (tag === Tag.Floats) {
    const payload = page.payloads[position];
    const offset = index * FLOAT_BYTES;
    return offset < sizeOf(payload) ? float(page.arena.readDoubleLE(offsetOf(payload) + offset)) : null;
  }
  return tag === Tag.Encoded || tag === Tag.Large ? encodedItem(page, slot, position, index, budget) : undefined;
}

/** A list of numbers as doubles, which must not be changed. Undefined for any other value. */
export function numbersOfCell(page: ValuePage, slot: number): Float64Array | undefined {
  if (page.hasLargeFloats(slot)) return page.floatsAt(slot);
  const stored = page.stored(slot);
  if (!(stored instanceof EncodedValue)) return numbersIn(stored);
  return stored.isList && stored.bytes.length <= MOST_VECTOR_BYTES ? numbersIn(stored.decode()) : undefined;
}

function itemFromEnd(page: ValuePage, slot: number, index: number, budget: Budget): Value | undefined {
  const size = sizeOfCell(page, slot, budget);
  return size === undefined ? undefined : itemOfCell(page, slot, size + index < 0 ? size : size + index, budget);
}

function encodedItem(
  page: ValuePage,
  slot: number,
  position: number,
  index: number,
  budget: Budget,
): Value | undefined {
  const input = encodedAt(page, slot, position);
  if (input.byte() !== CodecTag.List) return undefined;
  if (index >= input.unsigned()) return null;
  if (page.tags[position] === Tag.Encoded) {
    budget.charge(sizeOf(page.payloads[position]) / BYTES_PER_STEP);
    skipValues(input, index);
    return readValue(input);
  }
  const item = page.largeAt(slot).item(index, budget);
  if (!(item instanceof EncodedValue)) return item;
  budget.reserveOperand(item.heapBytes);
  return item.decode();
}

/** For an `Encoded` or `Large` value. */
function encodedAt(page: ValuePage, slot: number, position: number): ByteReader {
  return page.tags[position] === Tag.Large
    ? new ByteReader(page.largeAt(slot).bytes)
    : new ByteReader(page.arena, offsetOf(page.payloads[position]));
}

/** Each code point has one byte that does not start with the bits 10. */
function countCodePoints(utf8: Buffer, offset: number, size: number): number {
  let count = 0;
  for (let i = offset; i < offset + size; i++) if ((utf8[i] & 0xc0) !== 0x80) count++;
  return count;
}
