type NumberArray = Uint8Array | Int32Array | Uint32Array | Float64Array;

type ArrayType<Array> = Readonly<{ BYTES_PER_ELEMENT: number }> & (new (buffer: ArrayBufferLike) => Array);

/** `used` includes the `requested` bytes. */
export type Overdraft = Readonly<{ requested: number; used: number; limit: number }>;

export class OverBudget extends Error {
  constructor(readonly overdraft: Overdraft) {
    super(`${overdraft.used} bytes are needed, and ${overdraft.limit} are allowed.`);
  }
}

/** Hands out zeroed arrays and counts their bytes. It refuses before allocating, so the limit is exact. */
export class MemoryBudget {
  /** The most that was ever in use. */
  peak: number;
  /** Of all shared arrays so far, released or not. */
  sharedBytes = 0;

  constructor(
    readonly limit: number,
    public used = 0,
  ) {
    this.peak = used;
  }

  uint8(length: number): Uint8Array {
    return this.#allocate<Uint8Array>(Uint8Array, length, ArrayBuffer);
  }

  int32(length: number): Int32Array {
    return this.#allocate<Int32Array>(Int32Array, length, ArrayBuffer);
  }

  uint32(length: number): Uint32Array {
    return this.#allocate<Uint32Array>(Uint32Array, length, ArrayBuffer);
  }

  float64(length: number): Float64Array {
    return this.#allocate<Float64Array>(Float64Array, length, ArrayBuffer);
  }

  /** An array that other threads can read without a copy. */
  shared<Array extends NumberArray>(type: ArrayType<Array>, length: number): Array {
    this.sharedBytes += length * type.BYTES_PER_ELEMENT;
    return this.#allocate(type, length, SharedArrayBuffer);
  }

  /** Gives arrays back, each with the whole buffer that it is a view of. */
  release(...arrays: readonly (NumberArray | null)[]): void {
    for (const array of arrays) if (array !== null) this.used -= array.buffer.byteLength;
  }

  /** Runs `work`, and takes back all that it drew. Its result must not keep those arrays. */
  scratch<Result>(work: () => Result): Result {
    const { used } = this;
    const result = work();
    this.used = used;
    return result;
  }

  /** Counts bytes that were allocated elsewhere. */
  charge(bytes: number): void {
    const used = this.used + bytes;
    if (used > this.limit) throw new OverBudget({ requested: bytes, used, limit: this.limit });
    this.used = used;
    this.peak = Math.max(this.peak, used);
  }

  #allocate<Array>(type: ArrayType<Array>, length: number, buffer: new (bytes: number) => ArrayBufferLike): Array {
    const bytes = length * type.BYTES_PER_ELEMENT;
    this.charge(bytes);
    return new type(new buffer(bytes));
  }
}
