/** Reading and writing the primitives of the storage encodings. Multi-byte numbers are little-endian. */
import type { Budget } from "../memory/budget.ts";

/** Below this length a loop in JavaScript beats the call into Node's UTF-8 codec. */
const SHORT_TEXT = 24;

export class ByteWriter {
  buffer: Buffer;
  length = 0;
  /** Hears of each larger buffer before it is allocated, and may throw. */
  budget: Budget | undefined;

  constructor(capacity = 256) {
    this.buffer = Buffer.allocUnsafeSlow(capacity);
  }

  /** What has been written, as a view that the next write may change. */
  view(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  reserve(bytes: number): void {
    if (this.length + bytes > this.buffer.length) this.#grow(bytes);
  }

  byte(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  /** A safe integer from 0 up: seven bits a byte, low group first. */
  unsigned(value: number): void {
    this.reserve(8);
    const { buffer } = this;
    let at = this.length;
    for (; value > 0x3fffffff; value = Math.floor(value / 0x80)) buffer[at++] = (value & 0x7f) | 0x80;
    for (value |= 0; value > 0x7f; value >>= 7) buffer[at++] = (value & 0x7f) | 0x80;
    buffer[at] = value;
    this.length = at + 1;
  }

  /** An integer within ±2^52, with its sign in the lowest bit. */
  signed(value: number): void {
    this.unsigned(value < 0 ? -2 * value - 1 : 2 * value);
  }

  int64(value: bigint): void {
    this.reserve(8);
    this.length = this.buffer.writeBigInt64LE(value, this.length);
  }

  double(value: number): void {
    this.reserve(8);
    this.length = this.buffer.writeDoubleLE(value, this.length);
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** UTF-8, after its length. */
  text(value: string): void {
    const size = utf8Length(value);
    this.unsigned(size);
    this.reserve(size);
    writeUtf8(value, size, this.buffer, this.length);
    this.length += size;
  }

  #grow(bytes: number): void {
    const capacity = Math.max(this.buffer.length * 2, this.length + bytes);
    this.budget?.reserveBuffer(capacity + this.buffer.length);
    const grown = Buffer.allocUnsafeSlow(capacity);
    this.buffer.copy(grown, 0, 0, this.length);
    this.buffer = grown;
  }
}

/** Trusts its input: check a checksum before reading anything that came from a file. */
export class ByteReader {
  constructor(
    public buffer: Buffer,
    public position = 0,
  ) {}

  byte(): number {
    return this.buffer[this.position++];
  }

  /** Never gives more than a safe integer, since writing an infinite one back would not end. */
  unsigned(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 56; scale *= 0x80) {
      const byte = this.buffer[this.position++];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80 && value <= Number.MAX_SAFE_INTEGER) return value;
    }
    throw new RangeError("a number is too large or cut off");
  }

  signed(): number {
    const folded = this.unsigned();
    return folded & 1 ? -(folded + 1) / 2 : folded / 2;
  }

  int64(): bigint {
    return this.buffer.readBigInt64LE((this.position += 8) - 8);
  }

  double(): number {
    return this.buffer.readDoubleLE((this.position += 8) - 8);
  }

  /** A view of the next bytes. */
  raw(length: number): Buffer {
    return this.buffer.subarray(this.position, (this.position += length));
  }

  text(): string {
    const size = this.unsigned();
    return readUtf8(this.buffer, this.position, (this.position += size));
  }
}

export function utf8Length(text: string): number {
  if (text.length > SHORT_TEXT) return Buffer.byteLength(text);
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 0x7f) return Buffer.byteLength(text);
  return text.length;
}

/** `size` is `utf8Length(text)`. */
export function writeUtf8(text: string, size: number, target: Buffer, offset: number): void {
  if (size > SHORT_TEXT || size !== text.length) target.write(text, offset, size);
  else for (let i = 0; i < size; i++) target[offset + i] = text.charCodeAt(i);
}

export function readUtf8(source: Buffer, start: number, end: number): string {
  if (end - start > SHORT_TEXT) return source.toString("utf8", start, end);
  for (let i = start; i < end; i++) if (source[i] > 0x7f) return source.toString("utf8", start, end);
  return readAscii(source, start, end);
}

/** An array of each length, so that one call makes a flat string. */
const CHARACTER_CODES = Array.from({ length: SHORT_TEXT + 1 }, (_, length) => Array.from({ length }, () => 0));

/** For bytes that are all below 128. */
export function readAscii(source: Buffer, start: number, end: number): string {
  if (end - start > SHORT_TEXT) return source.toString("latin1", start, end);
  const codes = CHARACTER_CODES[end - start];
  for (let i = 0; i < codes.length; i++) codes[i] = source[start + i];
  return String.fromCharCode.apply(null, codes);
}

/** A substring keeps its whole source alive in V8. This copy does not. */
export function copyOfText(text: string): string {
  return Buffer.from(text, "utf16le").toString("utf16le");
}
