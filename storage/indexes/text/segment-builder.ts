/** Takes the terms of documents in the order in which they are written, and then inverts them into a segment. */
import type { Task } from "../../../core/task.ts";
import { summariseBlocks } from "./postings.ts";
import { compareTerms, normOf, Segment } from "./segment.ts";

const FIRST_CAPACITY = 16;
const STEPS_PER_PAUSE = 8192;

/** By entry, in one array so that a term costs one miss of the cache. */
const Entry = {
  Hash: 0,
  Field: 1,
  TermStart: 2,
  TermEnd: 3,
  LastDocument: 4,
  Postings: 5,
  Positions: 6,
  Size: 7,
} as const;

export class SegmentBuilder {
  readonly #ids: number[] = [];
  /** By value. */
  readonly #valueDocuments: number[] = [];
  readonly #valueFields: number[] = [];
  readonly #valueLengths: number[] = [];
  /** An entry and a position for each term that was added. */
  #tokens: Int32Array = new Int32Array(2 * FIRST_CAPACITY);
  tokenCount = 0;
  #valueStart = 0;
  #entries: Int32Array = new Int32Array(Entry.Size * FIRST_CAPACITY);
  #entryCount = 0;
  #characters: Uint16Array = new Uint16Array(2 * FIRST_CAPACITY);
  #characterCount = 0;
  /** A hash table of entries, each plus one. */
  #slots = new Int32Array(FIRST_CAPACITY);
  #postingCount = 0;
  #highestPosition = 0;

  get documentCount(): number {
    return this.#ids.length;
  }

