/**
 * An inverted index of some entities, which are its *documents* 0, 1, 2 and so on. Once written it changes only by
 * marking a document as removed, so a search can pause in it.
 *
 * An *entry* is a term in a field. Entries are sorted by term, then field. Each has a *posting* for each document with
 * that term, in order, and each posting has as many positions as its frequency:
 *
 *     entries      "fox" in title       "fox" in body          "red" in body
 *     documents    4                    1        4             1
 *     positions    0                    3 17     8             2
 */

export const MOST_DOCUMENTS = 0xffff;
export const REMOVED = -1;

export type Sizes = Readonly<{
  documents: number;
  /** Pairs of a document and a field that it has. */
  values: number;
  entries: number;
  characters: number;
  postings: number;
  positions: number;
  /** Whether a position or a frequency may need more than 16 bits. */
  isWide: boolean;
}>;

type Counts = Uint16Array | Uint32Array;

/** The objects around the arrays. */
export const SEGMENT_OVERHEAD_BYTES = 2500;

/** Each array of starts has one more element, for the end. */
export class Segment {
  /** Set while the index has it. */
  number = 0;
  /** By document. */
  readonly ids: Int32Array;
  readonly valueStarts: Uint32Array;
  live: number;
  /** By value: its field, and its number of terms. */
  readonly valueFields: Int32Array;
  readonly valueLengths: Uint32Array;
  /** By entry. */
  termStarts: Uint32Array;
  fields: Int32Array;
  postingStarts: Uint32Array;
  positionStarts: Uint32Array;
  characters: Uint16Array;
  /** By posting. A norm is the length of the value, as `normOf` rounds it. */
  documents: Uint16Array;
  norms: Uint8Array;
  frequencies: Counts;
  positions: Counts;
  /** By block, as postings.ts fills them: its first position, and its least damping for each occurrence at some slope. */
  blockPositions!: Uint32Array;
  blockRatios!: Float32Array;
  blockSlopes!: Float32Array;
  entryCount = 0;
  /** No document has a lower id. */
  leastId = 0;

  /** The sizes of all but documents and values may be upper bounds. */
  constructor(sizes: Sizes) {
    const { documents, values, entries, postings } = sizes;
    const Counts = sizes.isWide ? Uint32Array : Uint16Array;
    this.live = documents;
    this.ids = new Int32Array(documents);
    this.valueStarts = new Uint32Array(documents + 1);
    this.valueFields = new Int32Array(values);
    this.valueLengths = new Uint32Array(values);
    this.termStarts = new Uint32Array(entries + 1);
    this.fields = new Int32Array(entries);
    this.postingStarts = new Uint32Array(entries + 1);
    this.positionStarts = new Uint32Array(entries + 1);
    this.characters = new Uint16Array(sizes.characters);
    this.documents = new Uint16Array(postings);
    this.norms = new Uint8Array(postings);
    this.frequencies = new Counts(postings);
    this.positions = new Counts(sizes.positions);
  }

  get bytes(): number {
    return Object.values(this).reduce<number>(
      (sum, field) => sum + (ArrayBuffer.isView(field) ? field.byteLength : 0),
      0,
    );
  }

  /** Adds the next entry, whose postings and positions end at the given places. */
  addEntry(term: Uint16Array, from: number, to: number, field: number, postingEnd: number, positionEnd: number): void {
    const entry = this.entryCount++;
    let end = this.termStarts[entry];
    for (let i = from; i < to; i++) this.characters[end++] = term[i];
    this.termStarts[entry + 1] = end;
    this.fields[entry] = field;
    this.postingStarts[entry + 1] = postingEnd;
    this.positionStarts[entry + 1] = positionEnd;
  }

  /** Gives back the room that was not needed. */
  trim(): void {
    const { entryCount } = this;
    const postings = this.postingStarts[entryCount];
    const cut = <Array extends Counts | Int32Array | Uint8Array>(array: Array, length: number): Array =>
      length < array.length ? (array.slice(0, length) as Array) : array;
    this.characters = cut(this.characters, this.termStarts[entryCount]);
    this.documents = cut(this.documents, postings);
    this.norms = cut(this.norms, postings);
    this.frequencies = cut(this.frequencies, postings);
    this.positions = cut(this.positions, this.positionStarts[entryCount]);
    this.termStarts = cut(this.termStarts, entryCount + 1);
    this.fields = cut(this.fields, entryCount);
    this.postingStarts = cut(this.postingStarts, entryCount + 1);
    this.positionStarts = cut(this.positionStarts, entryCount + 1);
  }

  termAt(entry: number): string {
    const [start, end] = [this.termStarts[entry], this.termStarts[entry + 1]];
    if (end - start > 16) return Buffer.from(this.characters.buffer, 2 * start, 2 * (end - start)).toString("utf16le");
    let term = "";
    for (let i = start; i < end; i++) term += String.fromCharCode(this.characters[i]);
    return term;
  }

  hasTermAt(entry: number, term: string): boolean {
    const start = this.termStarts[entry];
    if (entry >= this.entryCount || this.termStarts[entry + 1] - start !== term.length) return false;
    for (let i = 0; i < term.length; i++) if (this.characters[start + i] !== term.charCodeAt(i)) return false;
    return true;
  }

  /** The first entry whose term is not before `term`. */
  firstFrom(term: string): number {
    return this.#search(term, Infinity, 0);
  }

  /** The first entry whose term is after `term`. */
  firstAfter(term: string): number {
    return this.#search(term, Infinity, 1);
  }

  /** The first entry whose term is after all that begin with `prefix`. */
  firstAfterPrefix(prefix: string): number {
    return this.#search(prefix, prefix.length, 1);
  }

  /** How many documents have the entry, and are not removed. */
  frequencyOf(entry: number): number {
    const [start, end] = [this.postingStarts[entry], this.postingStarts[entry + 1]];
    const { ids, documents } = this;
    if (this.live === ids.length) return end - start;
    let count = 0;
    for (let posting = start; posting < end; posting++) count += +(ids[documents[posting]] !== REMOVED);
    return count;
  }

  /** The first entry whose first `length` units compare with the text as at least `leastSign`. */
  #search(text: string, length: number, leastSign: number): number {
    const { characters, termStarts } = this;
    let low = 0;
    for (let high = this.entryCount; low < high;) {
      const middle = (low + high) >> 1;
      const start = termStarts[middle];
      const own = Math.min(termStarts[middle + 1] - start, length);
      let sign = 0;
      for (let i = 0, end = Math.min(own, text.length); sign === 0 && i < end; i++)
        sign = characters[start + i] - text.charCodeAt(i);
      if ((sign || own - text.length) < leastSign) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export function compareTerms(
  a: Uint16Array,
  fromA: number,
  toA: number,
  b: Uint16Array,
  fromB: number,
  toB: number,
): number {
  for (; fromA < toA && fromB < toB; fromA++, fromB++) if (a[fromA] !== b[fromB]) return a[fromA] - b[fromB];
  return toA - fromA - (toB - fromB);
}

/** Lengths up to here are kept as they are. Beyond, four significant bits are, which is what Lucene and Tantivy keep. */
const EXACT_LENGTHS = 24;

export function normOf(length: number): number {
  const excess = length - EXACT_LENGTHS;
  if (excess < 16) return length;
  const shift = 28 - Math.clz32(excess);
  return EXACT_LENGTHS + 8 * shift + (excess >>> shift);
}

export function lengthOf(norm: number): number {
  const code = norm - EXACT_LENGTHS;
  return code < 16 ? norm : EXACT_LENGTHS + (8 + (code & 7)) * 2 ** ((code >> 3) - 1);
}