  /** For the present value of the present document. Its positions must not fall. */
  addTerm(term: string, field: number, position: number): void {
    const at = Entry.Size * this.#entryOf(term, field);
    const entries = this.#entries;
    entries[at + Entry.Positions]++;
    if (entries[at + Entry.LastDocument] !== this.#ids.length) {
      entries[at + Entry.LastDocument] = this.#ids.length;
      entries[at + Entry.Postings]++;
      this.#postingCount++;
    }
    const tokens = (this.#tokens = withRoom(this.#tokens, 2 * this.tokenCount + 2));
    tokens[2 * this.tokenCount] = at;
    tokens[2 * this.tokenCount++ + 1] = position;
    if (position > this.#highestPosition) this.#highestPosition = position;
  }

  /** A document has at most one value for a field. One without terms does not count. */
  endValue(field: number): void {
    if (this.tokenCount === this.#valueStart) return;
    this.#valueDocuments.push(this.#ids.length);
    this.#valueFields.push(field);
    this.#valueLengths.push(this.tokenCount - this.#valueStart);
    this.#valueStart = this.tokenCount;
  }

  endDocument(id: number): void {
    this.#ids.push(id);
  }

  *finish(): Task<Segment> {
    const segment = new Segment({
      documents: this.#ids.length,
      values: this.#valueFields.length,
      entries: this.#entryCount,
      characters: this.#characterCount,
      postings: this.#postingCount,
      positions: this.tokenCount,
      isWide: this.#highestPosition >= 0xffff,
    });
    segment.ids.set(this.#ids);
    segment.valueFields.set(this.#valueFields);
    segment.valueLengths.set(this.#valueLengths);
    for (const document of this.#valueDocuments) segment.valueStarts[document + 1]++;
    for (let i = 0; i < this.#ids.length; i++) segment.valueStarts[i + 1] += segment.valueStarts[i];
    const entries = this.#entries;
    const order = yield* this.#sortedEntries();
    // The counts of each entry become the places of its next posting and its next position.
    for (let i = 0, postings = 0, positions = 0; i < order.length; i++) {
      const at = order[i];
      const [from, to] = [entries[at + Entry.TermStart], entries[at + Entry.TermEnd]];
      const postingEnd = postings + entries[at + Entry.Postings];
      const positionEnd = positions + entries[at + Entry.Positions];
      segment.addEntry(this.#characters, from, to, entries[at + Entry.Field], postingEnd, positionEnd);
      entries[at + Entry.Postings] = postings;
      entries[at + Entry.Positions] = positions;
      entries[at + Entry.LastDocument] = -1;
      postings = postingEnd;
      positions = positionEnd;
      if (i % STEPS_PER_PAUSE === STEPS_PER_PAUSE - 1) yield;
    }
    for (let value = 0, token = 0; value < this.#valueLengths.length; value++) {
      for (const end = token + this.#valueLengths[value]; token < end;) {
        const stop = Math.min(end, token + STEPS_PER_PAUSE - (token % STEPS_PER_PAUSE));
        this.#invert(segment, value, token, stop);
        if ((token = stop) % STEPS_PER_PAUSE === 0) yield;
      }
    }
    yield* summariseBlocks(segment);
    return segment;
  }

  #invert({ documents, norms, frequencies, positions }: Segment, value: number, from: number, to: number): void {
    const [entries, tokens] = [this.#entries, this.#tokens];
    const document = this.#valueDocuments[value];
    const norm = normOf(this.#valueLengths[value]);
    for (let token = from; token < to; token++) {
      const at = tokens[2 * token];
      if (entries[at + Entry.LastDocument] !== document) {
        entries[at + Entry.LastDocument] = document;
        documents[entries[at + Entry.Postings]] = document;
        norms[entries[at + Entry.Postings]++] = norm;
      }
      frequencies[entries[at + Entry.Postings] - 1]++;
      positions[entries[at + Entry.Positions]++] = tokens[2 * token + 1];
    }
  }

  #entryOf(term: string, field: number): number {
    let hash = field;
    for (let i = 0; i < term.length; i++) hash = Math.imul(hash ^ term.charCodeAt(i) ^ (hash >>> 15), 0x2c1b3c6d);
    hash ^= hash >>> 16;
    const [slots, entries, characters] = [this.#slots, this.#entries, this.#characters];
    let slot = hash & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const at = Entry.Size * (slots[slot] - 1);
      if (entries[at + Entry.Hash] !== hash || entries[at + Entry.Field] !== field) continue;
      const start = entries[at + Entry.TermStart];
      let same = 0;
      while (same < term.length && characters[start + same] === term.charCodeAt(same)) same++;
      if (same === term.length && start + same === entries[at + Entry.TermEnd]) return slots[slot] - 1;
    }
    slots[slot] = this.#entryCount + 1;
    return this.#addEntry(term, field, hash);
  }

  #addEntry(term: string, field: number, hash: number): number {
    const at = Entry.Size * this.#entryCount;
    const entries = (this.#entries = withRoom(this.#entries, at + Entry.Size));
    const characters = (this.#characters = withRoom(this.#characters, this.#characterCount + term.length));
    entries[at + Entry.Hash] = hash;
    entries[at + Entry.Field] = field;
    entries[at + Entry.LastDocument] = -1;
    entries[at + Entry.TermStart] = this.#characterCount;
    for (let i = 0; i < term.length; i++) characters[this.#characterCount++] = term.charCodeAt(i);
    entries[at + Entry.TermEnd] = this.#characterCount;
    if (2 * ++this.#entryCount > this.#slots.length) {
      const slots = (this.#slots = new Int32Array(4 * this.#slots.length));
      for (let entry = 0; entry < this.#entryCount; entry++) {
        let slot = entries[Entry.Size * entry + Entry.Hash] & (slots.length - 1);
        while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
        slots[slot] = entry + 1;
      }
    }
    return this.#entryCount - 1;
  }

  /** Their places in `#entries`, by a merge sort that can pause. */
  *#sortedEntries(): Task<Int32Array> {
    const [entries, characters, length] = [this.#entries, this.#characters, this.#entryCount];
    const compare = (a: number, b: number): number =>
      compareTerms(
        characters,
        entries[a + Entry.TermStart],
        entries[a + Entry.TermEnd],
        characters,
        entries[b + Entry.TermStart],
        entries[b + Entry.TermEnd],
      ) || entries[a + Entry.Field] - entries[b + Entry.Field];
    let [source, target] = [new Int32Array(length).map((_, i) => Entry.Size * i), new Int32Array(length)];
    for (let width = 1; width < length; width *= 2) {
      for (let start = 0; start < length; start += 2 * width) {
        const middle = Math.min(start + width, length);
        const end = Math.min(middle + width, length);
        for (let left = start, right = middle, out = start; out < end; out++) {
          const takesLeft = right === end || (left < middle && compare(source[left], source[right]) < 0);
          target[out] = takesLeft ? source[left++] : source[right++];
          if (out % STEPS_PER_PAUSE === STEPS_PER_PAUSE - 1) yield;
        }
      }
      [source, target] = [target, source];
    }
    return source;
  }
}

function withRoom<Array extends Int32Array | Uint16Array>(array: Array, length: number): Array {
  if (length <= array.length) return array;
  const grown = new (array.constructor as new (length: number) => Array)(Math.max(length, 2 * array.length));
  grown.set(array);
  return grown;
}
